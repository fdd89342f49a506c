// What the adapters of Tame and Unmask share: all but create().

#ifndef TWIDDLE_ADAPTERS_DYNAMICS_H
#define TWIDDLE_ADAPTERS_DYNAMICS_H

#include "dsp/effects/dynamics/dynamics.h"
#include "generated/tame_controls.h"
#include "generated/unmask_controls.h"
#include "plugin/adapter.h"

#define PERCENT 100.0f
#define MS_PER_SECOND 1000.0f

#define SAME_CONTROL(NAME) ((int)TAME_##NAME == (int)UNMASK_##NAME)
_Static_assert(SAME_CONTROL(DEPTH) && SAME_CONTROL(SHARPNESS) && SAME_CONTROL(ATTACK) &&
                   SAME_CONTROL(RELEASE) && SAME_CONTROL(LOW) && SAME_CONTROL(HIGH) &&
                   SAME_CONTROL(MAX_CUT) && SAME_CONTROL(LISTEN) && SAME_CONTROL(LINK) && SAME_CONTROL(SIZE),
               "One function reads the controls of both");

static inline void dynamics_destroy(void* effect) {
  twiddle_dynamics_free(effect);
}

static inline void dynamics_reset(void* effect) {
  twiddle_dynamics_reset(effect);
}

static inline void dynamics_configure(void* effect, const float* controls) {
  const TwiddleDynamicsSettings settings = {
      .depth = controls[TAME_DEPTH] / PERCENT,
      .sharpness = controls[TAME_SHARPNESS] / PERCENT,
      .attack = controls[TAME_ATTACK] / MS_PER_SECOND,
      .release = controls[TAME_RELEASE] / MS_PER_SECOND,
      .low = controls[TAME_LOW],
      .high = controls[TAME_HIGH],
      .max_cut = controls[TAME_MAX_CUT],
      .link = controls[TAME_LINK] / PERCENT,
      .size = (size_t)controls[TAME_SIZE],
      .listen = controls[TAME_LISTEN] > 0.0f,
  };
  twiddle_dynamics_configure(effect, &settings);
}

static inline void dynamics_process(void* effect, const float* const* in, float* const* out, size_t frames) {
  twiddle_dynamics_run(effect, in, out, frames);
}

static inline size_t dynamics_latency(const void* effect) {
  return twiddle_dynamics_latency(effect);
}

static inline size_t dynamics_max_latency(const void* effect) {
  return twiddle_dynamics_max_latency(effect);
}

static inline bool dynamics_curve(void* effect, CurveKind kind, float* points) {
  return (kind == CURVE_GAIN && twiddle_dynamics_gain_curve(effect, points)) ||
         (kind == CURVE_LEVEL && twiddle_dynamics_side_curve(effect, points));
}

#define DYNAMICS_ADAPTER(CREATE)                                                                             \
  {                                                                                                          \
    .create = (CREATE), .destroy = dynamics_destroy, .reset = dynamics_reset,                                \
    .configure = dynamics_configure, .process = dynamics_process, .latency = dynamics_latency,               \
    .max_latency = dynamics_max_latency, .curve = dynamics_curve,                                            \
  }

#endif
