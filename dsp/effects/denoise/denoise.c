#include "dsp/effects/denoise/lane.h"

#include "dsp/effects/denoise/link.h"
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
  TwiddleLink link;
  size_t channels;
  unsigned seeded_edition; ///< Of the profile
  bool needs_seed;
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
    // The oldest quarter of a window that leans towards the present would add cost and next to no quality.
    shapes[TWIDDLE_BANK_SIZES + i] = (TwiddleStftConfig){.size = i ? size / 4 * 3 : size,
                                                         .channels = channels,
                                                         .hop = live_latency / 2,
                                                         .latency = live_latency};
  }
  TwiddleDenoiseShared* shared = &denoise->shared;
  denoise->channels = channels;
  denoise->needs_seed = true;
  shared->rate = rate;
  shared->profile = twiddle_profile_new(rate, channels);
  shared->tracker = twiddle_tracker_new(rate, channels);
  shared->scratch = twiddle_alloc(twiddle_denoise_scratch_size(shapes[TWIDDLE_BANK_SIZES - 1].size, channels),
                                  sizeof(float));
  if (shared->profile && shared->tracker && shared->scratch) {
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
    twiddle_tracker_free(denoise->shared.tracker);
    free(denoise->shared.scratch);
    free(denoise);
  }
}

void twiddle_denoise_reset(TwiddleDenoise* denoise) {
  twiddle_bank_reset(denoise->bank);
  twiddle_profile_resume(denoise->shared.profile);
  twiddle_tracker_reset(denoise->shared.tracker);
  denoise->link = (TwiddleLink){0};
  denoise->needs_seed = true;
}

void twiddle_denoise_configure(TwiddleDenoise* denoise, const TwiddleDenoiseSettings* settings) {
  if (settings->learn && !denoise->shared.settings.learn) {
    twiddle_profile_begin(denoise->shared.profile, settings->add);
  }
  denoise->needs_seed |= settings->adaptive != denoise->shared.settings.adaptive;
  denoise->shared.settings = *settings;
  twiddle_bank_select(denoise->bank,
                      twiddle_bank_size_index(settings->size) + (settings->live ? TWIDDLE_BANK_SIZES : 0));
}

/// The noise starts anew from each new profile.
static void follow_profile(TwiddleDenoise* denoise) {
  TwiddleDenoiseShared* shared = &denoise->shared;
  if (denoise->needs_seed || denoise->seeded_edition != twiddle_profile_edition(shared->profile)) {
    denoise->needs_seed = false;
    denoise->seeded_edition = twiddle_profile_edition(shared->profile);
    twiddle_tracker_seed(shared->tracker, twiddle_profile_get(shared->profile));
    ++shared->seeding;
  }
}

static void track(TwiddleDenoise* denoise, const float* const* in, size_t frames) {
  TwiddleDenoiseShared* shared = &denoise->shared;
  const bool completes_frame = frames == twiddle_tracker_room(shared->tracker);
  const bool is_stereo = denoise->channels == 2;
  twiddle_tracker_run(shared->tracker, in, frames);
  if (is_stereo && completes_frame) {
    twiddle_link_run(&denoise->link, shared->tracker);
  }
  const TwiddleStereo stereo = shared->settings.stereo;
  shared->is_apart =
      is_stereo && (stereo == TWIDDLE_STEREO_AUTO ? denoise->link.is_apart : stereo == TWIDDLE_STEREO_APART);
}

void twiddle_denoise_run(TwiddleDenoise* denoise, const float* const* in, float* const* out, size_t frames) {
  const TwiddleDenoiseShared* shared = &denoise->shared;
  const size_t last = denoise->channels - 1;
  for (size_t done = 0, count = 0; done < frames; done += count) {
    // Cutting where the noise can change makes each frame see the same one, whatever the blocks. The sample
    // that completes the tracker's frame goes alone, so that a frame that ends with it has the news.
    count = twiddle_min_size(frames - done, twiddle_max_size(twiddle_tracker_room(shared->tracker) - 1, 1));
    count = shared->settings.learn ? twiddle_min_size(count, twiddle_profile_room(shared->profile)) : count;
    const float* const from[] = {in[0] + done, in[last] + done};
    follow_profile(denoise);
    track(denoise, from, count);
    twiddle_bank_run(denoise->bank, from, (float*[]){out[0] + done, out[last] + done}, count);
    if (shared->settings.learn) {
      twiddle_profile_learn(shared->profile, from, count);
    }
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
