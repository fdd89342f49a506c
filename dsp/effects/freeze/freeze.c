#include "dsp/effects/freeze/freeze.h"

#include "dsp/effects/freeze/capture.h"
#include "dsp/effects/freeze/lane.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/sizes.h"

#include <math.h>
#include <stdlib.h>

#define ONSET 1e-3f // The input begins with its first sample above -60 dB

// A host may restore the state and run a few blocks before it sets the controls, `freeze` among them.
#define RECALL_SECONDS 0.25

struct TwiddleFreeze {
  TwiddleFreezeShared shared;
  TwiddleBank* bank;
  TwiddleCapture* capture;
  unsigned edition;   ///< Counts the changes of `shared.held`
  uint64_t heard;     ///< Samples since the input began
  size_t step_length; ///< Samples between the steps of a capture
  size_t until_step;
  size_t recall_time; ///< Samples for which a recalled sound still waits for `freeze`
};

TwiddleFreeze* twiddle_freeze_new(double rate, size_t channels) {
  TwiddleFreeze* self = channels <= TWIDDLE_SOUND_CHANNELS ? twiddle_alloc(1, sizeof(TwiddleFreeze)) : NULL;
  if (!self) {
    return NULL;
  }
  TwiddleFreezeShared* shared = &self->shared;
  shared->kernel = TWIDDLE_PICK_KERNEL(twiddle_freeze_kernel, twiddle_isa_choose());
  shared->rate = rate;
  shared->channels = channels;
  self->step_length = twiddle_min_size(twiddle_scaled_size(TWIDDLE_CAPTURE_STEP, rate), TWIDDLE_CAPTURE_STEP);
  self->capture = twiddle_capture_new(rate, channels, shared->kernel);
  self->bank = twiddle_bank_new_sizes((TwiddleStftConfig){.channels = channels}, rate,
                                      &twiddle_freeze_lane_ops, shared);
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
  freeze->shared.now = freeze->heard = 0;
  freeze->shared.phase = TWIDDLE_FREEZE_RELEASED;
}

static void keep_layers(TwiddleFreeze* freeze, size_t count) {
  if (freeze->shared.held.count > count) {
    freeze->shared.held.count = count;
    ++freeze->edition;
  }
}

static void drop_unless_recalled(TwiddleFreeze* freeze) {
  keep_layers(freeze, freeze->recall_time ? TWIDDLE_HELD_LAYERS : 0);
}

void twiddle_freeze_configure(TwiddleFreeze* freeze, const TwiddleFreezeSettings* settings) {
  freeze->shared.settings = *settings;
  twiddle_bank_select(freeze->bank, twiddle_bank_size_index(settings->size));
  if (!settings->freeze) {
    freeze->shared.phase = TWIDDLE_FREEZE_RELEASED;
    drop_unless_recalled(freeze);
  }
}

/// The samples before the first that is not silence.
static size_t leading_silence(const float* const* in, size_t channels, size_t frames) {
  size_t n = 0;
  while (n < frames && fabsf(in[0][n]) < ONSET && fabsf(in[channels - 1][n]) < ONSET) {
    ++n;
  }
  return n;
}

static void begin_hold(TwiddleFreeze* freeze, const TwiddleFreezeLane* lane) {
  TwiddleFreezeShared* shared = &freeze->shared;
  const TwiddleSound* older = shared->settings.layer ? twiddle_freeze_lane_merged(lane) : NULL;
  twiddle_sound_copy(&shared->held.sounds[0], &shared->captured);
  if (older) {
    twiddle_sound_copy(&shared->held.sounds[1], older);
  }
  shared->held.count = older ? 2 : 1;
  shared->phase = TWIDDLE_FREEZE_HOLDING;
  ++shared->captures;
  ++freeze->edition;
}

/// Moves on to the phase that is due, and returns the samples until that may change again.
static size_t advance_phase(TwiddleFreeze* freeze) {
  TwiddleFreezeShared* shared = &freeze->shared;
  TwiddleFreezeLane* lane = twiddle_bank_heard(freeze->bank);
  const size_t size_index = twiddle_bank_size_index(shared->settings.size);
  const size_t length = twiddle_capture_length(freeze->capture, size_index);
  if (!shared->settings.freeze) {
    drop_unless_recalled(freeze);
    return length;
  }
  freeze->recall_time = 0;
  if (shared->phase == TWIDDLE_FREEZE_RELEASED && shared->held.count) {
    shared->phase = TWIDDLE_FREEZE_HOLDING;
    ++shared->recalls;
  } else if (shared->phase == TWIDDLE_FREEZE_RELEASED) {
    if (freeze->heard < length) {
      return length - (size_t)freeze->heard;
    }
    twiddle_capture_begin(freeze->capture, size_index, (uint32_t)shared->now);
    twiddle_freeze_lane_unprepare(lane);
    shared->phase = TWIDDLE_FREEZE_CAPTURING;
    freeze->until_step = 0;
  }
  if (shared->phase == TWIDDLE_FREEZE_CAPTURING && !freeze->until_step) {
    freeze->until_step = freeze->step_length;
    // A step gives way to a frame, so that no short block gets both.
    if (!twiddle_freeze_lane_has_frame_in(lane, freeze->step_length) &&
        !twiddle_capture_step(freeze->capture, &shared->captured) && !twiddle_freeze_lane_prepare(lane)) {
      begin_hold(freeze, lane);
    }
  }
  return shared->phase == TWIDDLE_FREEZE_CAPTURING ? freeze->until_step : length;
}

void twiddle_freeze_run(TwiddleFreeze* freeze, const float* const* in, float* const* out, size_t frames) {
  TwiddleFreezeShared* shared = &freeze->shared;
  const size_t last = shared->channels - 1;
  for (size_t done = 0, count = 0; done < frames; done += count) {
    count = twiddle_min_size(frames - done, advance_phase(freeze));
    const float* from[] = {in[0] + done, in[last] + done};
    float* to[] = {out[0] + done, out[last] + done};
    freeze->heard += count - (freeze->heard ? 0 : leading_silence(from, shared->channels, count));
    twiddle_capture_write(freeze->capture, from, count);
    twiddle_bank_run(freeze->bank, from, to, count);
    shared->now += count;
    freeze->until_step -= twiddle_min_size(freeze->until_step, count);
    freeze->recall_time -= twiddle_min_size(freeze->recall_time, count);
    if (shared->phase == TWIDDLE_FREEZE_HOLDING &&
        twiddle_freeze_lane_has_one_layer(twiddle_bank_heard(freeze->bank))) {
      keep_layers(freeze, 1);
    }
  }
}

const TwiddleHeld* twiddle_freeze_held(const TwiddleFreeze* freeze) {
  return &freeze->shared.held;
}

unsigned twiddle_freeze_edition(const TwiddleFreeze* freeze) {
  return freeze->edition;
}

TwiddleHeld* twiddle_freeze_recall(TwiddleFreeze* freeze) {
  freeze->shared.phase = TWIDDLE_FREEZE_RELEASED;
  freeze->shared.held.count = 0;
  freeze->recall_time = (size_t)(RECALL_SECONDS * freeze->shared.rate);
  return &freeze->shared.held;
}

size_t twiddle_freeze_latency(const TwiddleFreeze* freeze) {
  return twiddle_bank_latency(freeze->bank);
}

size_t twiddle_freeze_max_latency(const TwiddleFreeze* freeze) {
  return twiddle_bank_max_latency(freeze->bank);
}

bool twiddle_freeze_curve(const TwiddleFreeze* freeze, float* curve) {
  const TwiddleFreezeLane* lane = twiddle_bank_heard(freeze->bank);
  return lane && twiddle_freeze_lane_curve(lane, curve);
}
