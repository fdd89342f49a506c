#include "dsp/effects/eq/eq.h"

#include "dsp/convolver/convolver.h"
#include "dsp/effects/eq/design.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/curve.h"
#include "dsp/stream/ramp.h"
#include "dsp/stream/sizes.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
  TICK = TWIDDLE_CONVOLVER_TICK,
  DESIGN_BUDGET = 6144, ///< For each tick and channel: about twice the work of the filter itself
  FADES_IN_LENGTH = 4,  ///< A long filter is slow to design, and its fades are longer to match
};

struct TwiddleEq {
  size_t channels;
  size_t fade_length;
  TwiddleConvolver* convolver;
  TwiddleEqDesign* design;

  TwiddleEqSettings settings;
  bool is_stale; ///< No design has been started for `settings`
  bool is_designing;
  bool is_fresh;   ///< No sample since the reset
  size_t length;   ///< Of the latest design
  size_t position; ///< In the tick

  bool has_curve;
  float curve[TWIDDLE_CURVE_POINTS];
};

TwiddleEq* twiddle_eq_new(double rate, size_t channels) {
  TwiddleEq* const eq = twiddle_alloc(1, sizeof *eq);
  if (!eq) {
    return NULL;
  }
  eq->channels = channels;
  eq->fade_length = twiddle_fade_length(rate);
  eq->design = twiddle_eq_design_new(rate, channels);
  if (eq->design) {
    const size_t longest = twiddle_eq_design_length(eq->design, TWIDDLE_EQ_LONGEST);
    eq->convolver = twiddle_convolver_new_tunable(longest, channels, channels);
  }
  if (!eq->convolver) {
    twiddle_eq_free(eq);
    return NULL;
  }
  twiddle_eq_reset(eq);
  return eq;
}

void twiddle_eq_free(TwiddleEq* eq) {
  if (eq) {
    twiddle_convolver_free(eq->convolver);
    twiddle_eq_design_free(eq->design);
    free(eq);
  }
}

void twiddle_eq_reset(TwiddleEq* eq) {
  twiddle_convolver_reset(eq->convolver);
  eq->is_stale = true;
  eq->is_designing = false;
  eq->is_fresh = true;
  eq->position = 0;
}

static void advance_design(TwiddleEq* eq, size_t budget) {
  if (eq->is_stale && !eq->is_designing && !twiddle_convolver_is_tuning(eq->convolver)) {
    twiddle_eq_design_start(eq->design, &eq->settings);
    eq->length = twiddle_eq_design_length(eq->design, eq->settings.length);
    eq->is_stale = false;
    eq->is_designing = true;
  }
  const float* const* const responses = eq->is_designing ? twiddle_eq_design_run(eq->design, budget) : NULL;
  if (responses) {
    twiddle_convolver_tune(eq->convolver, responses, eq->length,
                           twiddle_max_size(eq->length / FADES_IN_LENGTH, eq->fade_length));
    eq->is_designing = false;
  }
}

static bool same_settings(const TwiddleEqSettings* a, const TwiddleEqSettings* b) {
  bool same = a->length == b->length && a->minimum_phase == b->minimum_phase;
  for (size_t n = 0; same && n < TWIDDLE_EQ_BANDS; ++n) {
    const TwiddleEqBand* const x = &a->bands[n];
    const TwiddleEqBand* const y = &b->bands[n];
    same = x->type == y->type && x->frequency == y->frequency && x->gain == y->gain && x->q == y->q &&
           x->slope == y->slope && x->channel == y->channel;
  }
  return same;
}

void twiddle_eq_set(TwiddleEq* eq, const TwiddleEqSettings* settings) {
  if (!same_settings(settings, &eq->settings)) {
    eq->settings = *settings;
    eq->is_stale = true;
    eq->has_curve = false;
  }
  if (eq->is_fresh) {
    advance_design(eq, SIZE_MAX);
  }
}

size_t twiddle_eq_latency(const TwiddleEq* eq) {
  return eq->settings.minimum_phase ? 0 : twiddle_eq_design_length(eq->design, eq->settings.length) / 2;
}

size_t twiddle_eq_max_latency(const TwiddleEq* eq) {
  return twiddle_eq_design_length(eq->design, TWIDDLE_EQ_LONGEST) / 2;
}

void twiddle_eq_run(TwiddleEq* eq, const float* const* in, float* const* out, size_t frames) {
  const size_t last = eq->channels - 1;
  for (size_t done = 0; done < frames;) {
    const size_t count = twiddle_min_size(frames - done, TICK - eq->position);
    twiddle_convolver_run(eq->convolver, (const float* const[]){in[0] + done, in[last] + done},
                          (float* const[]){out[0] + done, out[last] + done}, count);
    done += count;
    eq->is_fresh = false;
    eq->position = (eq->position + count) % TICK;
    if (!eq->position) {
      advance_design(eq, DESIGN_BUDGET * eq->channels);
    }
  }
}

void twiddle_eq_curve(TwiddleEq* eq, float* points) {
  if (!eq->has_curve) {
    twiddle_eq_design_curve(eq->design, &eq->settings, eq->curve);
    eq->has_curve = true;
  }
  memcpy(points, eq->curve, sizeof eq->curve);
}
