#include "dsp/effects/eq/eq.h"

#include "dsp/convolver/convolver.h"
#include "dsp/effects/eq/correction/player.h"
#include "dsp/effects/eq/design.h"
#include "dsp/effects/eq/survey.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/curve.h"
#include "dsp/stream/ramp.h"
#include "dsp/stream/sizes.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

enum {
  TICK = TWIDDLE_CONVOLVER_TICK,
  DESIGN_BUDGET = 6144, ///< For each tick and channel: about twice the work of the filter itself
  SURVEY_BUDGET = 8192,
  FADES_IN_LENGTH = 4, ///< A long filter is slow to design, and its fades are longer to match
};

_Static_assert((int)TICK <= (int)TWIDDLE_CORRECTION_BLOCK, "The correction takes a whole tick");

struct TwiddleEq {
  double rate;
  size_t channels;
  size_t fade_length;
  TwiddleConvolver* convolver;
  TwiddleEqDesign* design;
  TwiddleEqSurvey* survey;
  TwiddleCorrectionPlayer player;

  TwiddleEqSettings settings;
  bool is_stale; ///< No design has been started for `settings`
  bool is_designing;
  bool is_fresh;   ///< No sample since the reset
  size_t length;   ///< Of the latest design
  size_t position; ///< In the tick

  bool is_unsurveyed; ///< No survey has been started for `settings`
  bool is_watched;    ///< The curve has been asked for since the last was started
};

static size_t taps_for(const TwiddleEq* eq, size_t nominal) {
  return twiddle_eq_design_plan(eq->design, nominal)->size;
}

TwiddleEq* twiddle_eq_new(double rate, size_t channels) {
  TwiddleEq* const eq = twiddle_alloc(1, sizeof *eq);
  if (!eq) {
    return NULL;
  }
  eq->rate = rate;
  eq->channels = channels;
  eq->fade_length = twiddle_fade_length(rate);
  eq->design = twiddle_eq_design_new(rate, channels);
  eq->survey = twiddle_eq_survey_new(rate, channels);
  eq->player.channels = channels;
  eq->player.fade_length = eq->fade_length;
  if (eq->design && eq->survey) {
    eq->convolver = twiddle_convolver_new_tunable(taps_for(eq, TWIDDLE_EQ_LONGEST), channels, channels);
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
    twiddle_eq_survey_free(eq->survey);
    twiddle_correction_player_destroy(&eq->player);
    free(eq);
  }
}

double twiddle_eq_rate(const TwiddleEq* eq) {
  return eq->rate;
}

size_t twiddle_eq_channels(const TwiddleEq* eq) {
  return eq->channels;
}

void twiddle_eq_reset(TwiddleEq* eq) {
  twiddle_convolver_reset(eq->convolver);
  twiddle_correction_player_reset(&eq->player);
  eq->is_stale = true;
  eq->is_designing = false;
  eq->is_fresh = true;
  eq->position = 0;
}

static void advance_design(TwiddleEq* eq, size_t budget) {
  if (eq->is_stale && !eq->is_designing && !twiddle_convolver_is_tuning(eq->convolver)) {
    twiddle_eq_design_start(eq->design, &eq->settings);
    eq->length = taps_for(eq, eq->settings.length);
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

// Unless someone looks, a survey waits for the settings to rest, so that automation does not pay for it.
static void advance_survey(TwiddleEq* eq) {
  const bool rests = !eq->is_stale && !eq->is_designing && !twiddle_convolver_is_tuning(eq->convolver);
  const bool is_drawing = twiddle_eq_survey_is_drawing(eq->survey);
  if (eq->is_unsurveyed && (rests || (eq->is_watched && !is_drawing))) {
    twiddle_eq_survey_start(eq->survey, &eq->settings);
    eq->is_unsurveyed = false;
    eq->is_watched = false;
  }
  if (eq->is_fresh) {
    twiddle_eq_survey_finish(eq->survey);
  } else if (is_drawing || !eq->is_unsurveyed) {
    twiddle_eq_survey_run(eq->survey, SURVEY_BUDGET);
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
    eq->is_unsurveyed = true;
  }
  if (eq->is_fresh) {
    advance_design(eq, SIZE_MAX);
    advance_survey(eq);
  }
}

bool twiddle_eq_install(TwiddleEq* eq, TwiddleCorrection* correction) {
  return twiddle_correction_player_install(&eq->player, correction, eq->is_fresh);
}

TwiddleCorrection* twiddle_eq_retire(TwiddleEq* eq) {
  return twiddle_correction_player_retire(&eq->player);
}

size_t twiddle_eq_latency(const TwiddleEq* eq) {
  return eq->settings.minimum_phase ? 0 : taps_for(eq, eq->settings.length) / 2;
}

size_t twiddle_eq_max_latency(const TwiddleEq* eq) {
  return taps_for(eq, TWIDDLE_EQ_LONGEST) / 2;
}

void twiddle_eq_run(TwiddleEq* eq, const float* const* in, float* const* out, size_t frames) {
  const size_t last = eq->channels - 1;
  for (size_t done = 0; done < frames;) {
    const size_t count = twiddle_min_size(frames - done, TICK - eq->position);
    const float* signals[] = {in[0] + done, in[last] + done};
    twiddle_correction_player_run(&eq->player, signals, count);
    twiddle_convolver_run(eq->convolver, signals, (float* const[]){out[0] + done, out[last] + done}, count);
    done += count;
    eq->is_fresh = false;
    eq->position = (eq->position + count) % TICK;
    if (!eq->position) {
      advance_design(eq, DESIGN_BUDGET * eq->channels);
      advance_survey(eq);
    }
  }
}

size_t twiddle_eq_needed_length(const TwiddleEq* eq) {
  return twiddle_eq_survey_length(eq->survey);
}

void twiddle_eq_curve(TwiddleEq* eq, float* points) {
  const float* const bands = twiddle_eq_survey_curve(eq->survey);
  const float* const file = eq->player.current ? twiddle_correction_curve(eq->player.current) : NULL;
  for (size_t point = 0; point < TWIDDLE_CURVE_POINTS; ++point) {
    points[point] = fmaxf(bands[point] + (file ? file[point] : 0.0f), TWIDDLE_CURVE_FLOOR_DB);
  }
  eq->is_watched = true;
}
