#include "dsp/effects/eq/eq.h"
#include "generated/eq_controls.h"
#include "plugin/adapter.h"

enum { BAND_CONTROLS = EQ_B2_TYPE - EQ_B1_TYPE };

_Static_assert(EQ_B8_TYPE == EQ_B1_TYPE + (TWIDDLE_EQ_BANDS - 1) * BAND_CONTROLS,
               "The bands follow each other");
_Static_assert(EQ_LENGTH_IS_1024 == TWIDDLE_EQ_SHORTEST && EQ_LENGTH_IS_32768 == TWIDDLE_EQ_LONGEST &&
                   EQ_B1_TYPE_IS_BELL == TWIDDLE_EQ_BELL && EQ_B1_TYPE_IS_NOTCH == TWIDDLE_EQ_NOTCH &&
                   EQ_B1_CHANNEL_IS_BOTH == TWIDDLE_EQ_BOTH && EQ_B1_CHANNEL_IS_SIDE == TWIDDLE_EQ_SIDE,
               "The controls' values are the effect's");

static void* create(double rate, size_t channels) {
  return twiddle_eq_new(rate, channels);
}

static void destroy(void* effect) {
  twiddle_eq_free(effect);
}

static void reset(void* effect) {
  twiddle_eq_reset(effect);
}

static void configure(void* effect, const float* controls) {
  TwiddleEqSettings settings = {
      .length = (size_t)controls[EQ_LENGTH],
      .minimum_phase = controls[EQ_PHASE] == EQ_PHASE_IS_MINIMUM,
  };
  for (size_t n = 0; n < TWIDDLE_EQ_BANDS; ++n) {
    const float* const band = controls + n * BAND_CONTROLS;
    settings.bands[n] = (TwiddleEqBand){
        .type = (TwiddleEqType)band[EQ_B1_TYPE],
        .frequency = band[EQ_B1_FREQ],
        .gain = band[EQ_B1_GAIN],
        .q = band[EQ_B1_Q],
        .slope = band[EQ_B1_SLOPE],
        .channel = (TwiddleEqChannel)band[EQ_B1_CHANNEL],
    };
  }
  twiddle_eq_set(effect, &settings);
}

static void process(void* effect, const float* const* in, float* const* out, size_t frames) {
  twiddle_eq_run(effect, in, out, frames);
}

static size_t latency(const void* effect) {
  return twiddle_eq_latency(effect);
}

static size_t max_latency(const void* effect) {
  return twiddle_eq_max_latency(effect);
}

static bool curve(void* effect, CurveKind kind, float* points) {
  if (kind == CURVE_GAIN) {
    twiddle_eq_curve(effect, points);
  }
  return kind == CURVE_GAIN;
}

const Adapter eq_adapter = {
    .create = create,
    .destroy = destroy,
    .reset = reset,
    .configure = configure,
    .process = process,
    .latency = latency,
    .max_latency = max_latency,
    .curve = curve,
};
