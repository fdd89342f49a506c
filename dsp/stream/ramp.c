#include "dsp/stream/ramp.h"

void twiddle_crossfade(float* out, const float* incoming, size_t frames, size_t done, size_t length) {
  for (size_t i = 0; i < frames; ++i) {
    const float t = (float)(done + i + 1) / (float)length;
    out[i] = t < 1.0f ? out[i] + t * t * (3.0f - 2.0f * t) * (incoming[i] - out[i]) : incoming[i];
  }
}
