#include "dsp/effects/freeze/freeze.h"
#include "generated/freeze_controls.h"
#include "plugin/adapter.h"

#include <math.h>

#define PERCENT 100.0f
#define MS_PER_SECOND 1000.0f

static void* create(double rate, size_t channels) {
  return twiddle_freeze_new(rate, channels);
}

static void destroy(void* effect) {
  twiddle_freeze_free(effect);
}

static void reset(void* effect) {
  twiddle_freeze_reset(effect);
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
  twiddle_freeze_configure(effect, &settings);
}

static void process(void* effect, const float* const* in, float* const* out, size_t frames) {
  twiddle_freeze_run(effect, in, out, frames);
}

static size_t latency(const void* effect) {
  return twiddle_freeze_latency(effect);
}

static size_t max_latency(const void* effect) {
  return twiddle_freeze_max_latency(effect);
}

static bool curve(void* effect, CurveKind kind, float* points) {
  return kind == CURVE_LEVEL && twiddle_freeze_curve(effect, points);
}

const Adapter freeze_adapter = {
    .create = create,
    .destroy = destroy,
    .reset = reset,
    .configure = configure,
    .process = process,
    .latency = latency,
    .max_latency = max_latency,
    .curve = curve,
};
