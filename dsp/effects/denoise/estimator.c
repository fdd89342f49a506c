#include "dsp/effects/denoise/estimator.h"

#include "dsp/effects/denoise/cepstrum.h"
#include "dsp/effects/denoise/denoise_kernel.h"
#include "dsp/effects/denoise/pace.h"
#include "dsp/effects/denoise/rebin.h"
#include "dsp/effects/denoise/tracker.h"
#include "dsp/effects/denoise/tuning.h"
#include "dsp/stream/ramp.h"
#include "dsp/stream/sizes.h"

#include <stdlib.h>
#include <string.h>

#define VOWELS_HZ 190.0
#define CONSONANTS_HZ 4000.0
#define AIR_HZ 10000.0

enum {
  CHANNELS = TWIDDLE_DENOISE_CHANNELS,
  OWN_ARRAYS = 4,
  USUAL_OVERLAP = 4,
  MOST_FRAMES_PER_ESTIMATE = 4,
};

struct TwiddleEstimator {
  const TwiddleDenoiseShared* shared;
  const TwiddleDenoiseKernel* kernel;
  TwiddleFrame layout;
  TwiddleTracker* trackers[CHANNELS];
  TwiddleProfileView* view;
  TwiddleCepstrum* cepstrum;

  float* gain;
  TwiddlePrior prior;
  float* weights;           ///< One over the margin by which the noise is taken to be louder than estimated
  float* learned[CHANNELS]; ///< The profile, at this frame shape
  float presence;           ///< How much sound the last frames held
  float presence_decay;
  float sound_at_estimate;

  size_t frames_per_estimate;
  size_t frames_since_estimate;
  bool has_prior;
  bool has_profile;
  bool is_adaptive;
  unsigned profile_edition;
  size_t fade_frames;
  TwiddleRamp sensitivity;
};

void twiddle_estimator_free(TwiddleEstimator* estimator) {
  if (!estimator) {
    return;
  }
  for (size_t c = 0; c < CHANNELS; ++c) {
    twiddle_tracker_free(estimator->trackers[c]);
  }
  twiddle_cepstrum_free(estimator->cepstrum);
  twiddle_profile_view_free(estimator->view);
  free(estimator->gain);
  free(estimator);
}

static void fill_arrays(TwiddleEstimator* self) {
  const size_t stride = twiddle_padded(self->layout.bins);
  const bool is_live = twiddle_denoise_is_live(&self->layout);
  self->weights = self->gain + stride;
  self->prior = (TwiddlePrior){self->gain + 2 * stride, self->gain + 3 * stride,
                               is_live ? LIVE_SECOND_STEP_WEIGHT : SECOND_STEP_WEIGHT,
                               is_live ? LIVE_CERTAIN_WEIGHT : CERTAIN_WEIGHT};
  for (size_t c = 0; c < self->layout.channels; ++c) {
    self->learned[c] = self->gain + (OWN_ARRAYS + c) * stride;
  }
  const float flat_db = MARGIN_DB + (is_live ? LIVE_MARGIN_DB : 0.0f);
  for (size_t k = 0; k < stride; ++k) {
    const float hertz = twiddle_denoise_bin_hertz(self->shared, &self->layout, k);
    const float margin_db = flat_db + RUMBLE_MARGIN_DB * twiddle_denoise_below(hertz, RUMBLE_HZ) +
                            HIGH_MARGIN_DB * hertz / (hertz + TWIDDLE_DENOISE_HIGHS_HZ);
    self->weights[k] = exp2f(-TWIDDLE_LOG2_PER_DB * margin_db);
  }
}

TwiddleEstimator* twiddle_estimator_new(const TwiddleDenoiseShared* shared, const TwiddleFrame* layout,
                                        TwiddleRealFft* fft) {
  TwiddleEstimator* self = twiddle_alloc(1, sizeof(TwiddleEstimator));
  if (!self) {
    return NULL;
  }
  self->shared = shared;
  self->kernel = twiddle_denoise_pick_kernel();
  self->layout = *layout;
  self->frames_per_estimate = twiddle_min_size(
      twiddle_max_size(layout->size / USUAL_OVERLAP / layout->hop, 1), MOST_FRAMES_PER_ESTIMATE);
  TwiddleFrame estimates = *layout;
  estimates.hop *= self->frames_per_estimate;
  self->view = twiddle_profile_view_new(shared->profile, layout);
  self->cepstrum = twiddle_cepstrum_new(&estimates, shared->rate, fft);
  self->gain = twiddle_alloc((OWN_ARRAYS + layout->channels) * twiddle_padded(layout->bins), sizeof(float));
  bool whole = self->view && self->cepstrum && self->gain;
  for (size_t c = 0; whole && c < layout->channels; ++c) {
    whole = (self->trackers[c] = twiddle_tracker_new(&estimates, shared->rate)) != NULL;
  }
  if (!whole) {
    twiddle_estimator_free(self);
    return NULL;
  }
  fill_arrays(self);
  self->presence_decay = 1.0f - twiddle_step(twiddle_pace(layout, shared->rate), PRESENCE_SECONDS);
  self->fade_frames = twiddle_denoise_fade_frames(shared, layout);
  return self;
}

static void follow_sensitivity(TwiddleEstimator* self, size_t fade_frames) {
  twiddle_ramp_to(&self->sensitivity, exp2f(-TWIDDLE_LOG2_PER_DB * self->shared->settings.sensitivity),
                  fade_frames);
}

static void read_profile(TwiddleEstimator* self) {
  self->profile_edition = twiddle_profile_edition(self->shared->profile);
  self->has_profile = twiddle_profile_get(self->shared->profile).channels > 0;
  for (size_t c = 0; self->has_profile && c < self->layout.channels; ++c) {
    twiddle_profile_view_read(self->view, c, self->learned[c]);
  }
}

static const float* learned_noise(const TwiddleEstimator* self, size_t channel) {
  return self->has_profile ? self->learned[channel] : NULL;
}

const float* twiddle_estimator_noise(const TwiddleEstimator* estimator, size_t channel) {
  return estimator->is_adaptive ? twiddle_tracker_noise(estimator->trackers[channel])
                                : learned_noise(estimator, channel);
}

const float* twiddle_estimator_gains(const TwiddleEstimator* estimator) {
  return estimator->gain;
}

void twiddle_estimator_start(TwiddleEstimator* estimator, const TwiddleEstimator* previous) {
  const TwiddleFrame* layout = &estimator->layout;
  float* scratch = estimator->shared->scratch;
  memset(estimator->gain, 0, twiddle_padded(layout->bins) * sizeof(float));
  estimator->has_prior = false;
  estimator->presence = 0.0f;
  estimator->frames_since_estimate = 0;
  twiddle_cepstrum_reset(estimator->cepstrum);
  follow_sensitivity(estimator, 0);
  read_profile(estimator);
  estimator->is_adaptive = estimator->shared->settings.adaptive;
  for (size_t c = 0; c < layout->channels; ++c) {
    const float* noise = previous && previous->is_adaptive ? twiddle_estimator_noise(previous, c) : NULL;
    if (noise) {
      const TwiddleFrame* old = &previous->layout;
      const float scale =
          layout->noise_bandwidth / old->noise_bandwidth * (float)old->size / (float)layout->size;
      twiddle_rebin_noise(noise, old->bins, scale, scratch, layout->bins);
    }
    twiddle_tracker_start(estimator->trackers[c], noise ? scratch : learned_noise(estimator, c),
                          previous != NULL);
  }
}

/// Tracking starts anew from each new profile, and when it is turned on.
static void follow_profile(TwiddleEstimator* self) {
  bool restarts = self->shared->settings.adaptive && !self->is_adaptive;
  self->is_adaptive = self->shared->settings.adaptive;
  if (self->profile_edition != twiddle_profile_edition(self->shared->profile)) {
    read_profile(self);
    restarts = true;
  }
  for (size_t c = 0; restarts && c < self->layout.channels; ++c) {
    twiddle_tracker_start(self->trackers[c], learned_noise(self, c), true);
  }
}

/// Writes the mean of the sounding channels' power over their noise. Returns false if there is none to tell.
static bool measure_ratio(TwiddleEstimator* self, const TwiddleFrame* frame, bool tracks,
                          const TwiddleDenoiseScratch* scratch) {
  const float* powers[CHANNELS] = {NULL};
  size_t sounding = 0;
  for (size_t c = 0; c < frame->channels; ++c) {
    float* power = c == 0 ? scratch->ratio : scratch->re[c]; // In place, to spare the cache
    const float highest = self->kernel->power(frame->re[c], frame->im[c], power, frame->bins);
    powers[c] = highest > TWIDDLE_DENOISE_SILENCE ? power : NULL;
    if (tracks) {
      twiddle_tracker_run(self->trackers[c], powers[c], self->gain, scratch->signals[c]);
    }
    powers[c] = twiddle_estimator_noise(self, c) ? powers[c] : NULL;
    sounding += powers[c] != NULL;
  }
  const float pause_db = PAUSE_MARGIN_DB * PRESENCE_KNEE / (PRESENCE_KNEE + self->presence);
  const float sensitivity = twiddle_ramp_next(&self->sensitivity) * exp2f(-TWIDDLE_LOG2_PER_DB * pause_db);
  const float* sum = NULL;
  for (size_t c = 0; c < frame->channels; ++c) {
    if (powers[c]) {
      self->kernel->add_ratio(powers[c], twiddle_estimator_noise(self, c), self->weights,
                              sensitivity / (float)sounding, sum, scratch->ratio, frame->bins);
      sum = scratch->ratio;
    }
  }
  return sounding > 0;
}

static float mean_square_gain(const TwiddleEstimator* self, double low_hz, double high_hz) {
  const double bins_per_hertz = (double)self->layout.size / self->shared->rate;
  const size_t end = twiddle_min_size((size_t)(high_hz * bins_per_hertz), self->layout.bins);
  const size_t first = twiddle_min_size((size_t)(low_hz * bins_per_hertz), end - end / 4 - 1);
  return self->kernel->dot(self->gain + first, self->gain + first, end - first) / (float)(end - first);
}

/// Returns how much sound they find, from 0 to 1.
static float find_gains(TwiddleEstimator* self, const float* ratio) {
  self->kernel->gain(&self->prior, ratio, self->gain, self->layout.bins);
  return fmaxf(mean_square_gain(self, VOWELS_HZ, CONSONANTS_HZ),
               mean_square_gain(self, CONSONANTS_HZ, AIR_HZ));
}

void twiddle_estimator_run(TwiddleEstimator* estimator, const TwiddleFrame* frame) {
  const TwiddleDenoiseScratch scratch = twiddle_denoise_scratch(estimator->shared, frame);
  const bool estimates = estimator->frames_since_estimate == 0;
  estimator->frames_since_estimate = (estimator->frames_since_estimate + 1) % estimator->frames_per_estimate;
  follow_sensitivity(estimator, estimator->fade_frames);
  if (estimates) {
    follow_profile(estimator);
  }
  if (!measure_ratio(estimator, frame, estimates && estimator->is_adaptive, &scratch)) {
    for (size_t k = 0; k < frame->bins; ++k) {
      estimator->gain[k] = 1.0f;
    }
    estimator->has_prior = false;
    return;
  }
  const bool renews = estimates || !estimator->has_prior;
  float sound = renews ? 0.0f : find_gains(estimator, scratch.ratio);
  if (renews || sound > ONSET_RISE * estimator->sound_at_estimate + ONSET_SOUND) {
    twiddle_cepstrum_run(estimator->cepstrum, scratch.ratio, estimator->prior.log, scratch.signals[0],
                         scratch.im[0]);
    estimator->kernel->prepare_gain(&estimator->prior, frame->bins);
    estimator->has_prior = true;
    sound = estimator->sound_at_estimate = find_gains(estimator, scratch.ratio);
  }
  estimator->presence = fmaxf(sound, estimator->presence_decay * estimator->presence);
}
