#include "dsp/effects/denoise/spectrum.h"

#include "dsp/effects/denoise/rebin.h"
#include "dsp/effects/denoise/tuning.h"
#include "dsp/stream/extremes.h"
#include "dsp/stream/sizes.h"

#include <math.h>
#include <string.h>

enum { BANDS = TWIDDLE_NOISE_BANDS, MARGIN = TWIDDLE_MAX_LANES };

struct TwiddleNoiseSpectrum {
  const TwiddleDenoiseShared* shared;
  const TwiddleDenoiseKernel* kernel;
  const TwiddleTrackedNoise* tracked;
  TwiddleFrame layout;
  size_t channel;
  size_t edges[BANDS + 1];
  float flat[BANDS];    ///< The shape of noise that has none
  float weights[BANDS]; ///< The frames in each band's mean
  float novelty;        ///< The share of a frame that the one before it did not hold
  unsigned span;        ///< The tracker's frames that a frame covers
  size_t drift_from;    ///< The bin above which a tone can drift out of its own
  unsigned clock;
  float* shape; ///< With a margin on both sides
  float* noise;
  _Alignas(TWIDDLE_ALIGNMENT) float arrays[];
};

TwiddleNoiseSpectrum* twiddle_noise_spectrum_new(const TwiddleDenoiseShared* shared,
                                                 const TwiddleFrame* layout, size_t channel) {
  const size_t stride = twiddle_padded(layout->bins) + MARGIN;
  TwiddleNoiseSpectrum* self = twiddle_alloc(1, sizeof(*self) + (2 * stride + MARGIN) * sizeof(float));
  if (!self) {
    return NULL;
  }
  const TwiddleFrame* coarse = twiddle_tracker_layout(shared->tracker);
  const double frames = (double)layout->size / (double)coarse->hop;
  *self = (TwiddleNoiseSpectrum){
      .shared = shared,
      .kernel = twiddle_denoise_pick_kernel(),
      .tracked = twiddle_tracker_noise(shared->tracker, channel),
      .layout = *layout,
      .channel = channel,
      .novelty = (float)fmin(1.0, fmax(0.25, 2.0 / frames)),
      .span = (unsigned)ceil(frames - 0.1),
      .drift_from = twiddle_min_size((size_t)(1.0f / TONE_DRIFT), layout->bins),
      .shape = self->arrays + MARGIN,
      .noise = self->arrays + MARGIN + stride,
  };
  twiddle_tracker_band_bins(shared->tracker, shared->rate / (double)layout->size, layout->bins, self->edges);
  for (size_t b = 0; b < BANDS; ++b) {
    const size_t width =
        twiddle_bands_edge(twiddle_noise_band_edges[b + 1]) - twiddle_bands_edge(twiddle_noise_band_edges[b]);
    self->flat[b] = twiddle_denoise_bin_share(layout, coarse) / (float)width;
  }
  return self;
}

static void scale_bands(const TwiddleNoiseSpectrum* self, const float* scales, float* bins) {
  for (size_t b = 0; b < BANDS; ++b) {
    for (size_t k = self->edges[b]; k < self->edges[b + 1]; ++k) {
      bins[k] *= scales[b];
    }
  }
}

static void update_noise(TwiddleNoiseSpectrum* self, float* scratch) {
  const size_t stride = twiddle_padded(self->layout.bins);
  float* plain = scratch + MARGIN / 2;
  self->kernel->spread(self->tracked->trusted, self->edges, BANDS, self->noise);
  memset(scratch, 0, MARGIN / 2 * sizeof(float));
  self->kernel->arrays->multiply(plain, self->shape, self->noise, stride);
  memset(plain + stride, 0, MARGIN / 2 * sizeof(float));
  self->kernel->widen_tones(plain, self->drift_from, self->noise, self->layout.bins);
}

void twiddle_noise_spectrum_start(TwiddleNoiseSpectrum* spectrum, const TwiddleProfileView* view,
                                  const TwiddleNoiseSpectrum* previous) {
  const TwiddleDenoiseShared* shared = spectrum->shared;
  const bool has_profile = twiddle_profile_get(shared->profile).channels > 0;
  if (!shared->settings.adaptive) {
    if (has_profile) {
      twiddle_profile_view_read(view, spectrum->channel, spectrum->noise);
    }
    return;
  }
  const float* levels = spectrum->tracked->bands.level;
  if (previous) {
    memcpy(shared->scratch, previous->shape, previous->layout.bins * sizeof(float));
    scale_bands(previous, levels, shared->scratch);
    twiddle_rebin_noise(shared->scratch, previous->layout.bins,
                        twiddle_denoise_bin_share(&spectrum->layout, &previous->layout), spectrum->shape,
                        spectrum->layout.bins);
  } else if (has_profile) {
    twiddle_profile_view_read(view, spectrum->channel, spectrum->shape);
  }
  for (size_t b = 0; b < BANDS; ++b) {
    const bool is_given = previous ? spectrum->tracked->is_known : spectrum->tracked->is_seeded[b];
    spectrum->weights[b] = is_given && !previous ? SHAPE_FRAMES : FLAT_FRAMES;
    for (size_t k = spectrum->edges[b]; k < spectrum->edges[b + 1]; ++k) {
      spectrum->shape[k] = is_given ? spectrum->shape[k] / levels[b] : spectrum->flat[b];
    }
  }
  spectrum->clock = twiddle_tracker_clock(shared->tracker);
  update_noise(spectrum, shared->scratch);
}

void twiddle_noise_spectrum_run(TwiddleNoiseSpectrum* spectrum, const float* powers, const float* gains,
                                float* scratch) {
  const unsigned clock = twiddle_tracker_clock(spectrum->shared->tracker);
  if (clock == spectrum->clock || !spectrum->shared->settings.adaptive) {
    return;
  }
  spectrum->clock = clock;
  for (size_t b = 0; b < BANDS; ++b) {
    const size_t first = spectrum->edges[b];
    if (spectrum->tracked->alone_frames[b] >= spectrum->span && first < spectrum->edges[b + 1]) {
      spectrum->weights[b] = twiddle_lesser(spectrum->weights[b] + spectrum->novelty, SHAPE_FRAMES);
      const TwiddleShapeStep step = {1.0f / spectrum->tracked->bands.level[b], spectrum->flat[b],
                                     1.0f - spectrum->weights[b] / YOUNG_FRAMES,
                                     spectrum->novelty / spectrum->weights[b], spectrum->novelty * TONE_STEP};
      spectrum->kernel->follow_shape(&step, powers + first, gains + first, spectrum->shape + first, scratch,
                                     spectrum->edges[b + 1] - first);
    }
  }
  update_noise(spectrum, scratch);
}

const float* twiddle_noise_spectrum_get(const TwiddleNoiseSpectrum* spectrum) {
  const bool is_known = spectrum->shared->settings.adaptive
                            ? spectrum->tracked->is_known
                            : twiddle_profile_get(spectrum->shared->profile).channels > 0;
  return is_known ? spectrum->noise : NULL;
}
