#include "dsp/effects/eq/survey.h"

#include "dsp/effects/eq/design.h"
#include "dsp/effects/eq/spectrum.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/curve.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
  FILTERS = 4,
  SLICE = 32, ///< Frequencies in one step

  // A narrow band can hide between the curve's points, so each is also judged at its own frequency and
  // beside.
  PROBES_IN_BAND = 4,
  PROBES = TWIDDLE_CURVE_POINTS + TWIDDLE_EQ_BANDS * PROBES_IN_BAND,

  TRANSFORM_COST = 6, ///< For each tap of a step, in the design's units
  PROBE_COST = 192,
};

_Static_assert(TWIDDLE_CURVE_POINTS % SLICE == 0 && PROBES % SLICE == 0, "Whole slices");

static const float tolerance = 0.0115f; ///< 0.1 dB
static const float noise_floor = 1e-5f; ///< Of the transforms
static const double highest_hz = 20000.0;

typedef enum { DESIGN, TRANSFORM, DRAW, JUDGE, DONE } Stage;

struct TwiddleEqSurvey {
  float probes[PROBES]; ///< In cycles a sample
  float draft[TWIDDLE_CURVE_POINTS];
  float curve[TWIDDLE_CURVE_POINTS];
  size_t needed_length;
  double rate;
  size_t channels;
  const TwiddleEqKernel* kernel;
  TwiddleEqDesign* design;
  TwiddleEqSpectrum spectrum;

  TwiddleEqSettings settings;
  bool is_drawing;
  size_t filter;          ///< Its bits say right and side
  TwiddleEqSettings mono; ///< That filter's bands, and the length in hand
  TwiddleEqChain all;
  TwiddleEqChain gains; ///< Its bells and shelves alone
  Stage stage;
  size_t probe;
};

TwiddleEqSurvey* twiddle_eq_survey_new(double rate, size_t channels) {
  TwiddleEqSurvey* const survey = twiddle_alloc(1, sizeof *survey);
  if (!survey) {
    return NULL;
  }
  survey->rate = rate;
  survey->channels = channels;
  survey->kernel = TWIDDLE_PICK_KERNEL(twiddle_eq_kernel, twiddle_isa_choose());
  survey->needed_length = TWIDDLE_EQ_SHORTEST;
  survey->stage = DONE;
  for (size_t point = 0; point < TWIDDLE_CURVE_POINTS; ++point) {
    survey->probes[point] = (float)(twiddle_curve_frequency((double)point) / rate);
  }
  survey->design = twiddle_eq_design_new(rate, 1);
  if (!survey->design ||
      !twiddle_eq_spectrum_init(&survey->spectrum,
                                twiddle_eq_design_plan(survey->design, TWIDDLE_EQ_LONGEST)->size)) {
    twiddle_eq_survey_free(survey);
    return NULL;
  }
  return survey;
}

void twiddle_eq_survey_free(TwiddleEqSurvey* survey) {
  if (survey) {
    twiddle_eq_design_free(survey->design);
    twiddle_eq_spectrum_destroy(&survey->spectrum);
    free(survey);
  }
}

static void take_filter(TwiddleEqSurvey* survey, size_t filter) {
  static const float widths_away[PROBES_IN_BAND] = {0.0f, -0.25f, 0.25f, 0.5f};
  survey->filter = filter;
  survey->all.count = 0;
  survey->gains.count = 0;
  for (size_t n = 0; n < TWIDDLE_EQ_BANDS; ++n) {
    const TwiddleEqBand* const given = &survey->settings.bands[n];
    const bool is_in = survey->channels == 1 || twiddle_eq_band_is_in(given, filter & 1, filter & 2);
    const TwiddleEqBand band = survey->mono.bands[n] = is_in ? *given : TWIDDLE_EQ_NO_BAND;
    twiddle_eq_chain_append(&survey->all, &band, survey->rate);
    if (twiddle_eq_type_has_gain(band.type)) {
      twiddle_eq_chain_append(&survey->gains, &band, survey->rate);
    }
    for (size_t k = 0; k < PROBES_IN_BAND; ++k) {
      survey->probes[TWIDDLE_CURVE_POINTS + n * PROBES_IN_BAND + k] =
          (float)(band.frequency / survey->rate) * (1.0f + widths_away[k] / fmaxf(band.q, 1.0f));
    }
  }
}

static void try_length(TwiddleEqSurvey* survey, size_t length) {
  survey->mono.length = length;
  twiddle_eq_design_start(survey->design, &survey->mono);
  survey->stage = DESIGN;
}

static void finish(TwiddleEqSurvey* survey, size_t needed_length) {
  survey->needed_length = needed_length;
  survey->is_drawing = false;
  survey->stage = DONE;
}

// The bits that tell two filters apart.
static size_t split_channels(const TwiddleEqSurvey* survey) {
  size_t bits = 0;
  for (size_t n = 0; survey->channels > 1 && n < TWIDDLE_EQ_BANDS; ++n) {
    const TwiddleEqBand* const band = &survey->settings.bands[n];
    if (band->channel != TWIDDLE_EQ_BOTH && !twiddle_eq_band_is_neutral(band)) {
      bits |= band->channel == TWIDDLE_EQ_LEFT || band->channel == TWIDDLE_EQ_RIGHT ? 1U : 2U;
    }
  }
  return bits;
}

void twiddle_eq_survey_start(TwiddleEqSurvey* survey, const TwiddleEqSettings* settings) {
  survey->settings = *settings;
  survey->mono.minimum_phase = settings->minimum_phase;
  survey->is_drawing = true;
  take_filter(survey, 0);
  try_length(survey, settings->length);
  if (!survey->all.count && !split_channels(survey)) {
    memset(survey->curve, 0, sizeof survey->curve);
    finish(survey, TWIDDLE_EQ_SHORTEST);
  }
}

static size_t transform(TwiddleEqSurvey* survey) {
  if (twiddle_eq_spectrum_step(&survey->spectrum)) {
    survey->stage = survey->is_drawing ? DRAW : JUDGE;
    survey->probe = 0;
  }
  return TRANSFORM_COST * survey->spectrum.plan->leaf_size;
}

static float played_gain(const TwiddleEqSurvey* survey, size_t probe) {
  return twiddle_eq_spectrum_gain(&survey->spectrum, fminf(survey->probes[probe], 0.5f));
}

static size_t draw(TwiddleEqSurvey* survey) {
  for (const size_t end = survey->probe + SLICE; survey->probe < end; ++survey->probe) {
    survey->draft[survey->probe] =
        fmaxf(20.0f * log10f(played_gain(survey, survey->probe)), TWIDDLE_CURVE_FLOOR_DB);
  }
  if (survey->probe == TWIDDLE_CURVE_POINTS) {
    memcpy(survey->curve, survey->draft, sizeof survey->curve);
    survey->is_drawing = false;
    try_length(survey, TWIDDLE_EQ_SHORTEST);
  }
  return (size_t)PROBE_COST * SLICE;
}

static bool holds_slice(const TwiddleEqSurvey* survey) {
  const float* const probes = survey->probes + survey->probe;
  const float lowest = survey->probes[0];
  const float highest = (float)fmin(highest_hz / survey->rate, 0.49);
  float wanted[SLICE];
  float unstopped[SLICE];
  survey->kernel->magnitude(&survey->all, probes, wanted, SLICE);
  survey->kernel->magnitude(&survey->gains, probes, unstopped, SLICE);
  for (size_t n = 0; n < SLICE; ++n) {
    if (probes[n] >= lowest && probes[n] <= highest &&
        fabsf(played_gain(survey, survey->probe + n) - wanted[n]) >
            tolerance * fmaxf(wanted[n], unstopped[n]) + noise_floor) {
      return false;
    }
  }
  return true;
}

// Each filter starts from the length that those before it need.
static void try_next_filter(TwiddleEqSurvey* survey) {
  size_t filter = survey->filter + 1;
  while (filter < FILTERS && (filter & ~split_channels(survey))) {
    ++filter;
  }
  if (filter < FILTERS) {
    take_filter(survey, filter);
    try_length(survey, survey->mono.length);
  } else {
    finish(survey, survey->mono.length);
  }
}

static size_t judge(TwiddleEqSurvey* survey) {
  if (holds_slice(survey)) {
    survey->probe += SLICE;
    if (survey->probe == PROBES) {
      try_next_filter(survey);
    }
  } else if (survey->mono.length < TWIDDLE_EQ_LONGEST) {
    try_length(survey, 2 * survey->mono.length);
  } else {
    finish(survey, 2 * TWIDDLE_EQ_LONGEST);
  }
  return SLICE * (PROBE_COST + 2 * survey->all.count);
}

// A design does not say how much it spent, so it is taken to have spent all.
static size_t design(TwiddleEqSurvey* survey, size_t budget) {
  const float* const* const responses = twiddle_eq_design_run(survey->design, budget);
  if (responses) {
    twiddle_eq_spectrum_start(&survey->spectrum, twiddle_eq_design_plan(survey->design, survey->mono.length),
                              responses[0]);
    survey->stage = TRANSFORM;
  }
  return budget;
}

void twiddle_eq_survey_run(TwiddleEqSurvey* survey, size_t budget) {
  static size_t (*const steps[DONE])(TwiddleEqSurvey*) = {
      [TRANSFORM] = transform, [DRAW] = draw, [JUDGE] = judge};
  for (size_t spent = 0; survey->stage != DONE && spent < budget;) {
    spent += survey->stage == DESIGN ? design(survey, budget - spent) : steps[survey->stage](survey);
  }
}

void twiddle_eq_survey_finish(TwiddleEqSurvey* survey) {
  while (survey->stage != DONE) {
    twiddle_eq_survey_run(survey, SIZE_MAX / 2);
  }
}

bool twiddle_eq_survey_is_drawing(const TwiddleEqSurvey* survey) {
  return survey->is_drawing;
}

const float* twiddle_eq_survey_curve(const TwiddleEqSurvey* survey) {
  return survey->curve;
}

size_t twiddle_eq_survey_length(const TwiddleEqSurvey* survey) {
  return survey->needed_length;
}
