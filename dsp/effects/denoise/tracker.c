#include "dsp/effects/denoise/tracker.h"

#include "dsp/effects/denoise/pace.h"
#include "dsp/effects/denoise/review.h"
#include "dsp/effects/denoise/tuning.h"
#include "dsp/fft/memory.h"

#include <stdlib.h>
#include <string.h>

/// A recording may start in mid-noise, but a first sound after this much silence is an onset, such as an "s".
#define LEADING_SILENCE_SECONDS 0.02f
#define ONSET_SECONDS 0.3f // For so long it is left alone
#define LEAST_FILL 1e-6f
#define RELEARNING_AGE 0.3f // After a jump the noise is followed as quickly as at this age
#define SETTLED_AGE 60.0f

enum { ARRAYS = 4 };

struct TwiddleTracker {
  const TwiddleDenoiseKernel* kernel;
  TwiddleReview* review;
  TwiddleTrackerBins state;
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
};

TwiddleTracker* twiddle_tracker_new(const TwiddleFrame* layout, double rate) {
  TwiddleTracker* tracker = twiddle_alloc(1, sizeof(TwiddleTracker));
  if (!tracker) {
    return NULL;
  }
  const size_t stride = twiddle_padded(layout->bins);
  float* arrays = tracker->state.noise = twiddle_alloc(ARRAYS * stride, sizeof(float));
  tracker->review = twiddle_review_new(layout, rate);
  if (!arrays || !tracker->review) {
    twiddle_tracker_free(tracker);
    return NULL;
  }
  const float pace = twiddle_pace(layout, rate);
  tracker->kernel = twiddle_denoise_pick_kernel();
  tracker->state = (TwiddleTrackerBins){
      .noise = arrays,
      .recent = arrays + stride,
      .occupancy = arrays + 2 * stride,
      .block_sum = arrays + 3 * stride,
      .recent_step = twiddle_step(pace, PAST_SECONDS),
      .occupancy_step = twiddle_step(pace, OCCUPANCY_SECONDS),
      .pace = pace,
  };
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
    twiddle_review_free(tracker->review);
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
  twiddle_review_start(tracker->review, !noise);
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
    if (twiddle_review_run(tracker->review, tracker->state.block_sum, tracker->state.noise)) {
      tracker->age = RELEARNING_AGE;
    }
  }
  if (tracker->age >= ONSET_SECONDS) {
    tracker->silent_seconds = 0.0f;
  }
}

const float* twiddle_tracker_noise(const TwiddleTracker* tracker) {
  return tracker->age > 0.0f && tracker->silent_seconds < LEADING_SILENCE_SECONDS ? tracker->state.noise
                                                                                  : NULL;
}
