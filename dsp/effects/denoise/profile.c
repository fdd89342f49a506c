#include "dsp/effects/denoise/profile_internal.h"

#include "dsp/network/features_kernel.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/bank.h"
#include "dsp/stream/sizes.h"
#include "dsp/stream/stft_internal.h"

#include <stdlib.h>

#define TRUSTED_BAND 0.9f // Of a profile's range; above it lies the converter's own filter
#define SET_SECONDS 2.0   // A stored profile does not say how long it was measured for.

enum { OVERLAP = 4 };

static float bin_width(const TwiddleProfile* profile) {
  return (float)(profile->rate / (double)profile->size);
}

static bool is_silent(const TwiddleFrame* frame) {
  for (size_t c = 0; c < frame->channels; ++c) {
    for (size_t k = 0; k < frame->bins; ++k) {
      if (frame->re[c][k] * frame->re[c][k] > TWIDDLE_SILENT_POWER) {
        return false;
      }
    }
  }
  return true;
}

static void measure(void* user, const TwiddleFrame* frame) {
  TwiddleProfile* profile = user;
  if (profile->heard < frame->size || is_silent(frame)) {
    return;
  }
  profile->measured = twiddle_min_size(profile->measured + 1, TWIDDLE_PROFILE_LONGEST_MEAN);
  const float weight = 1.0f / (float)profile->measured;
  const float scale = weight / (2.0f * frame->noise_bandwidth * bin_width(profile));
  for (size_t c = 0; c < frame->channels; ++c) {
    float* restrict density = profile->density + c * frame->bins;
    const float* re = frame->re[c];
    const float* im = frame->im[c];
    for (size_t k = 0; k < frame->bins; ++k) {
      density[k] = (1.0f - weight) * density[k] + scale * (re[k] * re[k] + im[k] * im[k]);
    }
  }
  profile->is_held = true;
  ++profile->edition;
}

TwiddleProfile* twiddle_profile_new(double rate, size_t channels) {
  TwiddleProfile* profile = twiddle_alloc(1, sizeof(TwiddleProfile));
  if (!profile) {
    return NULL;
  }
  profile->rate = rate;
  profile->channels = channels;
  profile->size = twiddle_scaled_size(TWIDDLE_PROFILE_SIZE, rate);
  profile->bins = profile->size / 2 + 1;
  profile->density = twiddle_alloc(channels * profile->bins, sizeof(float));
  const TwiddleStftConfig shape = {
      .size = profile->size, .hop = profile->size / OVERLAP, .side_channels = channels};
  profile->stft = twiddle_stft_new(&shape, measure, profile);
  if (!profile->density || !profile->stft) {
    twiddle_profile_free(profile);
    return NULL;
  }
  return profile;
}

void twiddle_profile_free(TwiddleProfile* profile) {
  if (profile) {
    twiddle_stft_free(profile->stft);
    free(profile->density);
    free(profile);
  }
}

void twiddle_profile_begin(TwiddleProfile* profile, bool adds) {
  profile->measured = adds ? profile->measured : 0;
  twiddle_profile_resume(profile);
}

void twiddle_profile_resume(TwiddleProfile* profile) {
  profile->heard = 0;
  twiddle_stft_reset(profile->stft);
}

size_t twiddle_profile_room(const TwiddleProfile* profile) {
  return twiddle_stft_room(profile->stft);
}

void twiddle_profile_learn(TwiddleProfile* profile, const float* const* in, size_t frames) {
  profile->heard += frames;
  twiddle_stft_run(profile->stft, in, NULL, frames);
}

/// Adds a share of one stored channel on this profile's bins. Beyond its range its top is continued.
static void add_resampled(const TwiddleProfile* profile, TwiddleProfileData data, const float* from,
                          float share, float* to) {
  const float step = bin_width(profile) / data.bin_width;
  const float last = (float)(data.bins - 1);
  const bool falls_short = step * (float)(profile->bins - 1) > last;
  const size_t end = falls_short ? (size_t)(TRUSTED_BAND * last) : data.bins - 1;
  const size_t top_bins = end / 16 + 1;
  float top = 0.0f;
  for (size_t k = 0; k < top_bins; ++k) {
    top += from[end - k] / (float)top_bins;
  }
  for (size_t k = 0; k < profile->bins; ++k) {
    const float position = step * (float)k;
    if (position > (float)end) {
      to[k] += share * top;
    } else {
      const size_t below = (size_t)position;
      const float above = from[twiddle_min_size(below + 1, end)];
      to[k] += share * (from[below] + (position - (float)below) * (above - from[below]));
    }
  }
}

void twiddle_profile_set(TwiddleProfile* profile, TwiddleProfileData data) {
  for (size_t k = 0; k < profile->channels * profile->bins; ++k) {
    profile->density[k] = 0.0f;
  }
  // Mono goes to both channels, and stereo into mono as its mean.
  const size_t pairs = data.channels ? twiddle_max_size(data.channels, profile->channels) : 0;
  for (size_t pair = 0; pair < pairs; ++pair) {
    add_resampled(profile, data, data.density + pair % data.channels * data.bins,
                  (float)profile->channels / (float)pairs,
                  profile->density + pair % profile->channels * profile->bins);
  }
  profile->is_held = data.channels > 0;
  profile->measured = profile->is_held ? (size_t)(SET_SECONDS * profile->rate) * OVERLAP / profile->size : 0;
  ++profile->edition;
}

TwiddleProfileData twiddle_profile_get(const TwiddleProfile* profile) {
  return (TwiddleProfileData){profile->density, profile->is_held ? profile->channels : 0, profile->bins,
                              bin_width(profile)};
}

unsigned twiddle_profile_edition(const TwiddleProfile* profile) {
  return profile->edition;
}
