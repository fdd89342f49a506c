#include "dsp/effects/denoise/rebin.h"

#include "dsp/stream/sizes.h"

#define TONE_HEIGHT 2.0f // Over the bins beside it

enum { TONE_BINS = 3 }; ///< This far away a tone has faded

static void refine(const float* from, size_t last, float scale, float* to, size_t ratio) {
  for (size_t k = 0; k <= last * ratio; ++k) {
    const size_t below = k / ratio;
    const float here = 0.5f * (from[below] + from[below + (k != below * ratio)]);
    const float left = from[below - twiddle_min_size(below, TONE_BINS)];
    const float right = from[twiddle_min_size(below + TONE_BINS, last)];
    const float tone = here - TONE_HEIGHT * (left > right ? left : right);
    to[k] = scale * (here + (tone > 0.0f ? (float)ratio * tone : 0.0f));
  }
}

void twiddle_rebin_noise(const float* from, size_t from_bins, float scale, float* to, size_t to_bins) {
  if (to_bins > from_bins) {
    refine(from, from_bins - 1, scale, to, (to_bins - 1) / (from_bins - 1));
    return;
  }
  const size_t ratio = (from_bins - 1) / (to_bins - 1);
  for (size_t k = 0; k < to_bins; ++k) {
    const size_t first = k * ratio - twiddle_min_size(k * ratio, ratio - 1);
    const size_t end = twiddle_min_size((k + 1) * ratio, from_bins);
    float sum = 0.0f;
    for (size_t i = first; i < end; ++i) {
      sum += from[i];
    }
    to[k] = scale * sum / (float)(end - first);
  }
}
