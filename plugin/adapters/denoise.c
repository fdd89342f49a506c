#include "dsp/effects/denoise/denoise.h"
#include "dsp/effects/denoise/stored_profile.h"
#include "dsp/simd/memory.h"
#include "generated/denoise_controls.h"
#include "plugin/adapter.h"

#include <stdlib.h>

#define PERCENT 100.0f

typedef struct {
  TwiddleDenoise* denoise;
  TwiddleProfile* profile;
  unsigned stored_edition; ///< Of the profile that the shell has
  bool forget_is_pressed;
} Denoiser;

static void* create(double rate, size_t channels) {
  Denoiser* self = twiddle_alloc(1, sizeof(Denoiser));
  TwiddleDenoise* denoise = self ? twiddle_denoise_new(rate, channels) : NULL;
  if (!denoise) {
    free(self);
    return NULL;
  }
  self->denoise = denoise;
  self->profile = twiddle_denoise_profile(denoise);
  return self;
}

static void destroy(void* effect) {
  twiddle_denoise_free(((Denoiser*)effect)->denoise);
  free(effect);
}

static void reset(void* effect) {
  twiddle_denoise_reset(((Denoiser*)effect)->denoise);
}

static void configure(void* effect, const float* controls) {
  Denoiser* self = effect;
  const bool forget = controls[DENOISE_FORGET] > 0.0f;
  if (forget && !self->forget_is_pressed) {
    twiddle_profile_set(self->profile, (TwiddleProfileData){0});
  }
  self->forget_is_pressed = forget;
  const TwiddleDenoiseSettings settings = {
      .reduction = controls[DENOISE_REDUCTION],
      .lows = controls[DENOISE_LOWS] / PERCENT,
      .highs = controls[DENOISE_HIGHS] / PERCENT,
      .sensitivity = controls[DENOISE_SENSITIVITY],
      .size = (size_t)controls[DENOISE_SIZE],
      .stereo = (TwiddleStereo)controls[DENOISE_STEREO],
      .add = controls[DENOISE_ADD] > 0.0f,
      .listen = controls[DENOISE_LISTEN] > 0.0f,
      .learn = controls[DENOISE_LEARN] > 0.0f,
      .adaptive = controls[DENOISE_ADAPTIVE] > 0.0f,
      .live = controls[DENOISE_LIVE] > 0.0f,
  };
  twiddle_denoise_configure(self->denoise, &settings);
}

static void process(void* effect, const float* const* in, float* const* out, size_t frames) {
  twiddle_denoise_run(((Denoiser*)effect)->denoise, in, out, frames);
}

static size_t latency(const void* effect) {
  return twiddle_denoise_latency(((const Denoiser*)effect)->denoise);
}

static size_t max_latency(const void* effect) {
  return twiddle_denoise_max_latency(((const Denoiser*)effect)->denoise);
}

static void report(const void* effect, float* controls) {
  controls[DENOISE_HAS_PROFILE] =
      twiddle_profile_get(((const Denoiser*)effect)->profile).channels ? 1.0f : 0.0f;
}

static bool curve(void* effect, CurveKind kind, float* points) {
  TwiddleDenoise* denoise = ((Denoiser*)effect)->denoise;
  return (kind == CURVE_GAIN && twiddle_denoise_gain_curve(denoise, points)) ||
         (kind == CURVE_LEVEL && twiddle_denoise_noise_curve(denoise, points));
}

static size_t own_size(const void* effect) {
  const size_t bins = twiddle_profile_get(((const Denoiser*)effect)->profile).bins;
  return sizeof(TwiddleStoredProfileHead) + TWIDDLE_DENOISE_CHANNELS * bins * sizeof(float);
}

static bool publish(void* effect, void* bytes, size_t* size) {
  Denoiser* self = effect;
  if (self->stored_edition == twiddle_profile_edition(self->profile)) {
    return false;
  }
  self->stored_edition = twiddle_profile_edition(self->profile);
  *size = twiddle_stored_profile_write(twiddle_profile_get(self->profile), bytes);
  return true;
}

static void adopt(void* effect, const void* bytes, size_t size) {
  Denoiser* self = effect;
  twiddle_profile_set(self->profile, twiddle_stored_profile_read(bytes, size));
  self->stored_edition = twiddle_profile_edition(self->profile);
}

static const AdapterMemory memory = {
    .key = "urn:twiddle:denoise#profile",
    .max_size = TWIDDLE_STORED_PROFILE_MAX_SIZE,
    .own_size = own_size,
    .publish = publish,
    .check = twiddle_stored_profile_check,
    .adopt = adopt,
};

const Adapter denoise_adapter = {
    .create = create,
    .destroy = destroy,
    .reset = reset,
    .configure = configure,
    .process = process,
    .latency = latency,
    .max_latency = max_latency,
    .report = report,
    .curve = curve,
    .memory = &memory,
};
