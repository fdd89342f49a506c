#include "dsp/effects/denoise/lane.h"

#include "dsp/simd/memory.h"
#include "dsp/stream/sizes.h"

#include <stdlib.h>

enum {
  LIVE_LATENCY = 256, ///< Nominal, as at 48 kHz
  SHORT_SIZES = 3,    ///< Up to 1024
};

struct TwiddleDenoise {
  TwiddleDenoiseShared shared;
  TwiddleBank* bank; ///< All sizes, then all sizes again for `live`
  size_t channels;
};

TwiddleDenoise* twiddle_denoise_new(double rate, size_t channels) {
  TwiddleDenoise* denoise = twiddle_alloc(1, sizeof(TwiddleDenoise));
  if (!denoise) {
    return NULL;
  }
  const size_t live_latency = twiddle_scaled_size(LIVE_LATENCY, rate);
  TwiddleStftConfig shapes[2 * TWIDDLE_BANK_SIZES];
  for (size_t i = 0; i < TWIDDLE_BANK_SIZES; ++i) {
    const size_t size = twiddle_scaled_size((size_t)TWIDDLE_BANK_SMALLEST << i, rate);
    // The sine window resolves more, but the corners at its ends would buzz in a short frame.
    const TwiddleWindow window = i < SHORT_SIZES ? TWIDDLE_WINDOW_HANN : TWIDDLE_WINDOW_SINE;
    shapes[i] = (TwiddleStftConfig){.size = size, .channels = channels, .window = window};
    shapes[TWIDDLE_BANK_SIZES + i] = (TwiddleStftConfig){
        .size = size, .channels = channels, .hop = live_latency / 2, .latency = live_latency};
  }
  TwiddleDenoiseShared* shared = &denoise->shared;
  denoise->channels = channels;
  shared->rate = rate;
  shared->profile = twiddle_profile_new(rate, channels);
  shared->scratch = twiddle_alloc(twiddle_denoise_scratch_size(shapes[TWIDDLE_BANK_SIZES - 1].size, channels),
                                  sizeof(float));
  if (shared->profile && shared->scratch) {
    denoise->bank = twiddle_bank_new(shapes, 2 * TWIDDLE_BANK_SIZES, rate, &twiddle_denoise_lane_ops, shared);
  }
  if (!denoise->bank) {
    twiddle_denoise_free(denoise);
    return NULL;
  }
  return denoise;
}

void twiddle_denoise_free(TwiddleDenoise* denoise) {
  if (denoise) {
    twiddle_bank_free(denoise->bank);
    twiddle_profile_free(denoise->shared.profile);
    free(denoise->shared.scratch);
    free(denoise);
  }
}

void twiddle_denoise_reset(TwiddleDenoise* denoise) {
  twiddle_bank_reset(denoise->bank);
  twiddle_profile_resume(denoise->shared.profile);
}

void twiddle_denoise_configure(TwiddleDenoise* denoise, const TwiddleDenoiseSettings* settings) {
  if (settings->learn && !denoise->shared.settings.learn) {
    twiddle_profile_begin(denoise->shared.profile);
  }
  denoise->shared.settings = *settings;
  twiddle_bank_select(denoise->bank,
                      twiddle_bank_size_index(settings->size) + (settings->live ? TWIDDLE_BANK_SIZES : 0));
}

void twiddle_denoise_run(TwiddleDenoise* denoise, const float* const* in, float* const* out, size_t frames) {
  if (!denoise->shared.settings.learn) {
    twiddle_bank_run(denoise->bank, in, out, frames);
    return;
  }
  // Cutting where the profile can change makes each frame see the same one, whatever the blocks.
  const size_t last = denoise->channels - 1;
  for (size_t done = 0, count = 0; done < frames; done += count) {
    count = twiddle_min_size(frames - done, twiddle_profile_room(denoise->shared.profile));
    const float* const from[] = {in[0] + done, in[last] + done};
    twiddle_bank_run(denoise->bank, from, (float*[]){out[0] + done, out[last] + done}, count);
    twiddle_profile_learn(denoise->shared.profile, from, count);
  }
}

size_t twiddle_denoise_latency(const TwiddleDenoise* denoise) {
  return twiddle_bank_latency(denoise->bank);
}

size_t twiddle_denoise_max_latency(const TwiddleDenoise* denoise) {
  return twiddle_bank_max_latency(denoise->bank);
}

TwiddleProfile* twiddle_denoise_profile(const TwiddleDenoise* denoise) {
  return denoise->shared.profile;
}

bool twiddle_denoise_gain_curve(TwiddleDenoise* denoise, float* curve) {
  const void* lane = twiddle_bank_heard(denoise->bank);
  if (lane) {
    twiddle_denoise_lane_gain_curve(lane, curve);
  }
  return lane != NULL;
}

bool twiddle_denoise_noise_curve(TwiddleDenoise* denoise, float* curve) {
  const void* lane = twiddle_bank_heard(denoise->bank);
  return lane && twiddle_denoise_lane_noise_curve(lane, curve);
}
