#include "dsp/effects/denoise/rebin.h"

#include "dsp/stream/sizes.h"

#define TONE_HEIGHT 2.0f // Over the bins beside it

enum { TONE_BINS = 3 }; ///< This far away a tone has faded

static void refine(const float* from, size_t last, float scale, float* to, size_t to_last) {
  const float ratio = (float)to_last / (float)last;
  for (size_t k = 0; k <= to_last; ++k) {
    const size_t below = k * last / to_last;
    const float here = 0.5f * (from[below] + from[below + (k * last != below * to_last)]);
    const float left = from[below - twiddle_min_size(below, TONE_BINS)];
    const float right = from[twiddle_min_size(below + TONE_BINS, last)];
    const float tone = here - TONE_HEIGHT * (left > right ? left : right);
    to[k] = scale * (here + (tone > 0.0f ? ratio * tone : 0.0f));
  }
}

void twiddle_rebin_noise(const float* from, size_t from_bins, float scale, float* to, size_t to_bins) {
  const size_t last = from_bins - 1;
  const size_t to_last = to_bins - 1;
  if (to_last > last) {
    refine(from, last, scale, to, to_last);
    return;
  }
  for (size_t k = 0; k <= to_last; ++k) { // Each takes all that lies between its neighbours.
    const size_t first = k ? (k - 1) * last / to_last + 1 : 0;
    const size_t end = twiddle_min_size(((k + 1) * last + to_last - 1) / to_last, from_bins);
    float sum = 0.0f;
    for (size_t i = first; i < end; ++i) {
      sum += from[i];
    }
    to[k] = scale * sum / (float)(end - first);
  }
}
