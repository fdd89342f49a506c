#include "dsp/effects/denoise/lane.h"

#include "dsp/effects/denoise/estimator.h"
#include "dsp/effects/denoise/focus.h"
#include "dsp/effects/denoise/glance.h"
#include "dsp/effects/denoise/tuning.h"
#include "dsp/stream/curve.h"
#include "dsp/stream/extremes.h"
#include "dsp/stream/ramp.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define WIDEST_FOCUSED_BIN_HZ 70.0f // A frame under 14 ms is short enough as it is
#define LEAST_TRUST 0.1f            // Below this, focus would change too little to be worth its transforms

enum { ARRAYS = 3 };

typedef struct {
  const TwiddleDenoiseShared* shared;
  const TwiddleDenoiseKernel* kernel;
  TwiddleFrame layout;
  TwiddleRealFft* fft;
  TwiddleEstimator* estimator;
  TwiddleGlance* glance; ///< In place of the focus, if only the end of a frame is played
  TwiddleFocus focus;

  float* floor;
  float* low_shape;
  float* high_shape;
  size_t fade_frames;
  TwiddleRamp listen;
  TwiddleRamp depths[3]; ///< Of the floor, as in TwiddleFloor
} Lane;

static void destroy(void* state) {
  Lane* lane = state;
  twiddle_glance_free(lane->glance);
  twiddle_estimator_free(lane->estimator);
  twiddle_real_fft_free(lane->fft);
  free(lane->floor);
  free(lane);
}

static void* create(void* effect, const TwiddleFrame* layout) {
  const TwiddleDenoiseShared* shared = effect;
  Lane* lane = twiddle_alloc(1, sizeof(Lane));
  if (!lane) {
    return NULL;
  }
  const bool is_live = twiddle_denoise_is_live(layout);
  const size_t stride = twiddle_padded(layout->bins);
  lane->shared = shared;
  lane->kernel = twiddle_denoise_pick_kernel();
  lane->layout = *layout;
  lane->fft = twiddle_real_fft_new(layout->size);
  lane->estimator = twiddle_estimator_new(shared, layout, lane->fft);
  lane->glance = is_live ? twiddle_glance_new(layout) : NULL;
  lane->floor = twiddle_alloc(ARRAYS * stride, sizeof(float));
  if (!lane->fft || !lane->estimator || (is_live && !lane->glance) || !lane->floor) {
    destroy(lane);
    return NULL;
  }
  lane->low_shape = lane->floor + stride;
  lane->high_shape = lane->floor + 2 * stride;
  for (size_t k = 0; k < stride; ++k) {
    const float hertz = twiddle_denoise_bin_hertz(shared, layout, k);
    lane->low_shape[k] = twiddle_denoise_below(hertz, TWIDDLE_DENOISE_LOWS_HZ);
    lane->high_shape[k] = 1.0f - twiddle_denoise_below(hertz, TWIDDLE_DENOISE_HIGHS_HZ);
  }
  twiddle_focus_init(&lane->focus, layout, lane->fft);
  lane->fade_frames = twiddle_denoise_fade_frames(shared, layout);
  return lane;
}

static void follow_settings(Lane* lane, size_t fade_frames) {
  const TwiddleDenoiseSettings* settings = &lane->shared->settings;
  const float depth = -0.5f * TWIDDLE_LOG2_PER_DB * settings->reduction;
  twiddle_ramp_to(&lane->depths[0], depth, fade_frames);
  twiddle_ramp_to(&lane->depths[1], depth * (settings->lows - 1.0f), fade_frames);
  twiddle_ramp_to(&lane->depths[2], depth * (settings->highs - 1.0f), fade_frames);
  twiddle_ramp_to(&lane->listen, settings->listen ? 1.0f : 0.0f, fade_frames);
  if (!fade_frames || lane->depths[0].remaining || lane->depths[1].remaining || lane->depths[2].remaining) {
    const TwiddleFloor shape = {lane->low_shape, lane->high_shape, twiddle_ramp_next(&lane->depths[0]),
                                twiddle_ramp_next(&lane->depths[1]), twiddle_ramp_next(&lane->depths[2])};
    lane->kernel->floor(&shape, lane->floor, lane->layout.bins);
  }
}

static void start(void* state, const void* previous_state) {
  Lane* lane = state;
  const Lane* previous = previous_state;
  follow_settings(lane, 0);
  twiddle_estimator_start(lane->estimator, previous ? previous->estimator : NULL);
}

/// The power of the noise that the gains let through, as far as focus can tell it from sound. 0 if it cannot.
static float noise_to_focus_on(const Lane* lane, const float* gains) {
  const float bin_width = twiddle_denoise_bin_hertz(lane->shared, &lane->layout, 1);
  float passed = 0.0f;
  float width = 0.0f;
  for (size_t c = 0; bin_width <= WIDEST_FOCUSED_BIN_HZ && c < lane->layout.channels; ++c) {
    const float* noise = twiddle_estimator_noise(lane->estimator, c);
    float bins = 0.0f;
    passed += noise ? lane->kernel->passed_noise(gains, noise, &bins, lane->layout.bins) : 0.0f;
    width = fmaxf(width, bins * bin_width);
  }
  // A narrow band's energy wavers too slowly for a short stretch to tell anything.
  const float trust = width / (width + FOCUS_WIDTH_HZ);
  return trust > LEAST_TRUST ? trust * FOCUS_STRENGTH * passed : 0.0f;
}

static void apply_with_focus(const Lane* lane, const TwiddleFrame* frame, const float* gains, float noise,
                             float listen) {
  const TwiddleDenoiseKernel* kernel = lane->kernel;
  const TwiddleDenoiseScratch scratch = twiddle_denoise_scratch(lane->shared, frame);
  for (size_t c = 0; c < frame->channels; ++c) {
    kernel->multiply(gains, frame->re[c], scratch.re[c], twiddle_padded(frame->bins));
    kernel->multiply(gains, frame->im[c], scratch.im[c], twiddle_padded(frame->bins));
  }
  TwiddleFrame kept = *frame;
  kept.re = scratch.re;
  kept.im = scratch.im;
  twiddle_focus_run(&lane->focus, &kept, noise, scratch.signals);
  for (size_t c = 0; c < frame->channels; ++c) {
    kernel->blend(frame->re[c], scratch.re[c], lane->floor, listen, frame->bins);
    kernel->blend(frame->im[c], scratch.im[c], lane->floor, listen, frame->bins);
  }
}

static void process(void* state, const TwiddleFrame* frame) {
  Lane* lane = state;
  follow_settings(lane, lane->fade_frames);
  twiddle_estimator_run(lane->estimator, frame);
  const float* gains = twiddle_estimator_gains(lane->estimator);
  const float noise = noise_to_focus_on(lane, gains);
  const float listen = twiddle_ramp_next(&lane->listen);
  if (noise > 0.0f && !lane->glance) {
    apply_with_focus(lane, frame, gains, noise, listen);
    return;
  }
  const TwiddleDenoiseScratch scratch = twiddle_denoise_scratch(lane->shared, frame);
  const float share = noise > 0.0f ? twiddle_glance_run(lane->glance, frame, gains, noise, &scratch) : 1.0f;
  for (size_t c = 0; c < frame->channels; ++c) {
    lane->kernel->apply(gains, share, lane->floor, listen, frame->re[c], frame->im[c], frame->bins);
  }
}

const TwiddleLaneOps twiddle_denoise_lane_ops = {create, destroy, start, process};

void twiddle_denoise_lane_gain_curve(const void* state, float* curve) {
  const Lane* lane = state;
  const float* kept = twiddle_estimator_gains(lane->estimator);
  float* gains = lane->shared->scratch;
  for (size_t k = 0; k < lane->layout.bins; ++k) {
    gains[k] = lane->floor[k] + (1.0f - lane->floor[k]) * kept[k];
  }
  twiddle_curve_from_gains(gains, lane->layout.bins, lane->shared->rate, curve);
}

bool twiddle_denoise_lane_noise_curve(const void* state, float* curve) {
  const Lane* lane = state;
  const TwiddleFrame* layout = &lane->layout;
  float* loudest = memset(lane->shared->scratch, 0, layout->bins * sizeof(float));
  bool is_known = false;
  for (size_t c = 0; c < layout->channels; ++c) {
    const float* noise = twiddle_estimator_noise(lane->estimator, c);
    is_known |= noise != NULL;
    for (size_t k = 0; noise && k < layout->bins; ++k) {
      loudest[k] = twiddle_greater(noise[k], loudest[k]);
    }
  }
  const float scale = twiddle_curve_noise_scale(layout->size, layout->noise_bandwidth, lane->shared->rate);
  twiddle_curve_from_powers(loudest, layout->bins, lane->shared->rate, scale, curve);
  return is_known;
}
