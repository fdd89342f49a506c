#include "dsp/effects/denoise/trial.h"

#include "dsp/effects/denoise/denoise_kernel.h"
#include "dsp/effects/denoise/review_kernel.h"
#include "dsp/effects/denoise/tuning.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/extremes.h"
#include "dsp/stream/sizes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define RUMBLE_END_HZ 150.0 // Rumble may be loud and wavers, so it tells nothing
#define TONE_REACH_HZ 70.0  // Wider than the gaps in a hum, which so has no tones

enum {
  TRIAL_BLOCKS = 12,
  APPEAL_BLOCKS = 60, ///< Until then, a guess that returns whole is restored
  FIRST_APPEAL = 5,   ///< Before this, a slow note looks whole too
  WHOLE_BLOCKS = 2,   ///< In a row, which a repeated beat does not last
  LEAST_TONE_REACH = 3,
  VALLEY_BINS = 12,
  CLEAR_BINS = 32, ///< Between the notes of a chord lies their leakage; the noise shows further off
};

struct TwiddleTrial {
  const TwiddleReviewKernel* kernel;
  size_t bins;
  size_t first_telling_bin;
  size_t tone_reach;
  float loudest_noise; ///< As a sum of bins
  float frames;
  size_t blocks;
  size_t whole_blocks;
  bool is_suspect;
  bool is_discredited;
  float guess[];
};

TwiddleTrial* twiddle_trial_new(const TwiddleFrame* layout, double rate) {
  TwiddleTrial* trial = twiddle_alloc(1, sizeof(TwiddleTrial) + twiddle_padded(layout->bins) * sizeof(float));
  if (trial) {
    const double bins_per_hertz = (double)layout->size / rate;
    trial->kernel = twiddle_review_pick_kernel();
    trial->bins = layout->bins;
    trial->tone_reach = twiddle_max_size((size_t)lround(TONE_REACH_HZ * bins_per_hertz), LEAST_TONE_REACH);
    trial->first_telling_bin =
        twiddle_max_size((size_t)ceil(RUMBLE_END_HZ * bins_per_hertz), trial->tone_reach);
    trial->loudest_noise = 2.0f * layout->noise_bandwidth * exp2f(TWIDDLE_LOG2_PER_DB * LOUDEST_NOISE_DB);
  }
  return trial;
}

void twiddle_trial_free(TwiddleTrial* trial) {
  free(trial);
}

void twiddle_trial_inspect(TwiddleTrial* trial, const float* guess, bool follows_silence) {
  trial->is_suspect |= follows_silence;
  if (trial->is_suspect) {
    return;
  }
  const size_t reach = trial->tone_reach;
  float power = 0.0f;
  float amplitude = 0.0f;
  float in_tones = 0.0f;
  for (size_t k = trial->first_telling_bin; k + reach < trial->bins; ++k) {
    power += guess[k];
    amplitude += sqrtf(guess[k]);
    if (guess[k] > TONE_HEIGHT * twiddle_greater(guess[k - reach], guess[k + reach])) {
      in_tones += sqrtf(guess[k]);
    }
  }
  trial->is_suspect = power > trial->loudest_noise || in_tones > TONAL_SHARE * amplitude;
}

bool twiddle_trial_is_suspect(const TwiddleTrial* trial) {
  return trial->is_suspect;
}

void twiddle_trial_reset(TwiddleTrial* trial) {
  memset(trial->guess, 0, trial->bins * sizeof(float));
  trial->frames = 0.0f;
  trial->blocks = trial->whole_blocks = 0;
  trial->is_suspect = trial->is_discredited = false;
}

void twiddle_trial_hear(TwiddleTrial* trial, const float* power) {
  const float step = 1.0f / ++trial->frames;
  for (size_t k = 0; k < trial->bins; ++k) {
    trial->guess[k] += step * (power[k] - trial->guess[k]);
  }
}

/// The higher of the lowest values on either side of each bin: the spectrum with its peaks cut off.
static void find_valleys(const TwiddleTrial* trial, const float* values, float* restrict valleys,
                         float* restrict ahead) {
  trial->kernel->lowest_ahead(values, VALLEY_BINS, ahead, trial->bins);
  float behind = values[0];
  for (size_t k = 0; k < VALLEY_BINS && k < trial->bins; ++k) {
    behind = twiddle_lesser(behind, values[k]);
    valleys[k] = twiddle_greater(behind, ahead[k]);
  }
  for (size_t k = VALLEY_BINS; k < trial->bins; ++k) {
    valleys[k] = twiddle_greater(ahead[k - VALLEY_BINS], ahead[k]);
  }
  memset(valleys + trial->bins, 0, (twiddle_padded(trial->bins) - trial->bins) * sizeof(float));
}

/// A voice over a hum can make it seem to fade, until the next pause.
static void acquit(TwiddleTrial* trial, float* noise) {
  for (size_t k = 0; k < trial->bins; ++k) {
    noise[k] = twiddle_greater(noise[k], trial->guess[k]);
  }
  trial->blocks = APPEAL_BLOCKS;
}

static void convict(TwiddleTrial* trial, const float* block, float* noise, float* valleys, float* spare) {
  const TwiddleEvidence evidence = {trial->guess, block, valleys, trial->bins};
  // The clear level of a bin is the lowest from its left valley on.
  trial->kernel->lowest_ahead(trial->guess, VALLEY_BINS + CLEAR_BINS, spare, trial->bins);
  memmove(spare + VALLEY_BINS, spare, (trial->bins - VALLEY_BINS) * sizeof(float));
  trial->kernel->strike_notes(&evidence, spare, noise);
  if (trial->is_discredited) {
    find_valleys(trial, block, valleys, spare);
    trial->kernel->keep_to_valleys(&evidence, noise);
  }
}

void twiddle_trial_run(TwiddleTrial* trial, const float* block, float* noise, float* scratch) {
  if (trial->frames == 0.0f || trial->blocks >= (trial->is_suspect ? APPEAL_BLOCKS : TRIAL_BLOCKS)) {
    return;
  }
  ++trial->blocks;
  float* valleys = scratch;
  float* spare = scratch + twiddle_padded(trial->bins);
  const TwiddleEvidence evidence = {trial->guess, block, valleys, trial->bins};
  find_valleys(trial, trial->guess, valleys, spare);
  const TwiddleFading fading = trial->kernel->weigh_fading(&evidence, trial->first_telling_bin);
  trial->is_suspect |= fading.gone > GONE_SHARE * fading.all;
  if (!trial->is_suspect) {
    return;
  }
  const bool is_whole = fading.faded + fading.covered < CHANGED_SHARE * fading.all;
  trial->whole_blocks = is_whole ? trial->whole_blocks + 1 : 0;
  if (trial->blocks >= FIRST_APPEAL && trial->whole_blocks >= WHOLE_BLOCKS) {
    acquit(trial, noise);
  } else if (trial->blocks <= TRIAL_BLOCKS) {
    trial->is_discredited |= fading.faded > FADED_SHARE * fading.all;
    convict(trial, block, noise, valleys, spare);
  }
}
