#include "dsp/effects/denoise/suppressor.h"

#include "dsp/effects/denoise/cepstrum.h"
#include "dsp/effects/denoise/pace.h"
#include "dsp/effects/denoise/tuning.h"
#include "dsp/stream/sizes.h"

#include <stdlib.h>

#define VOWELS_HZ 190.0
#define CONSONANTS_HZ 4000.0
#define AIR_HZ 10000.0

enum { ARRAYS = 3, LEAST_OVERLAP = 3, MOST_FRAMES_PER_PRIOR = 4 };

struct TwiddleSuppressor {
  const TwiddleDenoiseShared* shared;
  const TwiddleDenoiseKernel* kernel;
  TwiddleFrame layout;
  TwiddleCepstrum* cepstrum;
  TwiddlePrior prior;
  float presence; ///< How much sound the last frames held
  float presence_decay;
  float sound_at_prior;
  size_t frames_per_prior;
  size_t frames_until_prior;
  _Alignas(TWIDDLE_ALIGNMENT) float gain[];
};

TwiddleSuppressor* twiddle_suppressor_new(const TwiddleDenoiseShared* shared, const TwiddleFrame* layout) {
  const size_t stride = twiddle_padded(layout->bins);
  TwiddleSuppressor* self = twiddle_alloc(1, sizeof(TwiddleSuppressor) + ARRAYS * stride * sizeof(float));
  if (!self) {
    return NULL;
  }
  const bool is_live = twiddle_denoise_is_live(layout);
  self->shared = shared;
  self->kernel = twiddle_denoise_pick_kernel();
  self->layout = *layout;
  self->prior = (TwiddlePrior){self->gain + stride, self->gain + 2 * stride,
                               is_live ? LIVE_SECOND_STEP_WEIGHT : SECOND_STEP_WEIGHT,
                               is_live ? LIVE_CERTAIN_WEIGHT : CERTAIN_WEIGHT};
  self->presence_decay = 1.0f - twiddle_step(twiddle_pace(layout, shared->rate), PRESENCE_SECONDS);
  self->frames_per_prior = twiddle_min_size(twiddle_max_size(layout->size / LEAST_OVERLAP / layout->hop, 1),
                                            MOST_FRAMES_PER_PRIOR);
  TwiddleFrame priors = *layout;
  priors.hop *= self->frames_per_prior;
  self->cepstrum = twiddle_cepstrum_new(&priors, shared->rate);
  if (!self->cepstrum) {
    free(self);
    return NULL;
  }
  return self;
}

void twiddle_suppressor_free(TwiddleSuppressor* suppressor) {
  if (suppressor) {
    free(suppressor->cepstrum);
    free(suppressor);
  }
}

void twiddle_suppressor_start(TwiddleSuppressor* suppressor, const TwiddleSuppressor* twin) {
  suppressor->presence = twin ? twin->presence : 0.0f;
  twiddle_cepstrum_start(suppressor->cepstrum, twin ? twin->cepstrum : NULL);
  twiddle_suppressor_run(suppressor, NULL);
}

float twiddle_suppressor_caution(const TwiddleSuppressor* suppressor) {
  return exp2f(-TWIDDLE_LOG2_PER_DB * PAUSE_MARGIN_DB * PRESENCE_KNEE /
               (PRESENCE_KNEE + suppressor->presence));
}

static float mean_square_gain(const TwiddleSuppressor* self, double low_hz, double high_hz) {
  const double bins_per_hertz = (double)self->layout.size / self->shared->rate;
  const size_t end = twiddle_min_size((size_t)(high_hz * bins_per_hertz), self->layout.bins);
  const size_t first = twiddle_min_size((size_t)(low_hz * bins_per_hertz), end - end / 4 - 1);
  return self->kernel->dot(self->gain + first, self->gain + first, end - first) / (float)(end - first);
}

/// Returns how much sound they find, from 0 to 1.
static float find_gains(TwiddleSuppressor* self, const float* ratio) {
  self->kernel->gain(&self->prior, ratio, self->gain, self->layout.bins);
  return fmaxf(mean_square_gain(self, VOWELS_HZ, CONSONANTS_HZ),
               mean_square_gain(self, CONSONANTS_HZ, AIR_HZ));
}

void twiddle_suppressor_run(TwiddleSuppressor* suppressor, const float* ratio) {
  if (!ratio) {
    for (size_t k = 0; k < suppressor->layout.bins; ++k) {
      suppressor->gain[k] = 1.0f;
    }
    suppressor->frames_until_prior = 0;
    return;
  }
  const bool is_due = suppressor->frames_until_prior == 0;
  suppressor->frames_until_prior =
      (is_due ? suppressor->frames_per_prior : suppressor->frames_until_prior) - 1;
  float sound = is_due ? 0.0f : find_gains(suppressor, ratio);
  if (is_due || sound > ONSET_RISE * suppressor->sound_at_prior + ONSET_SOUND) {
    const TwiddleDenoiseScratch scratch = twiddle_denoise_scratch(suppressor->shared, &suppressor->layout);
    twiddle_cepstrum_run(suppressor->cepstrum, ratio, suppressor->prior.log, scratch.signals[0],
                         scratch.im[0]);
    suppressor->kernel->prepare_gain(&suppressor->prior, suppressor->layout.bins);
    sound = suppressor->sound_at_prior = find_gains(suppressor, ratio);
  }
  suppressor->presence = fmaxf(sound, suppressor->presence_decay * suppressor->presence);
}

const float* twiddle_suppressor_gains(const TwiddleSuppressor* suppressor) {
  return suppressor->gain;
}
