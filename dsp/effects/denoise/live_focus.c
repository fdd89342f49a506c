#include "dsp/effects/denoise/live_focus.h"

#include "dsp/effects/denoise/denoise_kernel.h"
#include "dsp/stream/extremes.h"

#include <twiddle/fft.h>

#include <stdlib.h>
#include <string.h>

enum { TONE_BINS = 4 }; ///< A tone opens at least so many gains side by side

struct TwiddleLiveFocus {
  const TwiddleDenoiseKernel* kernel;
  TwiddleRealFft* fft;
  float noise_share; ///< The power that the short spectrum gets from a noise power of 1 in the frame's
  float rise[];      ///< The frame's own window gives the fall
};

TwiddleLiveFocus* twiddle_live_focus_new(const TwiddleFrame* layout) {
  const size_t length = layout->latency;
  TwiddleLiveFocus* self = twiddle_alloc(1, sizeof(TwiddleLiveFocus) + length * sizeof(float));
  TwiddleRealFft* fft = self ? twiddle_real_fft_new(length) : NULL;
  if (!fft) {
    free(self);
    return NULL;
  }
  self->kernel = twiddle_denoise_pick_kernel();
  self->fft = fft;
  twiddle_window_fill(TWIDDLE_WINDOW_HANN, self->rise, length);
  float energy = 0.0f;
  for (size_t n = 0; n < length; ++n) {
    self->rise[n] = n < length / 2 ? self->rise[n] : 1.0f;
    const float weight = self->rise[n] * layout->window[layout->size - length + n];
    energy += weight * weight;
  }
  self->noise_share = energy / self->kernel->dot(layout->window, layout->window, layout->size) *
                      (float)length / (float)layout->size;
  return self;
}

void twiddle_live_focus_free(TwiddleLiveFocus* focus) {
  if (focus) {
    twiddle_real_fft_free(focus->fft);
    free(focus);
  }
}

/// A short bin takes the highest gain among those that it covers, so that no narrow tone is overlooked.
static void pool(const float* restrict gains, size_t width, float* restrict pooled, size_t bins) {
  memset(pooled, 0, bins * sizeof(float));
  for (size_t offset = 1; offset < width; offset += TONE_BINS) {
    for (size_t b = 0; b < bins; ++b) {
      pooled[b] = twiddle_greater(gains[b * width + offset], pooled[b]);
    }
  }
}

static float kept_power(const TwiddleDenoiseKernel* kernel, float* part, const float* gains, size_t bins) {
  kernel->arrays->multiply(part, part, gains, bins);
  return kernel->dot(part, part, bins);
}

float twiddle_live_focus_run(const TwiddleLiveFocus* focus, const TwiddleFrame* frame, const float* gains,
                             const float* noise, float strength, const TwiddleDenoiseScratch* scratch) {
  const TwiddleDenoiseKernel* kernel = focus->kernel;
  const size_t length = frame->latency;
  const size_t bins = length / 2;

  float* pooled = scratch->ratio;
  pool(gains, frame->size / length, pooled, bins);
  float kept = 0.0f;
  for (size_t c = 0; c < frame->channels; ++c) {
    kernel->arrays->multiply(scratch->signals[0], frame->samples[c] + frame->size - length, focus->rise,
                             length);
    twiddle_real_fft_forward(focus->fft, scratch->signals[0], scratch->re[0], scratch->im[0]);
    kept += (kept_power(kernel, scratch->re[0], pooled, bins) +
             kept_power(kernel, scratch->im[0], pooled, bins)) /
            noise[c];
  }
  const float expected = strength * (float)frame->channels * focus->noise_share;
  return kept > expected ? 1.0f - expected / kept : 0.0f;
}
