#include "dsp/analyser/analyser.h"
#include "dsp/simd/memory.h"
#include "generated/analyser_controls.h"
#include "plugin/adapter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SECONDS_PER_MS 0.001f

_Static_assert(ANALYSER_WINDOW_IS_HANN == TWIDDLE_WINDOW_HANN &&
                   ANALYSER_WINDOW_IS_HAMMING == TWIDDLE_WINDOW_HAMMING &&
                   ANALYSER_WINDOW_IS_BLACKMAN_HARRIS == TWIDDLE_WINDOW_BLACKMAN_HARRIS &&
                   ANALYSER_WINDOW_IS_FLAT_TOP == TWIDDLE_WINDOW_FLAT_TOP,
               "The control's values are the library's");

typedef struct {
  TwiddleAnalyser* analyser;
  size_t channels;
} Tap;

static void* create(double rate, size_t channels) {
  Tap* tap = twiddle_alloc(1, sizeof(Tap));
  if (!tap) {
    return NULL;
  }
  tap->channels = channels;
  tap->analyser = twiddle_analyser_new(rate, channels, (size_t)ANALYSER_SIZE_MIN, (size_t)ANALYSER_SIZE_MAX);
  if (!tap->analyser) {
    free(tap);
    return NULL;
  }
  return tap;
}

static void destroy(void* effect) {
  twiddle_analyser_free(((Tap*)effect)->analyser);
  free(effect);
}

static void reset(void* effect) {
  twiddle_analyser_reset(((Tap*)effect)->analyser);
}

static void configure(void* effect, const float* controls) {
  const TwiddleAnalyserSettings settings = {
      .size = (size_t)controls[ANALYSER_SIZE],
      .window = (TwiddleWindow)controls[ANALYSER_WINDOW],
      .averaging = controls[ANALYSER_AVERAGING] * SECONDS_PER_MS,
      .hold = controls[ANALYSER_HOLD] > 0.0f,
  };
  twiddle_analyser_configure(((Tap*)effect)->analyser, &settings);
}

static void process(void* effect, const float* const* in, float* const* out, size_t frames) {
  const Tap* tap = effect;
  twiddle_analyser_feed(tap->analyser, in, frames);
  for (size_t c = 0; c < tap->channels; ++c) {
    memcpy(out[c], in[c], frames * sizeof(float));
  }
}

static void report(const void* effect, float* controls) {
  twiddle_analyser_peak(((const Tap*)effect)->analyser, &controls[ANALYSER_PEAK_FREQ],
                        &controls[ANALYSER_PEAK_LEVEL]);
}

static bool curve(void* effect, CurveKind kind, float* points) {
  const TwiddleAnalyser* analyser = ((Tap*)effect)->analyser;
  if (kind == CURVE_INPUT) {
    twiddle_analyser_levels(analyser, points);
    return true;
  }
  return kind == CURVE_LEVEL && twiddle_analyser_held(analyser, points);
}

const Adapter analyser_adapter = {
    .create = create,
    .destroy = destroy,
    .reset = reset,
    .configure = configure,
    .process = process,
    .report = report,
    .curve = curve,
};
