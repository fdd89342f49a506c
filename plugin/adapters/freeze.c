#include "dsp/effects/freeze/freeze.h"
#include "dsp/simd/memory.h"
#include "generated/freeze_controls.h"
#include "plugin/adapter.h"
#include "plugin/adapters/freeze_state.h"

#include <math.h>
#include <stdlib.h>

#define PERCENT 100.0f
#define MS_PER_SECOND 1000.0f

typedef struct {
  TwiddleFreeze* freeze;
  StoredFormat format;
  unsigned stored_edition; ///< Of the sound that the shell has
} Freezer;

static TwiddleFreeze* freeze_of(const void* effect) {
  return ((const Freezer*)effect)->freeze;
}

static void* create(double rate, size_t channels) {
  Freezer* self = twiddle_alloc(1, sizeof(Freezer));
  TwiddleFreeze* freeze = self ? twiddle_freeze_new(rate, channels) : NULL;
  if (!freeze) {
    free(self);
    return NULL;
  }
  *self = (Freezer){freeze, {(uint32_t)channels, (float)rate}, twiddle_freeze_edition(freeze)};
  return self;
}

static void destroy(void* effect) {
  twiddle_freeze_free(freeze_of(effect));
  free(effect);
}

static void reset(void* effect) {
  twiddle_freeze_reset(freeze_of(effect));
}

static float gain_of(float decibels, float off) {
  return decibels > off ? powf(10.0f, decibels / 20.0f) : 0.0f;
}

static void configure(void* effect, const float* controls) {
  const TwiddleFreezeSettings settings = {
      .fade_in = controls[FREEZE_FADE_IN] / MS_PER_SECOND,
      .fade_out = controls[FREEZE_FADE_OUT] / MS_PER_SECOND,
      .held = gain_of(controls[FREEZE_HELD], FREEZE_HELD_MIN),
      .live = gain_of(controls[FREEZE_LIVE], FREEZE_LIVE_MIN),
      .blur = controls[FREEZE_BLUR] / PERCENT,
      .size = (size_t)controls[FREEZE_SIZE],
      .freeze = controls[FREEZE_FREEZE] > 0.0f,
      .layer = controls[FREEZE_LAYER] > 0.0f,
  };
  twiddle_freeze_configure(freeze_of(effect), &settings);
}

static void process(void* effect, const float* const* in, float* const* out, size_t frames) {
  twiddle_freeze_run(freeze_of(effect), in, out, frames);
}

static size_t latency(const void* effect) {
  return twiddle_freeze_latency(freeze_of(effect));
}

static size_t max_latency(const void* effect) {
  return twiddle_freeze_max_latency(freeze_of(effect));
}

static bool curve(void* effect, CurveKind kind, float* points) {
  return kind == CURVE_LEVEL && twiddle_freeze_curve(freeze_of(effect), points);
}

static bool publish(void* effect, void* bytes, size_t* size) {
  Freezer* self = effect;
  if (self->stored_edition == twiddle_freeze_edition(self->freeze)) {
    return false;
  }
  self->stored_edition = twiddle_freeze_edition(self->freeze);
  *size = stored_held_write(twiddle_freeze_held(self->freeze), self->format, bytes);
  return true;
}

static void adopt(void* effect, const void* bytes, size_t size) {
  Freezer* self = effect;
  TwiddleHeld* held = twiddle_freeze_recall(self->freeze);
  if (size) {
    stored_held_read(bytes, self->format, held);
  }
  self->stored_edition = twiddle_freeze_edition(self->freeze);
}

static const AdapterMemory memory = {
    .key = "urn:twiddle:freeze#sound",
    .max_size = STORED_HELD_MAX_SIZE,
    .publish = publish,
    .check = stored_held_check,
    .adopt = adopt,
};

const Adapter freeze_adapter = {
    .create = create,
    .destroy = destroy,
    .reset = reset,
    .configure = configure,
    .process = process,
    .latency = latency,
    .max_latency = max_latency,
    .curve = curve,
    .memory = &memory,
};
