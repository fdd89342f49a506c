#include "dsp/effects/dynamics/dynamics.h"

#include "dsp/effects/dynamics/bands_kernel.h"
#include "dsp/effects/dynamics/cuts_kernel.h"
#include "dsp/effects/dynamics/onset.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/bank.h"
#include "dsp/stream/curve.h"
#include "dsp/stream/ramp.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// A band is measured together with its neighbours up to this many octaves away, from no sharpness to full.
#define WIDEST_FOCUS 0.6f
#define NARROWEST_FOCUS 0.05f

#define NEIGHBOURHOOD_OCTAVES 0.9f // From the edge of the focus
#define NEIGHBOURHOOD_SLOPE 0.25f
#define RANGE_SLOPE_OCTAVES 0.5f // Cuts fade out over this much beyond the low and high limits
#define CHANCE_DB 11.0f          // Two and a half deviations of a power measured once

// A low partial is the body of a note, and may stand out far. A high one that does so is harsh.
#define BODY_HZ 300.0f
#define BODY_NOTE_DB 10.0f
#define HARSH_HZ 3000.0f
#define HARSH_NOTE_DB 2.0f

// A low band is wider than a resonance, and shows only part of its height. A steeper slope makes that up.
#define COARSE_BOOST 4.0f // For each octave of extra width
#define COARSEST_OCTAVES 0.2f

enum {
  MAX_CHANNELS = 2,
  MAIN_LOBE_BINS = 3, ///< Nearer bins hold the same tone, and are no neighbours
};

typedef struct {
  float full_slope; ///< Decibels of cut for each of excess, at full depth
  float cycles;     ///< A band is averaged over this many periods of its bandwidth,
  float longest;    ///< but for at most so many seconds
} Character;

static const Character characters[] = {
    [TWIDDLE_DYNAMICS_TAME] = {.full_slope = 2.4f, .cycles = 14.0f, .longest = 0.35f},
    [TWIDDLE_DYNAMICS_UNMASK] = {.full_slope = 1.5f, .cycles = 4.0f, .longest = 0.03f},
};

typedef struct {
  TwiddleBands bands;
  TwiddleBandLevel levels[TWIDDLE_BANK_MAX_CHANNELS];
  TwiddleBandRow cuts[MAX_CHANNELS];
  TwiddleBandRow power[TWIDDLE_BANK_MAX_CHANNELS]; ///< Of this frame
  TwiddleBandRow work[2];
  TwiddleBandShape shape;
  TwiddleBandShape around;

  // These follow from the settings.
  TwiddleBandMean focus;
  TwiddleBandMean neighbourhood;
  TwiddleBandRow pace;
  TwiddleMargins margins;
  TwiddleCutLaw law;
  float sharpness; ///< That the means were made for
  unsigned edition;

  TwiddleOnset onsets[MAX_CHANNELS];
  float listen;
  float hop_seconds;
  const TwiddleDynamics* owner;
  _Alignas(TWIDDLE_ALIGNMENT) float scratch[];
} Lane;

struct TwiddleDynamics {
  TwiddleBank* bank;
  const TwiddleBandsKernel* bands;
  const TwiddleCutsKernel* cuts;
  TwiddleDynamicsSettings settings;
  unsigned edition; ///< Counts the settings
  TwiddleDynamicsKind kind;
  double rate;
  size_t channels;
};

static float clamp_share(float share) {
  return fminf(fmaxf(share, 0.0f), 1.0f);
}

/// The share of the way that a lag of `seconds` covers in a frame.
static float pace_of(const Lane* lane, float seconds) {
  return 1.0f - expf(-lane->hop_seconds / seconds);
}

static void design_detector(Lane* lane, float sharpness) {
  const TwiddleDynamics* self = lane->owner;
  const Character* character = &characters[self->kind];
  const TwiddleBands* bands = &lane->bands;
  const float focus = WIDEST_FOCUS * powf(NARROWEST_FOCUS / WIDEST_FOCUS, sharpness);
  lane->sharpness = sharpness;
  self->bands->design_mean(bands, (TwiddleBandSpan){.slope = focus}, &lane->focus);
  if (self->kind == TWIDDLE_DYNAMICS_TAME) {
    const float inner = focus + NEIGHBOURHOOD_SLOPE;
    const TwiddleBandSpan span = {inner, inner + NEIGHBOURHOOD_OCTAVES, NEIGHBOURHOOD_SLOPE, MAIN_LOBE_BINS};
    self->bands->design_mean(bands, span, &lane->neighbourhood);
  }
  for (size_t b = 0; b < bands->count; ++b) {
    const float hertz = bands->hertz.at[b] * fmaxf(focus / bands->width.at[b], 1.0f);
    lane->pace.at[b] = pace_of(lane, fminf(character->cycles / hertz, character->longest));
    const float height = clamp_share((bands->octave.at[b] - log2f(BODY_HZ)) / log2f(HARSH_HZ / BODY_HZ));
    lane->margins.note.at[b] = BODY_NOTE_DB + height * (HARSH_NOTE_DB - BODY_NOTE_DB);
    lane->margins.chance.at[b] = CHANCE_DB / sqrtf(fmaxf(hertz * lane->hop_seconds, 1.0f));
  }
}

static void follow_settings(Lane* lane) {
  const TwiddleDynamicsSettings* settings = &lane->owner->settings;
  lane->edition = lane->owner->edition;
  if (lane->sharpness != settings->sharpness) {
    design_detector(lane, settings->sharpness);
  }
  const float slope = settings->depth * characters[lane->owner->kind].full_slope;
  lane->law.max_cut = settings->max_cut;
  lane->law.attack = pace_of(lane, settings->attack);
  lane->law.release = pace_of(lane, settings->release);
  const float low = log2f(settings->low);
  const float high = log2f(settings->high);
  for (size_t b = 0; b < lane->bands.count; ++b) {
    const float octave = lane->bands.octave.at[b];
    const float coarseness =
        fminf(lane->bands.width.at[b], COARSEST_OCTAVES) - 1.0f / TWIDDLE_BANDS_PER_OCTAVE;
    lane->law.slope.at[b] = slope * (1.0f + COARSE_BOOST * fmaxf(coarseness, 0.0f));
    lane->law.range.at[b] = clamp_share(1.0f + fminf(octave - low, high - octave) / RANGE_SLOPE_OCTAVES);
  }
}

static void measure(Lane* lane, const TwiddleFrame* frame) {
  const TwiddleDynamics* self = lane->owner;
  const size_t count = lane->bands.count;
  for (size_t c = 0; c < frame->channels; ++c) {
    self->bands->pool(&lane->bands, frame->re[c], frame->im[c], lane->scratch, &lane->power[c]);
  }
  for (size_t c = 0; c < frame->channels; ++c) {
    if (self->channels == MAX_CHANNELS && c % MAX_CHANNELS == 0) {
      self->cuts->link(count, self->settings.link, &lane->power[c], &lane->power[c + 1]);
    }
    self->bands->take_mean(&lane->bands, &lane->focus, &lane->power[c], lane->work);
    self->cuts->average(count, &lane->pace, lane->work, &lane->levels[c]);
  }
}

static void find_excess(Lane* lane, size_t channel, TwiddleBandRow* excess) {
  const TwiddleDynamics* self = lane->owner;
  const TwiddleBandLevel* level = &lane->levels[channel];
  const size_t count = lane->bands.count;
  if (self->kind == TWIDDLE_DYNAMICS_UNMASK) {
    self->cuts->find_masking(count, &level->mean, &lane->levels[self->channels + channel].mean, excess);
    return;
  }
  self->cuts->describe(count, &level->mean, &lane->shape);
  self->bands->take_mean(&lane->bands, &lane->neighbourhood, &lane->shape.squared, &lane->around.squared);
  self->bands->take_mean(&lane->bands, &lane->neighbourhood, &lane->shape.decibels, &lane->around.decibels);
  self->cuts->find_resonance(count, level, &lane->around, &lane->margins, excess);
}

static void process_frame(void* state, const TwiddleFrame* frame) {
  Lane* lane = state;
  const TwiddleDynamics* self = lane->owner;
  if (lane->edition != self->edition) {
    follow_settings(lane);
  }
  const float fade = lane->hop_seconds / (float)TWIDDLE_FADE_SECONDS;
  lane->listen = clamp_share(lane->listen + (self->settings.listen ? fade : -fade));
  measure(lane, frame);
  for (size_t c = 0; c < self->channels; ++c) {
    TwiddleBandRow* excess = &lane->work[0];
    TwiddleBandRow* gain = &lane->work[1];
    find_excess(lane, c, excess);
    self->cuts->follow(lane->bands.count, &lane->law, excess, &lane->cuts[c]);
    if (self->kind == TWIDDLE_DYNAMICS_TAME) {
      twiddle_onset_lift(&lane->onsets[c], &lane->bands, &lane->power[c], &lane->cuts[c]);
    }
    self->cuts->find_gain(lane->bands.count, &lane->cuts[c], lane->listen, gain);
    self->bands->apply(&lane->bands, gain, lane->scratch, frame->re[c], frame->im[c]);
  }
}

static void* create_lane(void* effect, const TwiddleFrame* layout) {
  const TwiddleDynamics* self = effect;
  const size_t scratch = twiddle_bands_scratch_size(layout->bins);
  Lane* lane = twiddle_alloc(1, sizeof(Lane) + scratch * sizeof(float));
  if (lane) {
    lane->owner = self;
    lane->hop_seconds = (float)((double)layout->hop / self->rate);
    lane->sharpness = NAN;
    twiddle_bands_init(&lane->bands, layout, self->rate);
  }
  return lane;
}

static void start_lane(void* state, const void* previous_state) {
  Lane* lane = state;
  const Lane* previous = previous_state;
  memset(lane->levels, 0, sizeof lane->levels);
  memset(lane->cuts, 0, sizeof lane->cuts);
  memset(lane->onsets, 0, sizeof lane->onsets);
  lane->listen = lane->owner->settings.listen ? 1.0f : 0.0f;
  follow_settings(lane);
  if (!previous) {
    return;
  }
  for (size_t c = 0; c < TWIDDLE_BANK_MAX_CHANNELS; ++c) {
    twiddle_bands_carry(&previous->bands, &previous->levels[c].mean, &lane->bands, &lane->levels[c].mean);
  }
  for (size_t c = 0; c < MAX_CHANNELS; ++c) {
    twiddle_bands_carry(&previous->bands, &previous->cuts[c], &lane->bands, &lane->cuts[c]);
  }
}

TwiddleDynamics* twiddle_dynamics_new(TwiddleDynamicsKind kind, double rate, size_t channels) {
  static const TwiddleLaneOps ops = {create_lane, free, start_lane, process_frame};
  TwiddleDynamics* self = channels <= MAX_CHANNELS ? twiddle_alloc(1, sizeof(TwiddleDynamics)) : NULL;
  if (!self) {
    return NULL;
  }
  const TwiddleIsa isa = twiddle_isa_choose();
  self->bands = TWIDDLE_PICK_KERNEL(twiddle_bands_kernel, isa);
  self->cuts = TWIDDLE_PICK_KERNEL(twiddle_cuts_kernel, isa);
  self->kind = kind;
  self->rate = rate;
  self->channels = channels;
  const TwiddleStftConfig model = {.channels = channels,
                                   .side_channels = kind == TWIDDLE_DYNAMICS_UNMASK ? channels : 0};
  self->bank = twiddle_bank_new_sizes(model, rate, &ops, self);
  if (!self->bank) {
    free(self);
    return NULL;
  }
  return self;
}

void twiddle_dynamics_free(TwiddleDynamics* dynamics) {
  if (dynamics) {
    twiddle_bank_free(dynamics->bank);
    free(dynamics);
  }
}

void twiddle_dynamics_reset(TwiddleDynamics* dynamics) {
  twiddle_bank_reset(dynamics->bank);
}

void twiddle_dynamics_configure(TwiddleDynamics* dynamics, const TwiddleDynamicsSettings* settings) {
  dynamics->settings = *settings;
  ++dynamics->edition;
  twiddle_bank_select(dynamics->bank, twiddle_bank_size_index(settings->size));
}

void twiddle_dynamics_run(TwiddleDynamics* dynamics, const float* const* in, float* const* out,
                          size_t frames) {
  twiddle_bank_run(dynamics->bank, in, out, frames);
}

size_t twiddle_dynamics_latency(const TwiddleDynamics* dynamics) {
  return twiddle_bank_latency(dynamics->bank);
}

size_t twiddle_dynamics_max_latency(const TwiddleDynamics* dynamics) {
  return twiddle_bank_max_latency(dynamics->bank);
}

bool twiddle_dynamics_gain_curve(const TwiddleDynamics* dynamics, float* curve) {
  const Lane* lane = twiddle_bank_heard(dynamics->bank);
  if (!lane) {
    return false;
  }
  TwiddleBandRow gain = {0};
  for (size_t b = 0; b < lane->bands.count; ++b) {
    gain.at[b] = -fmaxf(lane->cuts[0].at[b], lane->cuts[1].at[b]);
  }
  twiddle_bands_draw(&lane->bands, &gain, curve);
  return true;
}

bool twiddle_dynamics_side_curve(const TwiddleDynamics* dynamics, float* curve) {
  const Lane* lane = twiddle_bank_heard(dynamics->bank);
  if (!lane || dynamics->kind != TWIDDLE_DYNAMICS_UNMASK) {
    return false;
  }
  const TwiddleBandLevel* first = &lane->levels[dynamics->channels];
  const TwiddleBandLevel* last = first + dynamics->channels - 1;
  TwiddleBandRow level = {0};
  for (size_t b = 0; b < lane->bands.count; ++b) {
    const float octaves = (float)(TWIDDLE_CURVE_BANDWIDTH_HZ / log(2.0)) * exp2f(-lane->bands.octave.at[b]);
    level.at[b] = twiddle_curve_decibels(0.5f * (first->mean.at[b] + last->mean.at[b]) * octaves);
  }
  twiddle_bands_draw(&lane->bands, &level, curve);
  for (size_t p = (size_t)twiddle_curve_point(0.5 * dynamics->rate) + 1; p < TWIDDLE_CURVE_POINTS; ++p) {
    curve[p] = TWIDDLE_CURVE_FLOOR_DB;
  }
  return true;
}
