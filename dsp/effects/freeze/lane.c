#include "dsp/effects/freeze/lane.h"

#include "dsp/effects/freeze/voice.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/curve.h"
#include "dsp/stream/ramp.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LAYER_GAIN 0.8f // Each new layer turns the older ones down by 2 dB, so their sum stays bounded
#define QUARTER_TURN (1U << 30U)

enum { NEWEST, OLDER, VOICES };

typedef enum {
  MIX_OLDER,
  PRUNE_OLDER,
  TUNE_OLDER,
  SHAPE_OLDER,
  TUNE_NEWEST,
  SHAPE_NEWEST,
  PREPARED
} Preparation;

typedef struct TwiddleFreezeLane {
  TwiddleVoice pairs[2][VOICES];
  TwiddleVoice* voices; ///< The pair that is heard
  TwiddleVoice* next;   ///< The other, in which a capture is prepared
  Preparation preparation;
  TwiddleStage stage;
  size_t hop;
  const TwiddleFreezeShared* shared;
  unsigned captures; ///< As last seen
  unsigned recalls;
  unsigned frames_owed; ///< For which the fades stood still. They make that up at twice their pace.
  float presence;       ///< How far the live gain applies
  float held;
  float live;
  _Alignas(TWIDDLE_ALIGNMENT) float out[];
} Lane;

static float approach(float value, float target, float step) {
  return fminf(fmaxf(target, value - step), value + step);
}

/// What still sounds becomes the older voice, at the level it has.
static void mix_older(Lane* lane) {
  const TwiddleVoice* newest = &lane->voices[NEWEST];
  const TwiddleVoice* older = &lane->voices[OLDER];
  TwiddleVoice* merged = &lane->next[OLDER];
  merged->gain = fminf(fmaxf(newest->gain, older->gain / LAYER_GAIN), 1.0f);
  if (merged->gain > 0.0f) {
    TwiddleSound* scratch = &lane->next[NEWEST].sound;
    twiddle_voice_copy_sound(older, &merged->sound);
    twiddle_voice_copy_sound(newest, scratch);
    twiddle_sound_mix(&merged->sound, older->gain / merged->gain, scratch, newest->gain / merged->gain);
  } else {
    twiddle_sound_clear(&merged->sound);
  }
}

static void tune_newest(Lane* lane) {
  TwiddleVoice* newest = &lane->next[NEWEST];
  newest->gain = 0.0f;
  twiddle_sound_copy(&newest->sound, &lane->shared->captured);
  // A quarter turn from a note that plays on, a partial neither cancels nor doubles it. Layers of one note
  // would all pile up there, so they go anywhere.
  const bool layered = lane->shared->settings.layer && lane->next[OLDER].gain > 0.0f;
  for (size_t p = 0; p < newest->sound.count; ++p) {
    newest->sound.partials[p].phase += layered ? twiddle_next_random(&lane->stage.random) : QUARTER_TURN;
  }
  twiddle_voice_tune(newest);
}

bool twiddle_freeze_lane_prepare(Lane* lane) {
  TwiddleVoice* older = &lane->next[OLDER];
  switch (lane->preparation) {
  case MIX_OLDER:
    mix_older(lane);
    break;
  case PRUNE_OLDER:
    twiddle_sound_prune(&older->sound);
    break;
  case TUNE_OLDER:
    twiddle_voice_tune(older);
    break;
  case SHAPE_OLDER:
    twiddle_voice_shape_noise(older, lane->stage.blur);
    break;
  case TUNE_NEWEST:
    tune_newest(lane);
    break;
  case SHAPE_NEWEST:
    twiddle_voice_shape_noise(&lane->next[NEWEST], lane->stage.blur);
    break;
  case PREPARED:
    return false;
  }
  const bool skips_older = lane->preparation == MIX_OLDER && older->gain == 0.0f;
  lane->preparation = skips_older ? TUNE_NEWEST : lane->preparation + 1;
  return true;
}

bool twiddle_freeze_lane_has_frame_in(const Lane* lane, size_t samples) {
  const uint32_t last_frame = lane->stage.middle + (uint32_t)(lane->voices->size / 2);
  const size_t age = (uint32_t)lane->shared->now - last_frame;
  return lane->hop >= 4 * samples && age + samples >= lane->hop;
}

void twiddle_freeze_lane_unprepare(Lane* lane) {
  lane->preparation = MIX_OLDER;
}

const TwiddleSound* twiddle_freeze_lane_merged(const Lane* lane) {
  return lane->next[OLDER].gain > 0.0f ? &lane->next[OLDER].sound : NULL;
}

bool twiddle_freeze_lane_has_one_layer(const Lane* lane) {
  return lane->captures == lane->shared->captures && lane->recalls == lane->shared->recalls &&
         lane->voices[OLDER].gain == 0.0f;
}

static void take_capture(Lane* lane) {
  while (twiddle_freeze_lane_prepare(lane)) {
  }
  TwiddleVoice* retired = lane->voices;
  lane->voices = lane->next;
  lane->next = retired;
  lane->preparation = MIX_OLDER;
  lane->captures = lane->shared->captures;
}

/// Starts at the full level, as if the hold had never paused. The window of the first frame fades it in.
static void recall(Lane* lane) {
  const TwiddleFreezeShared* shared = lane->shared;
  for (size_t v = 0; v < shared->held.count; ++v) {
    twiddle_sound_copy(&lane->voices[v].sound, &shared->held.sounds[v]);
    twiddle_voice_tune(&lane->voices[v]);
    lane->voices[v].gain = v == NEWEST ? 1.0f : shared->settings.layer ? LAYER_GAIN : 0.0f;
  }
  lane->presence = 1.0f;
  lane->recalls = shared->recalls;
}

static bool is_silent(const Lane* lane) {
  return lane->voices[NEWEST].gain + lane->voices[OLDER].gain == 0.0f;
}

static void move_fades(Lane* lane, bool holding, float seconds) {
  const float step = lane->stage.hop_seconds / seconds * (lane->frames_owed ? 2.0f : 1.0f);
  lane->frames_owed -= lane->frames_owed > 0;
  TwiddleVoice* newest = &lane->voices[NEWEST];
  TwiddleVoice* older = &lane->voices[OLDER];
  const bool layered = holding && lane->shared->settings.layer && older->gain > 0.0f;
  newest->gain = approach(newest->gain, holding ? 1.0f : 0.0f, step);
  older->gain = approach(older->gain, layered ? LAYER_GAIN : 0.0f, step);
  lane->presence = approach(lane->presence, holding ? 1.0f : 0.0f, step);
}

static void follow_phase(Lane* lane) {
  const TwiddleFreezeShared* shared = lane->shared;
  if (lane->captures != shared->captures) {
    take_capture(lane);
  }
  if (shared->phase != TWIDDLE_FREEZE_HOLDING) {
    lane->recalls = shared->recalls;
  }
  if (shared->phase == TWIDDLE_FREEZE_CAPTURING) {
    ++lane->frames_owed;
  } else if (shared->phase == TWIDDLE_FREEZE_RELEASED) {
    move_fades(lane, false, shared->settings.fade_out);
  } else if (lane->recalls == shared->recalls) {
    move_fades(lane, true, shared->settings.fade_in);
  } else if (is_silent(lane)) {
    recall(lane);
  } else {
    move_fades(lane, false, (float)TWIDDLE_FADE_SECONDS);
  }
}

static void follow_levels(Lane* lane) {
  const TwiddleFreezeSettings* settings = &lane->shared->settings;
  const float quick = lane->stage.hop_seconds / (float)TWIDDLE_FADE_SECONDS;
  lane->held = approach(lane->held, settings->held, quick);
  lane->live = approach(lane->live, settings->live, quick);
  lane->stage.blur = approach(lane->stage.blur, settings->blur, quick);
}

/// What a partial spills below 0 Hz or above half the rate comes back mirrored, with `im` negated.
static void fold_ends(float* bins, size_t last, float sign) {
  for (size_t k = 0; k <= TWIDDLE_LOBE_BINS / 2; ++k) {
    bins[k] += sign * *(bins - k);
    bins[last - k] += sign * bins[last + k];
  }
  memset(bins - TWIDDLE_LOBE_BINS, 0, TWIDDLE_LOBE_BINS * sizeof(float));
  memset(bins + last + 1, 0, TWIDDLE_LOBE_BINS * sizeof(float));
}

static void process_frame(void* state, const TwiddleFrame* frame) {
  Lane* lane = state;
  TwiddleStage* stage = &lane->stage;
  stage->middle += (uint32_t)frame->hop;
  follow_phase(lane);
  follow_levels(lane);
  if (lane->presence == 0.0f && lane->voices[OLDER].gain == 0.0f) {
    return;
  }
  for (size_t v = 0; v < VOICES; ++v) {
    twiddle_voice_play(&lane->voices[v], stage, lane->held);
  }
  const float live = 1.0f + lane->presence * (lane->live - 1.0f);
  for (size_t c = 0; c < frame->channels; ++c) {
    fold_ends(stage->out[c].re, frame->bins - 1, 1.0f);
    fold_ends(stage->out[c].im, frame->bins - 1, -1.0f);
    stage->kernel->blend(frame->re[c], live, stage->out[c].re, frame->bins);
    stage->kernel->blend(frame->im[c], live, stage->out[c].im, frame->bins);
  }
}

static void destroy_lane(void* state) {
  Lane* lane = state;
  for (size_t v = 0; v < VOICES; ++v) {
    twiddle_voice_destroy(&lane->pairs[0][v]);
    twiddle_voice_destroy(&lane->pairs[1][v]);
  }
  free(lane);
}

static void* create_lane(void* effect, const TwiddleFrame* layout) {
  const TwiddleFreezeShared* shared = effect;
  const size_t row = TWIDDLE_LOBE_BINS + twiddle_padded(layout->bins) + TWIDDLE_LOBE_BINS;
  Lane* lane = twiddle_alloc(1, sizeof(Lane) + 2 * shared->channels * row * sizeof(float));
  if (!lane) {
    return NULL;
  }
  lane->shared = shared;
  lane->hop = layout->hop;
  lane->voices = lane->pairs[0];
  lane->next = lane->pairs[1];
  lane->stage = (TwiddleStage){.kernel = shared->kernel,
                               .channels = shared->channels,
                               .hop_seconds = (float)((double)layout->hop / shared->rate)};
  for (size_t c = 0; c < shared->channels; ++c) {
    float* re = lane->out + 2 * c * row + TWIDDLE_LOBE_BINS;
    lane->stage.out[c] = (TwiddleBins){re, re + row};
  }
  for (size_t v = 0; v < 2 * VOICES; ++v) {
    if (!twiddle_voice_init(&lane->pairs[v / VOICES][v % VOICES], layout->size)) {
      destroy_lane(lane);
      return NULL;
    }
  }
  return lane;
}

static void start_lane(void* state, const void* previous_state) {
  Lane* lane = state;
  const Lane* previous = previous_state;
  const TwiddleFreezeShared* shared = lane->shared;
  lane->captures = previous ? previous->captures : shared->captures;
  lane->recalls = previous ? previous->recalls : shared->recalls - 1; // After a reset, a hold goes on.
  lane->preparation = MIX_OLDER;
  lane->frames_owed = 0;
  lane->presence = previous ? previous->presence : 0.0f;
  lane->held = shared->settings.held;
  lane->live = shared->settings.live;
  lane->stage.blur = shared->settings.blur;
  lane->stage.random = previous ? ~previous->stage.random : 0;
  lane->stage.middle = (uint32_t)(shared->now - lane->voices->size / 2);
  // The sound is delayed by the new latency. Without a shift, the two lanes could cancel in their fade.
  const uint32_t shift = previous ? (uint32_t)(lane->voices->size - previous->voices->size) : 0;
  for (size_t v = 0; v < VOICES; ++v) {
    TwiddleVoice* voice = &lane->voices[v];
    twiddle_sound_clear(&voice->sound);
    voice->gain = 0.0f;
    if (previous) {
      twiddle_voice_copy_sound(&previous->voices[v], &voice->sound);
      voice->gain = previous->voices[v].gain;
    }
    for (size_t p = 0; p < voice->sound.count; ++p) {
      voice->sound.partials[p].phase += voice->sound.partials[p].step * shift;
    }
    twiddle_voice_tune(voice);
  }
}

const TwiddleLaneOps twiddle_freeze_lane_ops = {create_lane, destroy_lane, start_lane, process_frame};

bool twiddle_freeze_lane_curve(const Lane* lane, float* curve) {
  if (is_silent(lane)) {
    return false;
  }
  memset(curve, 0, TWIDDLE_CURVE_POINTS * sizeof(float));
  for (size_t v = 0; v < VOICES; ++v) {
    const float gain = lane->voices[v].gain * lane->held;
    if (gain > 0.0f) {
      twiddle_sound_draw(&lane->voices[v].sound, lane->shared->rate,
                         gain * gain / (float)lane->shared->channels, curve);
    }
  }
  for (size_t p = 0; p < TWIDDLE_CURVE_POINTS; ++p) {
    curve[p] = twiddle_curve_decibels(curve[p]);
  }
  return true;
}
