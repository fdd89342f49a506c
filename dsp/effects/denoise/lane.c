#include "dsp/effects/denoise/lane.h"

#include "dsp/effects/denoise/focus.h"
#include "dsp/effects/denoise/live_focus.h"
#include "dsp/effects/denoise/spectrum.h"
#include "dsp/effects/denoise/suppressor.h"
#include "dsp/effects/denoise/tuning.h"
#include "dsp/stream/curve.h"
#include "dsp/stream/extremes.h"
#include "dsp/stream/offset.h"
#include "dsp/stream/stft_internal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define WIDEST_FOCUSED_BIN_HZ 70.0f // A frame under 14 ms is short enough as it is
#define LEAST_STRENGTH 0.12f        // Below this, focus would change too little to be worth its transforms

enum { CHANNELS = TWIDDLE_DENOISE_CHANNELS };

typedef struct {
  const TwiddleDenoiseShared* shared;
  const TwiddleDenoiseKernel* kernel;
  TwiddleFrame layout;
  TwiddleProfileView* view;
  TwiddleNoiseSpectrum* spectra[CHANNELS];
  TwiddleSuppressor* suppressors[CHANNELS]; ///< While the channels are linked, the first serves both.
  TwiddleLiveFocus* live_focus;             ///< In place of the focus, if only the end of a frame is played
  TwiddleFocus focus;
  TwiddleOffset offset;
  bool is_apart;
  unsigned seeding;

  size_t fade_frames;
  TwiddleRamp listen;
  TwiddleRamp sensitivity;
  TwiddleRamp depths[3]; ///< Of the floor, as in TwiddleFloor
  float* margin;         ///< One over the factor by which the noise is taken to be louder than estimated
  _Alignas(TWIDDLE_ALIGNMENT) float floor[];
} Lane;

static void destroy(void* state) {
  Lane* lane = state;
  for (size_t c = 0; c < CHANNELS; ++c) {
    twiddle_suppressor_free(lane->suppressors[c]);
    free(lane->spectra[c]);
  }
  twiddle_live_focus_free(lane->live_focus);
  twiddle_profile_view_free(lane->view);
  free(lane);
}

static void fill_margin(Lane* lane) {
  const float flat_db = MARGIN_DB + (lane->live_focus ? LIVE_MARGIN_DB : 0.0f);
  for (size_t k = 0; k < twiddle_padded(lane->layout.bins); ++k) {
    const float hertz = twiddle_denoise_bin_hertz(lane->shared, &lane->layout, k);
    const float margin_db = flat_db + RUMBLE_MARGIN_DB / (1.0f + hertz * hertz / (RUMBLE_HZ * RUMBLE_HZ)) +
                            HIGH_MARGIN_DB * hertz / (hertz + TWIDDLE_DENOISE_HIGHS_HZ);
    lane->margin[k] = exp2f(-TWIDDLE_LOG2_PER_DB * margin_db);
  }
}

static void* create(void* effect, const TwiddleFrame* layout) {
  const TwiddleDenoiseShared* shared = effect;
  const size_t stride = twiddle_padded(layout->bins);
  Lane* lane = twiddle_alloc(1, sizeof(Lane) + 2 * stride * sizeof(float));
  if (!lane) {
    return NULL;
  }
  const bool is_live = twiddle_denoise_is_live(layout);
  lane->shared = shared;
  lane->kernel = twiddle_denoise_pick_kernel();
  lane->layout = *layout;
  lane->view = twiddle_profile_view_new(shared->profile, layout);
  lane->live_focus = is_live ? twiddle_live_focus_new(layout) : NULL;
  bool whole = lane->view && (!is_live || lane->live_focus);
  for (size_t c = 0; whole && c < layout->channels; ++c) {
    lane->spectra[c] = twiddle_noise_spectrum_new(shared, layout, c);
    lane->suppressors[c] = twiddle_suppressor_new(shared, layout);
    whole = lane->spectra[c] && lane->suppressors[c];
  }
  if (!whole) {
    destroy(lane);
    return NULL;
  }
  lane->margin = lane->floor + stride;
  fill_margin(lane);
  twiddle_focus_init(&lane->focus, layout);
  twiddle_offset_init(&lane->offset, layout, shared->rate);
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
    const TwiddleFloor shape = {twiddle_denoise_bin_hertz(lane->shared, &lane->layout, 1),
                                twiddle_ramp_next(&lane->depths[0]), twiddle_ramp_next(&lane->depths[1]),
                                twiddle_ramp_next(&lane->depths[2])};
    lane->kernel->floor(&shape, lane->floor, lane->layout.bins);
  }
}

static void start_spectra(Lane* lane, const Lane* previous) {
  lane->seeding = lane->shared->seeding;
  for (size_t c = 0; c < lane->layout.channels; ++c) {
    twiddle_noise_spectrum_start(lane->spectra[c], lane->view, previous ? previous->spectra[c] : NULL);
  }
}

static void start(void* state, const void* previous_state) {
  Lane* lane = state;
  const Lane* previous = previous_state;
  follow_settings(lane, 0);
  start_spectra(lane, previous && previous->seeding == lane->shared->seeding ? previous : NULL);
  twiddle_offset_start(&lane->offset, previous ? &previous->offset : NULL);
  twiddle_suppressor_start(lane->suppressors[0], NULL);
  lane->is_apart = false;
}

/// Some of a frame's channels, which get the same gains.
typedef struct {
  const TwiddleFrame* whole;
  size_t first;
  TwiddleFrame frame;
  TwiddleNoiseSpectrum* const* spectra;
  TwiddleSuppressor* suppressor;
  float sensitivity;
  float listen;
} Group;

/// Writes the mean of the sounding channels' power over their noise. Returns false if there is none to tell.
static bool measure_ratio(const Lane* lane, const Group* group, const TwiddleDenoiseScratch* scratch) {
  const TwiddleFrame* frame = &group->frame;
  const float* powers[CHANNELS] = {NULL};
  size_t sounding = 0;
  for (size_t c = 0; c < frame->channels; ++c) {
    float* power = c == 0 ? scratch->ratio : scratch->re[c]; // In place, to spare the cache
    const float highest = lane->kernel->power(frame->re[c], frame->im[c], power, frame->bins);
    twiddle_noise_spectrum_run(group->spectra[c], power, twiddle_suppressor_gains(group->suppressor),
                               scratch->signals[0]);
    powers[c] =
        highest > TWIDDLE_SILENT_POWER && twiddle_noise_spectrum_get(group->spectra[c]) ? power : NULL;
    sounding += powers[c] != NULL;
  }
  const float scale = group->sensitivity * twiddle_suppressor_caution(group->suppressor);
  const float* sum = NULL;
  for (size_t c = 0; c < frame->channels; ++c) {
    if (powers[c]) {
      lane->kernel->add_ratio(powers[c], twiddle_noise_spectrum_get(group->spectra[c]), lane->margin,
                              scale / (float)sounding, sum, scratch->ratio, frame->bins);
      sum = scratch->ratio;
    }
  }
  return sounding > 0;
}

/// Writes the power of the noise that the gains let through in each channel. Returns the share of it that
/// focus can tell from sound.
static float find_passed_noise(const Lane* lane, const Group* group, const float* gains, float* passed) {
  const float bin_width = twiddle_denoise_bin_hertz(lane->shared, &lane->layout, 1);
  float width = 0.0f;
  for (size_t c = 0; bin_width <= WIDEST_FOCUSED_BIN_HZ && c < group->frame.channels; ++c) {
    const float* noise = twiddle_noise_spectrum_get(group->spectra[c]);
    float bins = 0.0f;
    passed[c] = TWIDDLE_LEAST_POWER;
    passed[c] += noise ? lane->kernel->passed_noise(gains, noise, &bins, lane->layout.bins) : 0.0f;
    width = fmaxf(width, bins * bin_width);
  }
  // A narrow band's energy wavers too slowly for a short stretch to tell anything.
  return FOCUS_STRENGTH * width / (width + FOCUS_WIDTH_HZ);
}

/// Plays what the gains keep above the floor through the focus. Returns false if that has nothing to do.
static bool play_focused(const Lane* lane, const Group* group, const float* gains,
                         const TwiddleDenoiseScratch* scratch) {
  const TwiddleFrame* frame = &group->frame;
  float* above_floor = scratch->ratio;
  float passed[CHANNELS] = {0.0f};
  lane->kernel->above_floor(gains, lane->floor, above_floor, frame->bins);
  const float strength = find_passed_noise(lane, group, above_floor, passed);
  if (strength < LEAST_STRENGTH) {
    return false;
  }
  for (size_t c = 0; c < frame->channels; ++c) {
    lane->kernel->arrays->multiply(scratch->re[0], above_floor, frame->re[c], twiddle_padded(frame->bins));
    lane->kernel->arrays->multiply(scratch->im[0], above_floor, frame->im[c], twiddle_padded(frame->bins));
    twiddle_real_fft_inverse(frame->fft, scratch->re[0], scratch->im[0], scratch->signals[c]);
  }
  twiddle_focus_run(&lane->focus, scratch->signals, frame->channels, passed, strength,
                    1.0f - 2.0f * group->listen);
  for (size_t c = 0; c < frame->channels; ++c) {
    twiddle_stft_add(group->whole, group->first + c, scratch->signals[c]);
  }
  return true;
}

/// The share of what the gains keep above the floor that stays in the spectrum.
static float focus(const Lane* lane, const Group* group, const float* gains,
                   const TwiddleDenoiseScratch* scratch) {
  if (!lane->live_focus) {
    return play_focused(lane, group, gains, scratch) ? 0.0f : 1.0f;
  }
  float passed[CHANNELS] = {0.0f};
  const float strength = find_passed_noise(lane, group, gains, passed);
  return strength < LEAST_STRENGTH
             ? 1.0f
             : twiddle_live_focus_run(lane->live_focus, &group->frame, gains, passed, strength, scratch);
}

static void treat(const Lane* lane, const Group* group) {
  const TwiddleFrame* frame = &group->frame;
  const TwiddleDenoiseScratch scratch = twiddle_denoise_scratch(lane->shared, frame);
  const bool has_ratio = measure_ratio(lane, group, &scratch);
  twiddle_suppressor_run(group->suppressor, has_ratio ? scratch.ratio : NULL);
  const float* gains = twiddle_suppressor_gains(group->suppressor);
  const float share = has_ratio ? focus(lane, group, gains, &scratch) : 1.0f;
  for (size_t c = 0; c < frame->channels; ++c) {
    lane->kernel->apply(gains, share, lane->floor, group->listen, frame->re[c], frame->im[c], frame->bins);
  }
}

static void process(void* state, const TwiddleFrame* frame) {
  Lane* lane = state;
  follow_settings(lane, lane->fade_frames);
  if (lane->seeding != lane->shared->seeding) {
    start_spectra(lane, NULL);
  }
  if (lane->shared->is_apart && !lane->is_apart) {
    twiddle_suppressor_start(lane->suppressors[1], lane->suppressors[0]);
  }
  lane->is_apart = lane->shared->is_apart;

  twiddle_offset_remove(&lane->offset, frame);
  Group group = {.whole = frame,
                 .frame = *frame,
                 .sensitivity = twiddle_ramp_next(&lane->sensitivity),
                 .listen = twiddle_ramp_next(&lane->listen)};
  group.frame.channels = lane->is_apart ? 1 : frame->channels;
  for (size_t c = 0; c < frame->channels; c += group.frame.channels) {
    group.first = c;
    group.frame.re = frame->re + c;
    group.frame.im = frame->im + c;
    group.frame.samples = frame->samples + c;
    group.spectra = lane->spectra + c;
    group.suppressor = lane->suppressors[c];
    treat(lane, &group);
  }
  const float kept = twiddle_noise_spectrum_get(lane->spectra[0]) ? lane->floor[0] : 1.0f;
  twiddle_offset_restore(&lane->offset, frame, kept + group.listen * (1.0f - 2.0f * kept));
}

const TwiddleLaneOps twiddle_denoise_lane_ops = {create, destroy, start, process};

void twiddle_denoise_lane_gain_curve(const void* state, float* curve) {
  const Lane* lane = state;
  const float* left = twiddle_suppressor_gains(lane->suppressors[0]);
  const float* right = twiddle_suppressor_gains(lane->suppressors[lane->is_apart]);
  float* gains = lane->shared->scratch;
  for (size_t k = 0; k < lane->layout.bins; ++k) {
    gains[k] = lane->floor[k] + (1.0f - lane->floor[k]) * twiddle_greater(left[k], right[k]);
  }
  twiddle_curve_from_gains(gains, lane->layout.bins, lane->shared->rate, curve);
}

bool twiddle_denoise_lane_noise_curve(const void* state, float* curve) {
  const Lane* lane = state;
  const TwiddleFrame* layout = &lane->layout;
  float* loudest = memset(lane->shared->scratch, 0, layout->bins * sizeof(float));
  bool is_known = false;
  for (size_t c = 0; c < layout->channels; ++c) {
    const float* noise = twiddle_noise_spectrum_get(lane->spectra[c]);
    is_known |= noise != NULL;
    for (size_t k = 0; noise && k < layout->bins; ++k) {
      loudest[k] = twiddle_greater(noise[k], loudest[k]);
    }
  }
  const float scale = twiddle_curve_noise_scale(layout->size, layout->noise_bandwidth, lane->shared->rate);
  twiddle_curve_from_powers(loudest, layout->bins, lane->shared->rate, scale, curve);
  return is_known;
}
