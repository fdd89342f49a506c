#include "dsp/effects/freeze/freeze.h"

#include "dsp/effects/freeze/capture.h"
#include "dsp/effects/freeze/voice.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/bank.h"
#include "dsp/stream/curve.h"
#include "dsp/stream/ramp.h"
#include "dsp/stream/sizes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LAYER_GAIN 0.8f // Each new layer turns the older ones down by 2 dB, so their sum stays bounded
#define ONSET 1e-3f     // The input begins with its first sample above -60 dB
#define QUARTER_TURN (1U << 30U)

enum { NEWEST, OLDER, VOICES };

typedef struct {
  TwiddleVoice voices[VOICES];
  TwiddleStage stage;
  const TwiddleFreeze* owner;
  unsigned edition; ///< Of the capture in the newest voice
  float presence;   ///< How far the live gain applies
  float held;
  float live;
  _Alignas(TWIDDLE_ALIGNMENT) float out[];
} Lane;

struct TwiddleFreeze {
  TwiddleSound sound; ///< The last capture
  unsigned edition;   ///< Counts the captures
  TwiddleFreezeSettings settings;
  TwiddleBank* bank;
  TwiddleCapture* capture;
  const TwiddleFreezeKernel* kernel;
  double rate;
  size_t channels;
  uint64_t now;
  uint64_t heard; ///< Samples since the input began
  bool waiting;   ///< For a capture
};

static float approach(float value, float target, float step) {
  return fminf(fmaxf(target, value - step), value + step);
}

/// What still sounds becomes the older voice, at the level it has, and the capture becomes the newest.
static void take_capture(Lane* lane) {
  const TwiddleFreeze* self = lane->owner;
  TwiddleVoice* newest = &lane->voices[NEWEST];
  TwiddleVoice* older = &lane->voices[OLDER];
  const float gain = fminf(fmaxf(newest->gain, older->gain / LAYER_GAIN), 1.0f);
  if (gain > 0.0f) {
    twiddle_voice_copy_sound(older, &older->sound);
    twiddle_voice_copy_sound(newest, &newest->sound);
    twiddle_sound_mix(&older->sound, older->gain / gain, &newest->sound, newest->gain / gain);
    twiddle_voice_prepare(older);
  }
  older->gain = gain;
  newest->gain = 0.0f;
  newest->sound = self->sound;
  // A quarter turn from a note that plays on, a partial neither cancels nor doubles it. Layers of one note
  // would all pile up there, so they go anywhere.
  const bool layered = self->settings.layer && gain > 0.0f;
  for (size_t p = 0; p < newest->sound.count; ++p) {
    newest->sound.partials[p].phase += layered ? twiddle_next_random(&lane->stage.random) : QUARTER_TURN;
  }
  twiddle_voice_prepare(newest);
  lane->edition = self->edition;
}

static void follow_settings(Lane* lane) {
  const TwiddleFreezeSettings* settings = &lane->owner->settings;
  const bool holding = settings->freeze && !lane->owner->waiting;
  const float step = lane->stage.hop_seconds / (holding ? settings->fade_in : settings->fade_out);
  TwiddleVoice* newest = &lane->voices[NEWEST];
  TwiddleVoice* older = &lane->voices[OLDER];
  const bool layered = holding && settings->layer && older->gain > 0.0f;
  newest->gain = approach(newest->gain, holding ? 1.0f : 0.0f, step);
  older->gain = approach(older->gain, layered ? LAYER_GAIN : 0.0f, step);
  lane->presence = approach(lane->presence, holding ? 1.0f : 0.0f, step);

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
  if (lane->edition != lane->owner->edition) {
    take_capture(lane);
  }
  follow_settings(lane);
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
    twiddle_voice_destroy(&lane->voices[v]);
  }
  free(lane);
}

static void* create_lane(void* effect, const TwiddleFrame* layout) {
  const TwiddleFreeze* self = effect;
  const size_t row = TWIDDLE_LOBE_BINS + twiddle_padded(layout->bins) + TWIDDLE_LOBE_BINS;
  Lane* lane = twiddle_alloc(1, sizeof(Lane) + 2 * self->channels * row * sizeof(float));
  if (!lane) {
    return NULL;
  }
  lane->owner = self;
  lane->stage = (TwiddleStage){.kernel = self->kernel,
                               .channels = self->channels,
                               .hop_seconds = (float)((double)layout->hop / self->rate)};
  for (size_t c = 0; c < self->channels; ++c) {
    float* re = lane->out + 2 * c * row + TWIDDLE_LOBE_BINS;
    lane->stage.out[c] = (TwiddleBins){re, re + row};
  }
  if (!twiddle_voice_init(&lane->voices[NEWEST], layout->size) ||
      !twiddle_voice_init(&lane->voices[OLDER], layout->size)) {
    destroy_lane(lane);
    return NULL;
  }
  return lane;
}

static void start_lane(void* state, const void* previous_state) {
  Lane* lane = state;
  const Lane* previous = previous_state;
  const TwiddleFreeze* self = lane->owner;
  lane->edition = previous ? previous->edition : self->edition;
  lane->presence = previous ? previous->presence : 0.0f;
  lane->held = self->settings.held;
  lane->live = self->settings.live;
  lane->stage.blur = self->settings.blur;
  lane->stage.random = previous ? ~previous->stage.random : 0;
  lane->stage.middle = (uint32_t)(self->now - lane->voices->size / 2);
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
    twiddle_voice_prepare(voice);
  }
}

TwiddleFreeze* twiddle_freeze_new(double rate, size_t channels) {
  static const TwiddleLaneOps ops = {create_lane, destroy_lane, start_lane, process_frame};
  TwiddleFreeze* self = channels <= TWIDDLE_SOUND_CHANNELS ? twiddle_alloc(1, sizeof(TwiddleFreeze)) : NULL;
  if (!self) {
    return NULL;
  }
  const TwiddleIsa isa = twiddle_isa_choose();
  self->kernel = TWIDDLE_PICK_KERNEL(twiddle_freeze_kernel, isa);
  self->rate = rate;
  self->channels = channels;
  self->capture = twiddle_capture_new(rate, channels, self->kernel);
  self->bank = twiddle_bank_new_sizes((TwiddleStftConfig){.channels = channels}, rate, &ops, self);
  if (!self->capture || !self->bank) {
    twiddle_freeze_free(self);
    return NULL;
  }
  return self;
}

void twiddle_freeze_free(TwiddleFreeze* freeze) {
  if (freeze) {
    twiddle_bank_free(freeze->bank);
    twiddle_capture_free(freeze->capture);
    free(freeze);
  }
}

void twiddle_freeze_reset(TwiddleFreeze* freeze) {
  twiddle_bank_reset(freeze->bank);
  twiddle_capture_reset(freeze->capture);
  freeze->now = freeze->heard = 0;
  freeze->waiting = freeze->settings.freeze;
}

void twiddle_freeze_configure(TwiddleFreeze* freeze, const TwiddleFreezeSettings* settings) {
  freeze->waiting = settings->freeze && (freeze->waiting || !freeze->settings.freeze);
  freeze->settings = *settings;
  twiddle_bank_select(freeze->bank, twiddle_bank_size_index(settings->size));
}

/// The samples before the first that is not silence.
static size_t leading_silence(const float* const* in, size_t channels, size_t frames) {
  size_t n = 0;
  while (n < frames && fabsf(in[0][n]) < ONSET && fabsf(in[channels - 1][n]) < ONSET) {
    ++n;
  }
  return n;
}

void twiddle_freeze_run(TwiddleFreeze* freeze, const float* const* in, float* const* out, size_t frames) {
  const size_t size_index = twiddle_bank_size_index(freeze->settings.size);
  const size_t length = twiddle_capture_length(freeze->capture, size_index);
  const size_t last = freeze->channels - 1;
  for (size_t done = 0, count = 0; done < frames; done += count) {
    if (freeze->waiting && freeze->heard >= length) {
      twiddle_capture_take(freeze->capture, size_index, (uint32_t)freeze->now, &freeze->sound);
      ++freeze->edition;
      freeze->waiting = false;
    }
    const float* from[] = {in[0] + done, in[last] + done};
    float* to[] = {out[0] + done, out[last] + done};
    count = twiddle_min_size(frames - done, freeze->waiting ? length - (size_t)freeze->heard : length);
    freeze->heard += count - (freeze->heard ? 0 : leading_silence(from, freeze->channels, count));
    twiddle_capture_write(freeze->capture, from, count);
    twiddle_bank_run(freeze->bank, from, to, count);
    freeze->now += count;
  }
}

size_t twiddle_freeze_latency(const TwiddleFreeze* freeze) {
  return twiddle_bank_latency(freeze->bank);
}

size_t twiddle_freeze_max_latency(const TwiddleFreeze* freeze) {
  return twiddle_bank_max_latency(freeze->bank);
}

bool twiddle_freeze_curve(const TwiddleFreeze* freeze, float* curve) {
  const Lane* lane = twiddle_bank_heard(freeze->bank);
  if (!lane || lane->voices[NEWEST].gain + lane->voices[OLDER].gain == 0.0f) {
    return false;
  }
  memset(curve, 0, TWIDDLE_CURVE_POINTS * sizeof(float));
  for (size_t v = 0; v < VOICES; ++v) {
    const float gain = lane->voices[v].gain * lane->held;
    if (gain > 0.0f) {
      twiddle_sound_draw(&lane->voices[v].sound, freeze->rate, gain * gain / (float)freeze->channels, curve);
    }
  }
  for (size_t p = 0; p < TWIDDLE_CURVE_POINTS; ++p) {
    curve[p] = twiddle_curve_decibels(curve[p]);
  }
  return true;
}
