#include "dsp/effects/convolve/convolve.h"
#include "generated/convolve_controls.h"
#include "plugin/adapter.h"
#include "plugin/files/response/response_file.h"

#define MS_PER_SECOND 1000.0

_Static_assert((int)ADAPTER_MAX_FRAMES <= (int)TWIDDLE_CONVOLVE_BLOCK, "The effect takes the shell's blocks");

static void* create(double rate, size_t channels) {
  return twiddle_convolve_new(rate, channels);
}

static void destroy(void* effect) {
  twiddle_convolve_free(effect);
}

static void reset(void* effect) {
  twiddle_convolve_reset(effect);
}

static void configure(void* effect, const float* controls) {
  const TwiddleConvolveSettings settings = {
      .gain = controls[CONVOLVE_GAIN],
      .predelay = controls[CONVOLVE_PREDELAY] / MS_PER_SECOND,
      .trim = controls[CONVOLVE_TRIM] > 0.0f,
      .normalize = controls[CONVOLVE_NORMALIZE] > 0.0f,
      .align = controls[CONVOLVE_ALIGN] > 0.0f,
  };
  twiddle_convolve_set(effect, &settings);
}

static void process(void* effect, const float* const* in, float* const* out, size_t frames) {
  twiddle_convolve_run(effect, in, out, frames);
}

static size_t latency(const void* effect) {
  return twiddle_convolve_latency(effect);
}

static size_t max_latency(const void* effect) {
  return twiddle_convolve_max_latency(effect);
}

static void report(const void* effect, float* controls) {
  controls[CONVOLVE_TAIL] = (float)twiddle_convolve_tail(effect);
  controls[CONVOLVE_NORMALIZE_GAIN] = twiddle_convolve_normalize_gain(effect);
}

static bool curve(void* effect, CurveKind kind, float* points) {
  return (kind == CURVE_GAIN && twiddle_convolve_gain_curve(effect, points)) ||
         (kind == CURVE_ENVELOPE && twiddle_convolve_envelope(effect, points));
}

static void* load(const void* effect, const char* path, bool alone, Refusal* refusal) {
  return response_file_load(path, alone, twiddle_convolve_rate(effect), twiddle_convolve_channels(effect),
                            refusal);
}

static void release(void* loaded) {
  twiddle_response_free(loaded);
}

static bool install(void* effect, void* loaded) {
  return twiddle_convolve_install(effect, loaded);
}

static void* retire(void* effect) {
  return twiddle_convolve_retire(effect);
}

static const AdapterFile file = {
    .status_control = CONVOLVE_STATUS,
    .variable = "TWIDDLE_CONVOLVE_IR",
    .load = load,
    .release = release,
    .install = install,
    .retire = retire,
};

const Adapter convolve_adapter = {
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
