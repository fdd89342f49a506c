// A bin hears the noise around it through the window's response, so a view is a filter across frequency.

#include "dsp/effects/denoise/denoise_kernel.h"
#include "dsp/effects/denoise/profile_internal.h"
#include "dsp/effects/denoise/rebin.h"
#include "dsp/simd/memory.h"

#include <twiddle/fft.h>

#include <stdlib.h>

enum { REACH = 4 }; ///< The response is cut this far out, in bins of a frame as long as the latency

struct TwiddleProfileView {
  const TwiddleProfile* profile;
  const TwiddleDenoiseKernel* kernel;
  size_t size;
  float scale;  ///< From power per hertz to power in a bin
  size_t reach; ///< In the profile's bins
  float response[];
};

/// Samples the window's power response at the profile's bins, and scales it to a sum of 1.
static bool sample_response(TwiddleProfileView* view, const float* window) {
  const TwiddleProfile* profile = view->profile;
  TwiddleRealFft* fft = twiddle_real_fft_new(profile->size);
  float* signal = twiddle_alloc(profile->size + 2 * profile->bins, sizeof(float));
  const bool whole = fft && signal;
  if (whole) {
    float* re = signal + profile->size;
    float* im = re + profile->bins;
    for (size_t n = 0; n < view->size; ++n) {
      signal[n] = window[n];
    }
    twiddle_real_fft_forward(fft, signal, re, im);
    float sum = 0.0f;
    for (size_t i = 0; i <= 2 * view->reach; ++i) {
      const size_t k = i < view->reach ? view->reach - i : i - view->reach;
      view->response[i] = re[k] * re[k] + im[k] * im[k];
      sum += view->response[i];
    }
    for (size_t i = 0; i <= 2 * view->reach; ++i) {
      view->response[i] /= sum;
    }
  }
  twiddle_real_fft_free(fft);
  free(signal);
  return whole;
}

TwiddleProfileView* twiddle_profile_view_new(const TwiddleProfile* profile, const TwiddleFrame* layout) {
  const bool is_finer = layout->size > profile->size;
  const size_t reach = is_finer ? 0 : REACH * profile->size / layout->latency;
  TwiddleProfileView* view = twiddle_alloc(1, sizeof(TwiddleProfileView) + (2 * reach + 1) * sizeof(float));
  if (!view) {
    return NULL;
  }
  view->profile = profile;
  view->kernel = twiddle_denoise_pick_kernel();
  view->size = layout->size;
  view->scale = 2.0f * layout->noise_bandwidth * (float)(profile->rate / (double)layout->size);
  view->reach = reach;
  if (!is_finer && !sample_response(view, layout->window)) {
    free(view);
    return NULL;
  }
  return view;
}

void twiddle_profile_view_free(TwiddleProfileView* view) {
  free(view);
}

void twiddle_profile_view_read(const TwiddleProfileView* view, size_t channel, float* noise) {
  const TwiddleProfile* profile = view->profile;
  const float* density = profile->density + channel * profile->bins;
  if (view->size > profile->size) {
    twiddle_rebin_noise(density, profile->bins, view->scale, noise, view->size / 2 + 1);
    return;
  }
  const ptrdiff_t last = (ptrdiff_t)profile->bins - 1;
  const ptrdiff_t reach = (ptrdiff_t)view->reach;
  for (size_t k = 0; k <= view->size / 2; ++k) {
    const ptrdiff_t centre = (ptrdiff_t)((k * profile->size + view->size / 2) / view->size);
    float sum = 0.0f;
    if (centre >= reach && centre + reach <= last) {
      sum = view->kernel->dot(view->response, density + centre - reach, (size_t)(2 * reach + 1));
    } else { // The spectrum is mirrored at both ends.
      for (ptrdiff_t i = -reach; i <= reach; ++i) {
        sum += view->response[i + reach] * density[last - labs(last - labs(centre + i))];
      }
    }
    noise[k] = view->scale * sum;
  }
}
