// Time constants, which are in seconds, as weights for each frame.

#ifndef TWIDDLE_EFFECTS_DENOISE_PACE_H
#define TWIDDLE_EFFECTS_DENOISE_PACE_H

#include <twiddle/stft.h>

#include <math.h>

#define TWIDDLE_USUAL_FRAME_SECONDS (2048.0 / 48000.0)

/// The time that a hop counts as. Time runs slower for long frames, so that a mean spans as many of them.
static inline float twiddle_pace(const TwiddleFrame* layout, double rate) {
  const double slowing = fmax(1.0, (double)layout->size / rate / TWIDDLE_USUAL_FRAME_SECONDS);
  return (float)((double)layout->hop / rate / slowing);
}

/// The weight of a new value in a running mean.
static inline float twiddle_step(float pace, float seconds) {
  return -expm1f(-pace / seconds);
}

#endif
