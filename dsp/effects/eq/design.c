#include "dsp/effects/eq/design.h"

#include "dsp/effects/eq/null.h"
#include "dsp/effects/eq/phase.h"
#include "dsp/simd/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
  LENGTHS = 6,
  SIDES = 2,
  NOMINAL_RATE = 48000,
  FEWEST_TAPS = TWIDDLE_EQ_SHORTEST / 4,
  MOST_TAPS = TWIDDLE_EQ_SHORTEST * 8, ///< Both for the shortest length
  SLICE = 128,                         ///< Frequencies or taps in one step

  // The time that things take, in sections at one frequency: for each bin or tap, and for each section.
  MAGNITUDE_COST = 2,
  RESPONSE_COST = 24,
  LEAF_COST = 4,
  PASS_COST = 2,
  CUT_COST = 3,
  TONE_COST = 4,
  WRITE_COST = 1,
  PHASE_COST = 2048,
};

_Static_assert(TWIDDLE_EQ_SHORTEST << (LENGTHS - 1) == TWIDDLE_EQ_LONGEST, "One plan for each length");

typedef enum { GATHER, PHASE, SAMPLE, LEAF, MERGE, CUT, MEASURE, CANCEL, WRITE, DONE } Stage;

// Stereo needs up to four filters: left or right, each followed by mid or side. An input reaches its own
// output through the mean of its two, and the other output through half their difference.
struct TwiddleEqDesign {
  float frequencies[SLICE];
  float heights[SLICE];
  double rate;
  size_t channels;
  const TwiddleEqKernel* kernel;
  TwiddleEqQuadrature quadrature;
  TwiddleSlicedFft plans[LENGTHS];
  TwiddleSplit work;
  float* direct[SIDES];
  float* cross[SIDES];

  TwiddleEqSettings settings;
  const TwiddleSlicedFft* plan;
  bool has_left_right;
  bool has_mid_side;
  const float* responses[SIDES * SIDES];

  bool is_right; ///< These two name the filter in hand
  bool is_side;
  Stage stage;
  size_t step;
  TwiddleEqChain chain;
  TwiddleEqPhase phase;
  TwiddleEqNull nulls[TWIDDLE_EQ_BANDS];
  size_t null_count;
};

TwiddleEqDesign* twiddle_eq_design_new(double rate, size_t channels) {
  TwiddleEqDesign* const design = twiddle_alloc(1, sizeof *design);
  if (!design) {
    return NULL;
  }
  design->rate = rate;
  design->channels = channels;
  design->kernel = TWIDDLE_PICK_KERNEL(twiddle_eq_kernel, twiddle_isa_choose());
  design->quadrature = twiddle_eq_quadrature();
  design->stage = DONE;
  size_t shortest = FEWEST_TAPS;
  while (shortest < MOST_TAPS && (double)shortest * NOMINAL_RATE < TWIDDLE_EQ_SHORTEST * rate) {
    shortest *= 2;
  }
  const size_t longest = shortest << (LENGTHS - 1);
  design->work = twiddle_split_new(longest);
  bool ok = design->work.re;
  for (size_t n = 0; ok && n < LENGTHS; ++n) {
    ok = twiddle_sliced_fft_init(&design->plans[n], shortest << n);
  }
  for (size_t c = 0; ok && c < channels; ++c) {
    design->direct[c] = twiddle_alloc(longest, sizeof(float));
    design->cross[c] = channels == SIDES ? twiddle_alloc(longest, sizeof(float)) : NULL;
    ok = design->direct[c] && (design->cross[c] || channels < SIDES);
  }
  if (!ok) {
    twiddle_eq_design_free(design);
    return NULL;
  }
  return design;
}

void twiddle_eq_design_free(TwiddleEqDesign* design) {
  if (!design) {
    return;
  }
  for (size_t n = 0; n < LENGTHS; ++n) {
    twiddle_sliced_fft_destroy(&design->plans[n]);
  }
  for (size_t c = 0; c < SIDES; ++c) {
    free(design->direct[c]);
    free(design->cross[c]);
  }
  free(design->work.re);
  free(design);
}

static size_t length_index(size_t nominal) {
  size_t index = 0;
  while (index + 1 < LENGTHS && (size_t)TWIDDLE_EQ_SHORTEST << index < nominal) {
    ++index;
  }
  return index;
}

const TwiddleSlicedFft* twiddle_eq_design_plan(const TwiddleEqDesign* design, size_t nominal) {
  return &design->plans[length_index(nominal)];
}

void twiddle_eq_design_start(TwiddleEqDesign* design, const TwiddleEqSettings* settings) {
  design->settings = *settings;
  design->plan = twiddle_eq_design_plan(design, settings->length);
  design->has_left_right = false;
  design->has_mid_side = false;
  for (size_t n = 0; n < TWIDDLE_EQ_BANDS; ++n) {
    TwiddleEqBand* const band = &design->settings.bands[n];
    if (design->channels < SIDES || twiddle_eq_band_is_neutral(band)) {
      band->channel = TWIDDLE_EQ_BOTH;
    }
    design->has_left_right |= band->channel == TWIDDLE_EQ_LEFT || band->channel == TWIDDLE_EQ_RIGHT;
    design->has_mid_side |= band->channel == TWIDDLE_EQ_MID || band->channel == TWIDDLE_EQ_SIDE;
  }
  design->responses[0] = design->direct[0];
  design->responses[1] = design->has_mid_side ? design->cross[0] : NULL;
  design->responses[2] = design->has_mid_side ? design->cross[design->has_left_right] : NULL;
  design->responses[3] = design->direct[design->has_left_right];
  design->is_right = false;
  design->is_side = false;
  design->stage = GATHER;
}

void twiddle_eq_chain_append(TwiddleEqChain* chain, const TwiddleEqBand* band, double rate) {
  const TwiddleEqShape shape = twiddle_eq_shape(band);
  for (size_t s = 0; s < shape.count; ++s) {
    chain->sections[chain->count] = shape.sections[s];
    chain->sections[chain->count++].frequency = (float)(shape.sections[s].frequency / rate);
  }
}

static void append_null(TwiddleEqDesign* design, const TwiddleEqBand* band) {
  const double frequency = band->type == TWIDDLE_EQ_NOTCH ? band->frequency / design->rate : 0.0;
  if ((band->type == TWIDDLE_EQ_NOTCH && frequency < 0.5) || band->type == TWIDDLE_EQ_HIGH_PASS) {
    design->nulls[design->null_count++] = (TwiddleEqNull){design->kernel, frequency, {0.0}};
  }
}

static size_t gather(TwiddleEqDesign* design) {
  design->chain.count = 0;
  design->null_count = 0;
  for (size_t n = 0; n < TWIDDLE_EQ_BANDS; ++n) {
    const TwiddleEqBand* const band = &design->settings.bands[n];
    if (twiddle_eq_band_is_in(band, design->is_right, design->is_side)) {
      twiddle_eq_chain_append(&design->chain, band, design->rate);
      append_null(design, band);
    }
  }
  design->phase = twiddle_eq_phase_none(&design->quadrature);
  design->step = 0;
  design->stage = design->settings.minimum_phase && design->chain.count ? PHASE : SAMPLE;
  return PHASE_COST;
}

static size_t add_phase(TwiddleEqDesign* design) {
  twiddle_eq_phase_add(&design->phase, &design->quadrature, &design->chain.sections[design->step]);
  if (++design->step == design->chain.count) {
    design->step = 0;
    design->stage = SAMPLE;
  }
  return PHASE_COST;
}

static size_t sample(TwiddleEqDesign* design) {
  const TwiddleSplit bins = twiddle_split_at(design->work, design->step);
  twiddle_sliced_fft_frequencies(design->plan, design->step, SLICE, design->frequencies);
  design->step += SLICE;
  design->stage = design->step % design->plan->leaf_size ? SAMPLE : LEAF;
  if (design->settings.minimum_phase) {
    design->kernel->response(&design->chain, &design->phase, design->frequencies, bins.re, bins.im, SLICE);
    return SLICE * (RESPONSE_COST + 2 * design->chain.count);
  }
  design->kernel->magnitude(&design->chain, design->frequencies, bins.re, SLICE);
  memset(bins.im, 0, SLICE * sizeof(float));
  return SLICE * (MAGNITUDE_COST + design->chain.count);
}

static size_t transform_leaf(TwiddleEqDesign* design) {
  const TwiddleSlicedFft* const plan = design->plan;
  twiddle_sliced_fft_inverse_leaf(plan, design->step / plan->leaf_size - 1, &design->work, &design->work);
  design->stage = SAMPLE;
  if (design->step == plan->size) {
    design->step = 0;
    design->stage = plan->pass_steps ? MERGE : CUT;
  }
  return LEAF_COST * plan->leaf_size;
}

static size_t merge(TwiddleEqDesign* design) {
  twiddle_sliced_fft_merge(design->plan, design->step, &design->work, &design->work);
  if (++design->step == design->plan->pass_steps) {
    design->step = 0;
    design->stage = CUT;
  }
  return PASS_COST * design->plan->leaf_size;
}

// Fills in the window for the taps of this step, and returns the time of the first.
static int prepare_window(TwiddleEqDesign* design) {
  const size_t centre = design->settings.minimum_phase ? 0 : design->plan->size / 2;
  const int time = (int)design->step - (int)centre;
  design->kernel->window((float)time, (float)(design->plan->size - centre), design->heights, SLICE);
  return time;
}

// Moves on by a slice of taps, and returns true if that was the last.
static bool next_taps(TwiddleEqDesign* design) {
  design->step = design->step + SLICE < design->plan->size ? design->step + SLICE : 0;
  return !design->step;
}

// The real parts of the work arrays hold the response from time 0 on; with linear phase it is mirrored about
// the middle. The imaginary parts are no longer needed, and take the taps.
static size_t cut(TwiddleEqDesign* design) {
  const int time = prepare_window(design);
  const float scale = (design->has_mid_side ? 0.5f : 1.0f) / (float)design->plan->size;
  const float* const response = design->work.re;
  float* const taps = design->work.im + design->step;
  for (int n = 0; n < SLICE; ++n) {
    taps[n] = response[abs(time + n)] * scale * design->heights[n];
  }
  if (next_taps(design)) {
    design->stage = design->null_count ? MEASURE : WRITE;
  }
  return (size_t)CUT_COST * SLICE;
}

static size_t measure(TwiddleEqDesign* design) {
  twiddle_eq_null_measure(&design->nulls[design->null_count - 1], prepare_window(design), design->heights,
                          design->work.im + design->step, SLICE);
  design->stage = next_taps(design) ? CANCEL : MEASURE;
  return (size_t)TONE_COST * SLICE;
}

static size_t cancel(TwiddleEqDesign* design) {
  twiddle_eq_null_cancel(&design->nulls[design->null_count - 1], prepare_window(design), design->heights,
                         design->work.im + design->step, SLICE);
  if (next_taps(design)) {
    design->stage = --design->null_count ? MEASURE : WRITE;
  }
  return (size_t)TONE_COST * SLICE;
}

static size_t write_taps(TwiddleEqDesign* design) {
  const float* const taps = design->work.im + design->step;
  float* const direct = design->direct[design->is_right] + design->step;
  if (design->is_side) {
    float* const cross = design->cross[design->is_right] + design->step;
    for (size_t n = 0; n < SLICE; ++n) {
      cross[n] = direct[n] - taps[n];
      direct[n] += taps[n];
    }
  } else {
    memcpy(direct, taps, SLICE * sizeof(float));
  }
  if (next_taps(design)) {
    design->is_side = design->has_mid_side && !design->is_side;
    design->is_right = design->is_side ? design->is_right : design->has_left_right && !design->is_right;
    design->stage = design->is_side || design->is_right ? GATHER : DONE;
  }
  return (size_t)WRITE_COST * SLICE;
}

const float* const* twiddle_eq_design_run(TwiddleEqDesign* design, size_t budget) {
  static size_t (*const steps[DONE])(TwiddleEqDesign*) = {
      [GATHER] = gather, [PHASE] = add_phase, [SAMPLE] = sample, [LEAF] = transform_leaf, [MERGE] = merge,
      [CUT] = cut,       [MEASURE] = measure, [CANCEL] = cancel, [WRITE] = write_taps};
  for (size_t spent = 0; design->stage != DONE && spent < budget;) {
    spent += steps[design->stage](design);
  }
  return design->stage == DONE ? design->responses : NULL;
}
