#include "dsp/effects/voice/voice.h"
#include "generated/voice_controls.h"
#include "plugin/adapter.h"

static void* create(double rate, size_t channels) {
  return twiddle_voice_filter_new(rate, channels);
}

static void destroy(void* effect) {
  twiddle_voice_filter_free(effect);
}

static void reset(void* effect) {
  twiddle_voice_filter_reset(effect);
}

static void configure(void* effect, const float* controls) {
  const TwiddleVoiceSettings settings = {
      .reduction = controls[VOICE_REDUCTION],
      .listen = controls[VOICE_LISTEN] > 0.0f,
      .live = controls[VOICE_LIVE] > 0.0f,
  };
  twiddle_voice_filter_configure(effect, &settings);
}

static void process(void* effect, const float* const* in, float* const* out, size_t frames) {
  twiddle_voice_filter_run(effect, in, out, frames);
}

static size_t latency(const void* effect) {
  return twiddle_voice_filter_latency(effect);
}

static size_t max_latency(const void* effect) {
  return twiddle_voice_filter_max_latency(effect);
}

static void report(const void* effect, float* controls) {
  controls[VOICE_SPEECH] = VOICE_SPEECH_MAX * twiddle_voice_filter_speech(effect);
}

static bool curve(void* effect, CurveKind kind, float* points) {
  return kind == CURVE_GAIN && twiddle_voice_filter_gain_curve(effect, points);
}

const Adapter voice_adapter = {
    .create = create,
    .destroy = destroy,
    .reset = reset,
    .configure = configure,
    .process = process,
    .latency = latency,
    .max_latency = max_latency,
    .report = report,
    .curve = curve,
};
