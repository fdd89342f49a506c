#include "dsp/effects/denoise/lane.h"

#include "dsp/effects/denoise/cepstrum.h"
#include "dsp/effects/denoise/focus.h"
#include "dsp/effects/denoise/pace.h"
#include "dsp/effects/denoise/rebin.h"
#include "dsp/effects/denoise/tracker.h"
#include "dsp/effects/denoise/tuning.h"
#include "dsp/fft/memory.h"
#include "dsp/stream/curve.h"
#include "dsp/stream/ramp.h"
#include "dsp/stream/sizes.h"

#include <stdlib.h>
#include <string.h>

#define LOWS_HZ 300.0f
#define HIGHS_HZ 3000.0f
#define VOWELS_HZ 190.0
#define CONSONANTS_HZ 4000.0
#define AIR_HZ 10000.0

enum { CHANNELS = TWIDDLE_DENOISE_CHANNELS, OWN_ARRAYS = 5 };

typedef struct {
  const TwiddleDenoiseShared* shared;
  const TwiddleDenoiseKernel* kernel;
  TwiddleFrame layout;
  TwiddleRealFft* fft;
  TwiddleTracker* trackers[CHANNELS];
  TwiddleProfileView* view;
  TwiddleCepstrum* cepstrum;
  TwiddleFocus focus;

  float* gain;
  float* margin; ///< By how much the noise is taken to be louder than estimated
  float* floor;
  float* low_shape;
  float* high_shape;
  float* learned[CHANNELS]; ///< The profile, as this lane sees it
  float presence;           ///< How much sound the last frames held
  float presence_decay;

  bool has_profile;
  bool is_adaptive;
  unsigned profile_edition;
  size_t fade_frames;
  TwiddleRamp listen;
  TwiddleRamp sensitivity;
  TwiddleRamp depths[3]; ///< Of the floor, as in TwiddleFloor
} Lane;

/// Views into the shared scratch memory.
typedef struct {
  float* signals[CHANNELS];
  float* re[CHANNELS];
  float* im[CHANNELS];
  float* ratio;
} Scratch;

size_t twiddle_denoise_scratch_size(size_t size, size_t channels) {
  return channels * size + (2 * channels + 1) * twiddle_padded(size / 2 + 1);
}

static Scratch scratch_of(const Lane* lane) {
  const size_t stride = twiddle_padded(lane->layout.bins);
  Scratch scratch = {.ratio = lane->shared->scratch};
  float* next = scratch.ratio + stride;
  for (size_t c = 0; c < CHANNELS && c < lane->layout.channels; ++c) {
    scratch.re[c] = next;
    scratch.im[c] = next + stride;
    scratch.signals[c] = next + 2 * stride;
    next = scratch.signals[c] + lane->layout.size;
  }
  return scratch;
}

static void destroy(void* state) {
  Lane* lane = state;
  for (size_t c = 0; c < CHANNELS; ++c) {
    twiddle_tracker_free(lane->trackers[c]);
  }
  twiddle_cepstrum_free(lane->cepstrum);
  twiddle_profile_view_free(lane->view);
  twiddle_real_fft_free(lane->fft);
  free(lane->gain);
  free(lane);
}

static float below(float hertz, float corner) {
  return corner * corner / (corner * corner + hertz * hertz);
}

static void fill_arrays(Lane* lane) {
  const size_t stride = twiddle_padded(lane->layout.bins);
  lane->margin = lane->gain + stride;
  lane->floor = lane->gain + 2 * stride;
  lane->low_shape = lane->gain + 3 * stride;
  lane->high_shape = lane->gain + 4 * stride;
  for (size_t c = 0; c < lane->layout.channels; ++c) {
    lane->learned[c] = lane->gain + (OWN_ARRAYS + c) * stride;
  }
  const float flat_db = MARGIN_DB + (lane->layout.latency < lane->layout.size ? LIVE_MARGIN_DB : 0.0f);
  for (size_t k = 0; k < stride; ++k) {
    const float hertz = (float)((double)k * lane->shared->rate / (double)lane->layout.size);
    lane->low_shape[k] = below(hertz, LOWS_HZ);
    lane->high_shape[k] = 1.0f - below(hertz, HIGHS_HZ);
    const float margin_db =
        flat_db + RUMBLE_MARGIN_DB * below(hertz, RUMBLE_HZ) + HIGH_MARGIN_DB * hertz / (hertz + HIGHS_HZ);
    lane->margin[k] = exp2f(TWIDDLE_LOG2_PER_DB * margin_db);
  }
}

static void* create(void* effect, const TwiddleFrame* layout) {
  const TwiddleDenoiseShared* shared = effect;
  Lane* lane = twiddle_alloc(1, sizeof(Lane));
  if (!lane) {
    return NULL;
  }
  lane->shared = shared;
  lane->kernel = twiddle_denoise_pick_kernel();
  lane->layout = *layout;
  lane->fft = twiddle_real_fft_new(layout->size);
  lane->view = twiddle_profile_view_new(shared->profile, layout);
  lane->cepstrum = twiddle_cepstrum_new(layout, shared->rate, lane->fft);
  lane->gain = twiddle_alloc((OWN_ARRAYS + layout->channels) * twiddle_padded(layout->bins), sizeof(float));
  bool whole = lane->fft && lane->view && lane->cepstrum && lane->gain;
  for (size_t c = 0; whole && c < layout->channels; ++c) {
    whole = (lane->trackers[c] = twiddle_tracker_new(layout, shared->rate)) != NULL;
  }
  if (!whole) {
    destroy(lane);
    return NULL;
  }
  fill_arrays(lane);
  twiddle_focus_init(&lane->focus, layout, shared->rate, lane->fft);
  lane->presence_decay = 1.0f - twiddle_step(twiddle_pace(layout, shared->rate), PRESENCE_SECONDS);
  lane->fade_frames = twiddle_fade_length(shared->rate) / layout->hop + 1;
  return lane;
}

static void follow_settings(Lane* lane, size_t fade_frames) {
  const TwiddleDenoiseSettings* settings = &lane->shared->settings;
  const float depth = -0.5f * TWIDDLE_LOG2_PER_DB * settings->reduction;
  twiddle_ramp_to(&lane->depths[0], depth, fade_frames);
  twiddle_ramp_to(&lane->depths[1], depth * (settings->lows - 1.0f), fade_frames);
  twiddle_ramp_to(&lane->depths[2], depth * (settings->highs - 1.0f), fade_frames);
  twiddle_ramp_to(&lane->listen, settings->listen ? 1.0f : 0.0f, fade_frames);
  twiddle_ramp_to(&lane->sensitivity, exp2f(-TWIDDLE_LOG2_PER_DB * settings->sensitivity), fade_frames);
  if (!fade_frames || lane->depths[0].remaining || lane->depths[1].remaining || lane->depths[2].remaining) {
    const TwiddleFloor shape = {lane->low_shape, lane->high_shape, twiddle_ramp_next(&lane->depths[0]),
                                twiddle_ramp_next(&lane->depths[1]), twiddle_ramp_next(&lane->depths[2])};
    lane->kernel->floor(&shape, lane->floor, lane->layout.bins);
  }
}

static void read_profile(Lane* lane) {
  lane->profile_edition = twiddle_profile_edition(lane->shared->profile);
  lane->has_profile = twiddle_profile_get(lane->shared->profile).channels > 0;
  for (size_t c = 0; lane->has_profile && c < lane->layout.channels; ++c) {
    twiddle_profile_view_read(lane->view, c, lane->learned[c]);
  }
}

static const float* learned_noise(const Lane* lane, size_t channel) {
  return lane->has_profile ? lane->learned[channel] : NULL;
}

/// NULL if the noise is unknown.
static const float* noise_of(const Lane* lane, size_t channel) {
  return lane->is_adaptive ? twiddle_tracker_noise(lane->trackers[channel]) : learned_noise(lane, channel);
}

static void start(void* state, const void* previous_state) {
  Lane* lane = state;
  const Lane* previous = previous_state;
  const TwiddleFrame* layout = &lane->layout;
  memset(lane->gain, 0, twiddle_padded(layout->bins) * sizeof(float));
  lane->presence = 0.0f;
  twiddle_cepstrum_reset(lane->cepstrum);
  follow_settings(lane, 0);
  read_profile(lane);
  lane->is_adaptive = lane->shared->settings.adaptive;
  for (size_t c = 0; c < layout->channels; ++c) {
    const float* noise = previous && previous->is_adaptive ? noise_of(previous, c) : NULL;
    if (noise) {
      const TwiddleFrame* old = &previous->layout;
      const float scale =
          layout->noise_bandwidth / old->noise_bandwidth * (float)old->size / (float)layout->size;
      twiddle_rebin_noise(noise, old->bins, scale, lane->shared->scratch, layout->bins);
    }
    twiddle_tracker_start(lane->trackers[c], noise ? lane->shared->scratch : learned_noise(lane, c),
                          previous != NULL);
  }
}

/// Tracking starts anew from each new profile, and when it is turned on.
static void follow_profile(Lane* lane) {
  bool restarts = lane->shared->settings.adaptive && !lane->is_adaptive;
  lane->is_adaptive = lane->shared->settings.adaptive;
  if (lane->profile_edition != twiddle_profile_edition(lane->shared->profile)) {
    read_profile(lane);
    restarts = true;
  }
  for (size_t c = 0; restarts && c < lane->layout.channels; ++c) {
    twiddle_tracker_start(lane->trackers[c], learned_noise(lane, c), true);
  }
}

/// Writes the mean of the sounding channels' power over their noise. Returns false if there is none to tell.
static bool measure_ratio(Lane* lane, const TwiddleFrame* frame, const Scratch* scratch) {
  const float* powers[CHANNELS] = {NULL};
  size_t sounding = 0;
  for (size_t c = 0; c < frame->channels; ++c) {
    const float highest = lane->kernel->power(frame->re[c], frame->im[c], scratch->re[c], frame->bins);
    powers[c] = highest > TWIDDLE_DENOISE_SILENCE ? scratch->re[c] : NULL;
    if (lane->is_adaptive) {
      twiddle_tracker_run(lane->trackers[c], powers[c], lane->gain, scratch->signals[c]);
    }
    powers[c] = noise_of(lane, c) ? powers[c] : NULL;
    sounding += powers[c] != NULL;
  }
  const float pause_db = PAUSE_MARGIN_DB * PRESENCE_KNEE / (PRESENCE_KNEE + lane->presence);
  const float sensitivity = twiddle_ramp_next(&lane->sensitivity) * exp2f(-TWIDDLE_LOG2_PER_DB * pause_db);
  memset(scratch->ratio, 0, twiddle_padded(frame->bins) * sizeof(float));
  for (size_t c = 0; c < frame->channels; ++c) {
    if (powers[c]) {
      lane->kernel->add_ratio(powers[c], noise_of(lane, c), lane->margin, sensitivity / (float)sounding,
                              scratch->ratio, frame->bins);
    }
  }
  return sounding > 0;
}

static float mean_square_gain(const Lane* lane, double low_hz, double high_hz) {
  const double bins_per_hertz = (double)lane->layout.size / lane->shared->rate;
  const size_t end = twiddle_min_size((size_t)(high_hz * bins_per_hertz), lane->layout.bins);
  const size_t first = twiddle_min_size((size_t)(low_hz * bins_per_hertz), end - end / 4 - 1);
  return lane->kernel->dot(lane->gain + first, lane->gain + first, end - first) / (float)(end - first);
}

static void find_gains(Lane* lane, const TwiddleFrame* frame, const Scratch* scratch) {
  if (measure_ratio(lane, frame, scratch)) {
    twiddle_cepstrum_run(lane->cepstrum, scratch->ratio, scratch->re[0], scratch->signals[0], scratch->im[0]);
    lane->kernel->gain(scratch->ratio, scratch->re[0], lane->gain, frame->bins);
    const float sound = fmaxf(mean_square_gain(lane, VOWELS_HZ, CONSONANTS_HZ),
                              mean_square_gain(lane, CONSONANTS_HZ, AIR_HZ));
    lane->presence = fmaxf(sound, lane->presence_decay * lane->presence);
  } else {
    for (size_t k = 0; k < frame->bins; ++k) {
      lane->gain[k] = 1.0f;
    }
  }
}

static void process(void* state, const TwiddleFrame* frame) {
  Lane* lane = state;
  const TwiddleDenoiseKernel* kernel = lane->kernel;
  const Scratch scratch = scratch_of(lane);
  follow_settings(lane, lane->fade_frames);
  follow_profile(lane);
  find_gains(lane, frame, &scratch);

  float passed = 0.0f;
  float width = 0.0f;
  for (size_t c = 0; c < frame->channels; ++c) {
    kernel->multiply(lane->gain, frame->re[c], scratch.re[c], twiddle_padded(frame->bins));
    kernel->multiply(lane->gain, frame->im[c], scratch.im[c], twiddle_padded(frame->bins));
    float own_width = 0.0f;
    if (noise_of(lane, c)) {
      passed += kernel->passed_noise(lane->gain, noise_of(lane, c), &own_width, frame->bins);
    }
    width = fmaxf(width, own_width);
  }
  TwiddleFrame kept = *frame;
  kept.re = scratch.re;
  kept.im = scratch.im;
  twiddle_focus_run(&lane->focus, &kept, passed, width, scratch.signals);

  const float listen = twiddle_ramp_next(&lane->listen);
  for (size_t c = 0; c < frame->channels; ++c) {
    kernel->blend(frame->re[c], scratch.re[c], lane->floor, listen, frame->bins);
    kernel->blend(frame->im[c], scratch.im[c], lane->floor, listen, frame->bins);
  }
}

const TwiddleLaneOps twiddle_denoise_lane_ops = {create, destroy, start, process};

void twiddle_denoise_lane_gain_curve(const void* state, float* curve) {
  const Lane* lane = state;
  float* gains = lane->shared->scratch;
  for (size_t k = 0; k < lane->layout.bins; ++k) {
    gains[k] = lane->floor[k] + (1.0f - lane->floor[k]) * lane->gain[k];
  }
  twiddle_curve_from_gains(gains, lane->layout.bins, lane->shared->rate, curve);
}

bool twiddle_denoise_lane_noise_curve(const void* state, float* curve) {
  const Lane* lane = state;
  const TwiddleFrame* layout = &lane->layout;
  float* loudest = memset(lane->shared->scratch, 0, layout->bins * sizeof(float));
  bool is_known = false;
  for (size_t c = 0; c < layout->channels; ++c) {
    const float* noise = noise_of(lane, c);
    is_known |= noise != NULL;
    for (size_t k = 0; noise && k < layout->bins; ++k) {
      loudest[k] = noise[k] > loudest[k] ? noise[k] : loudest[k];
    }
  }
  const float scale = twiddle_curve_noise_scale(layout->size, layout->noise_bandwidth, lane->shared->rate);
  twiddle_curve_from_powers(loudest, layout->bins, lane->shared->rate, scale, curve);
  return is_known;
}
