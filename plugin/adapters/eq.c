#include "dsp/effects/eq/eq.h"
#include "generated/eq_controls.h"
#include "plugin/adapter.h"
#include "plugin/files/filters/filter_file.h"

enum { BAND_CONTROLS = EQ_B2_TYPE - EQ_B1_TYPE };

_Static_assert(EQ_B8_TYPE == EQ_B1_TYPE + (TWIDDLE_EQ_BANDS - 1) * BAND_CONTROLS &&
                   EQ_B8_MUTE == EQ_B1_MUTE + TWIDDLE_EQ_BANDS - 1,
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

static bool is_heard(const float* controls, size_t band) {
  const size_t solo = (size_t)controls[EQ_SOLO];
  return solo ? solo == band + 1 : controls[EQ_B1_MUTE + band] == 0.0f;
}

static void configure(void* effect, const float* controls) {
  TwiddleEqSettings settings = {
      .length = (size_t)controls[EQ_LENGTH],
      .minimum_phase = controls[EQ_PHASE] == EQ_PHASE_IS_MINIMUM,
  };
  for (size_t n = 0; n < TWIDDLE_EQ_BANDS; ++n) {
    const float* const band = controls + n * BAND_CONTROLS;
    const TwiddleEqBand given = {
        .type = (TwiddleEqType)band[EQ_B1_TYPE],
        .frequency = band[EQ_B1_FREQ],
        .gain = band[EQ_B1_GAIN],
        .q = band[EQ_B1_Q],
        .slope = band[EQ_B1_SLOPE],
        .channel = (TwiddleEqChannel)band[EQ_B1_CHANNEL],
    };
    settings.bands[n] = is_heard(controls, n) ? given : TWIDDLE_EQ_NO_BAND;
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

static void report(const void* effect, float* controls) {
  controls[EQ_NEEDED_LENGTH] = (float)twiddle_eq_needed_length(effect);
}

static bool curve(void* effect, CurveKind kind, float* points) {
  if (kind == CURVE_GAIN) {
    twiddle_eq_curve(effect, points);
  }
  return kind == CURVE_GAIN;
}

static void* load(const void* effect, const char* path, bool alone, Refusal* refusal) {
  (void)alone;
  return filter_file_load(path, twiddle_eq_rate(effect), twiddle_eq_channels(effect), refusal);
}

static void release(void* loaded) {
  twiddle_correction_free(loaded);
}

static bool install(void* effect, void* loaded) {
  return twiddle_eq_install(effect, loaded);
}

static void* retire(void* effect) {
  return twiddle_eq_retire(effect);
}

static const AdapterFile file = {
    .status_control = EQ_STATUS,
    .variable = "TWIDDLE_EQ_FILTERS",
    .load = load,
    .release = release,
    .install = install,
    .retire = retire,
};

const Adapter eq_adapter = {
    .create = create,
    .destroy = destroy,
    .reset = reset,
    .configure = configure,
    .process = process,
    .latency = latency,
    .max_latency = max_latency,
    .report = report,
    .curve = curve,
    .file = &file,
};
