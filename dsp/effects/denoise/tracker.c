#include "dsp/effects/denoise/tracker.h"

#include "dsp/effects/denoise/levels.h"
#include "dsp/effects/denoise/pace.h"
#include "dsp/effects/denoise/review_kernel.h"
#include "dsp/effects/denoise/trial.h"
#include "dsp/effects/denoise/tuning.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/extremes.h"

#include <stdlib.h>
#include <string.h>

#define BLOCK_SECONDS 0.17

/// A recording may start in mid-noise, but a first sound after this much silence may well be an "s" or a
/// note.
#define LEADING_SILENCE_SECONDS 0.02f
#define SUSPECT_SECONDS 0.5f // Such a sound is left alone until its trial has seen two blocks
#define LEAST_FILL 1e-6f
#define RELEARNING_AGE 0.3f // After a jump the noise is followed as quickly as at this age
#define SETTLED_AGE 60.0f

enum { ARRAYS = 7 };

struct TwiddleTracker {
  const TwiddleDenoiseKernel* kernel;
  const TwiddleReviewKernel* review;
  TwiddleLevels* levels;
  TwiddleTrial* trial;
  TwiddleTrackerBins state;
  float* tone_levels;
  float* tone_ages; ///< In blocks
  size_t block_frames;
  TwiddleFrame layout;
  float hop_seconds;
  float guess_age; ///< At which the first guess is complete
  float usual_step;
  float window_energy;

  size_t sounding;      ///< The frame's newest samples that come after the last silence
  float sounding_share; ///< Of the window's energy
  float silent_seconds; ///< Before the first sound
  float age;            ///< Since the first sound, at the pace of pace.h
  float first_weights;
  size_t frames_in_block;
};

TwiddleTracker* twiddle_tracker_new(const TwiddleFrame* layout, double rate) {
  TwiddleTracker* tracker = twiddle_alloc(1, sizeof(TwiddleTracker));
  if (!tracker) {
    return NULL;
  }
  const size_t stride = twiddle_padded(layout->bins);
  float* arrays = tracker->state.noise = twiddle_alloc(ARRAYS * stride, sizeof(float));
  const float pace = twiddle_pace(layout, rate);
  tracker->block_frames = (size_t)ceil(BLOCK_SECONDS / pace);
  tracker->levels = twiddle_levels_new(layout, rate, tracker->block_frames);
  tracker->trial = twiddle_trial_new(layout, rate);
  if (!arrays || !tracker->levels || !tracker->trial) {
    twiddle_tracker_free(tracker);
    return NULL;
  }
  tracker->kernel = twiddle_denoise_pick_kernel();
  tracker->review = twiddle_review_pick_kernel();
  tracker->state = (TwiddleTrackerBins){
      .noise = arrays,
      .recent = arrays + stride,
      .occupancy = arrays + 2 * stride,
      .block_sum = arrays + 3 * stride,
      .freedom = arrays + 4 * stride,
      .recent_step = twiddle_step(pace, PAST_SECONDS),
      .occupancy_step = twiddle_step(pace, OCCUPANCY_SECONDS),
      .pace = pace,
  };
  tracker->tone_levels = arrays + 5 * stride;
  tracker->tone_ages = arrays + 6 * stride;
  tracker->layout = *layout;
  tracker->hop_seconds = (float)((double)layout->hop / rate);
  // At their slow pace, long frames would still be guessing when the first words come.
  tracker->guess_age = FIRST_GUESS_SECONDS * sqrtf(pace / tracker->hop_seconds);
  tracker->usual_step = twiddle_step(pace, NOISE_SECONDS);
  tracker->window_energy = tracker->kernel->dot(layout->window, layout->window, layout->size);
  return tracker;
}

void twiddle_tracker_free(TwiddleTracker* tracker) {
  if (tracker) {
    twiddle_levels_free(tracker->levels);
    twiddle_trial_free(tracker->trial);
    free(tracker->state.noise);
    free(tracker);
  }
}

void twiddle_tracker_start(TwiddleTracker* tracker, const float* noise, bool frames_are_whole) {
  const size_t bins = tracker->layout.bins;
  memset(tracker->state.noise, 0, ARRAYS * twiddle_padded(bins) * sizeof(float));
  if (noise) {
    memcpy(tracker->state.noise, noise, bins * sizeof(float));
  }
  twiddle_levels_start(tracker->levels, &tracker->state);
  twiddle_trial_reset(tracker->trial);
  tracker->frames_in_block = 0;
  tracker->sounding = frames_are_whole ? tracker->layout.size : 0;
  tracker->sounding_share = frames_are_whole ? 1.0f : 0.0f;
  tracker->age = noise ? SETTLED_AGE : 0.0f;
  tracker->silent_seconds = tracker->first_weights = 0.0f;
}

/// The first guess is the plain mean of the first frames, each weighted by how much of it holds sound.
static void guess(TwiddleTracker* tracker, const float* power) {
  const float fill = fmaxf(tracker->sounding_share, LEAST_FILL);
  tracker->first_weights += fill;
  const float step = 1.0f / tracker->first_weights;
  float* restrict noise = tracker->state.noise;
  for (size_t k = 0; k < tracker->layout.bins; ++k) {
    noise[k] = (1.0f - fill * step) * noise[k] + step * power[k];
  }
  twiddle_trial_inspect(tracker->trial, noise, tracker->silent_seconds >= LEADING_SILENCE_SECONDS);
  if (tracker->sounding == tracker->layout.size) {
    twiddle_trial_hear(tracker->trial, power);
  }
}

static void review_block(TwiddleTracker* tracker, float* scratch) {
  float* block = tracker->state.block_sum;
  float* noise = tracker->state.noise;
  const float share = 1.0f / (float)tracker->block_frames;
  for (size_t k = 0; k < tracker->layout.bins; ++k) {
    block[k] *= share;
    noise[k] = twiddle_lesser(CEILING * block[k], noise[k]);
  }
  if (twiddle_levels_run(tracker->levels, block, &tracker->state)) {
    tracker->age = RELEARNING_AGE;
    twiddle_trial_reset(tracker->trial);
  }
  twiddle_trial_run(tracker->trial, block, noise, scratch);
  tracker->review->adopt_tones(block, tracker->tone_levels, tracker->tone_ages, noise, tracker->layout.bins);
  memset(block, 0, twiddle_padded(tracker->layout.bins) * sizeof(float));
  tracker->frames_in_block = 0;
}

void twiddle_tracker_run(TwiddleTracker* tracker, const float* power, const float* gain, float* scratch) {
  const TwiddleFrame* layout = &tracker->layout;
  if (!power) {
    tracker->sounding = 0;
    tracker->sounding_share = 0.0f;
    tracker->silent_seconds += tracker->age > 0.0f ? 0.0f : tracker->hop_seconds;
    return;
  }
  if (tracker->sounding < layout->size) {
    tracker->sounding += layout->hop;
    const float* entered = layout->window + layout->size - tracker->sounding;
    tracker->sounding_share += tracker->kernel->dot(entered, entered, layout->hop) / tracker->window_energy;
  }
  tracker->age = fminf(tracker->age + tracker->state.pace, SETTLED_AGE);
  if (tracker->age < tracker->guess_age) {
    guess(tracker, power);
  } else if (tracker->sounding == layout->size) {
    tracker->state.noise_step =
        fmaxf(tracker->usual_step, fminf(YOUTH * tracker->state.pace / tracker->age, 1.0f));
    tracker->kernel->track(&tracker->state, power, gain, scratch, layout->bins);
    twiddle_levels_hear(tracker->levels, power);
    if (++tracker->frames_in_block == tracker->block_frames) {
      review_block(tracker, scratch);
    }
  }
}

const float* twiddle_tracker_noise(const TwiddleTracker* tracker) {
  const bool is_known = tracker->age > (twiddle_trial_is_suspect(tracker->trial) ? SUSPECT_SECONDS : 0.0f);
  return is_known ? tracker->state.noise : NULL;
}
