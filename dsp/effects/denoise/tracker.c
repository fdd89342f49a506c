#include "dsp/effects/denoise/tracker.h"

#include "dsp/effects/denoise/tuning.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/extremes.h"
#include "dsp/stream/offset.h"
#include "dsp/stream/sizes.h"
#include "dsp/stream/stft_internal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BANDS = TWIDDLE_NOISE_BANDS, CHANNELS = TWIDDLE_DENOISE_CHANNELS, LONGEST_COUNT = 1000 };

struct TwiddleTracker {
  TwiddleTrackerState states[CHANNELS];
  TwiddleTrackedNoise noises[CHANNELS];
  TwiddleTrackerModel model;
  TwiddleOffset offset;
  const TwiddleTrackerKernel* kernel;
  TwiddleStft* stft;
  double bin_width;
  unsigned clock;
};

/// The louder the noise is against the sound, the more there is to gain, and the better the odds of acting.
/// Between pauses, a passing doubt or a passing note moves the result little from what the last one
/// confirmed.
static void weigh_trust(TwiddleTrackedNoise* noise, float sound_level) {
  const TwiddleNoiseBands* bands = &noise->bands;
  float sum = 0.0f;
  float heard = 0.0f;
  float known = 0.0f;
  for (size_t b = 0; b < BANDS; ++b) {
    sum += bands->level[b];
    known += noise->confirmed[b];
    heard += bands->power[b];
  }
  const float stake = fminf(fmaxf(sum / (EVEN_STAKE * sound_level * sound_level), LEAST_STAKE), MOST_STAKE);
  for (size_t b = 0; b < BANDS; ++b) {
    const float trust = stake * bands->trust[b] / (1.0f + (stake - 1.0f) * bands->trust[b]);
    const float kept = twiddle_lesser(CONFIRMED_DECAY * noise->confirmed[b], bands->level[b]);
    const float confirmed = trust > SURE_TRUST && bands->alone[b] > SURE_ALONE ? bands->level[b] : kept;
    const float least = heard > FADED_SHARE * known ? confirmed : 0.0f;
    const float most = confirmed > 0.0f ? UNCONFIRMED_RISE * confirmed : bands->level[b];
    noise->confirmed[b] = confirmed;
    noise->trusted[b] = twiddle_lesser(twiddle_greater(trust * bands->level[b], least), most);
  }
}

/// Whether the level, which no pause has confirmed, is so far above this frame that it was a first sound.
static bool was_no_noise(const TwiddleTrackedNoise* noise, float power) {
  float level = 0.0f;
  float known = 0.0f;
  for (size_t b = 0; b < BANDS; ++b) {
    level += noise->bands.level[b];
    known += noise->confirmed[b] + (noise->is_seeded[b] ? noise->bands.level[b] : 0.0f);
  }
  return power < GONE_SHARE * level && known < GONE_SHARE * level;
}

static void track(void* user, const TwiddleFrame* frame) {
  TwiddleTracker* self = user;
  twiddle_offset_remove(&self->offset, frame);
  for (size_t c = 0; c < frame->channels; ++c) {
    TwiddleTrackedNoise* noise = &self->noises[c];
    _Alignas(64) float powers[TWIDDLE_BANDS] = {0.0f};
    const float power = twiddle_bands_add(frame, c, powers);
    noise->is_silent = power <= TWIDDLE_SILENT_POWER;
    if (!noise->is_silent) {
      if (was_no_noise(noise, power)) {
        self->states[c] = (TwiddleTrackerState){0};
      }
      powers[0] = self->offset.age > 1 ? powers[0] : powers[1]; // The first frame's bin 0 is its own mean.
      self->kernel->run(&self->model, &self->states[c], powers, &noise->bands);
      weigh_trust(noise, self->states[c].features.level);
      noise->is_known = true;
    } else {
      memset(noise->bands.power, 0, sizeof(noise->bands.power));
    }
    for (size_t b = 0; b < BANDS; ++b) {
      const unsigned count = noise->alone_frames[b] + (noise->alone_frames[b] < LONGEST_COUNT);
      noise->alone_frames[b] = !noise->is_silent && noise->bands.alone[b] > LIKELY_ALONE ? count : 0;
    }
  }
  ++self->clock;
}

TwiddleTracker* twiddle_tracker_new(double rate, size_t channels) {
  TwiddleTracker* self = twiddle_alloc(1, sizeof(TwiddleTracker));
  if (!self) {
    return NULL;
  }
  const size_t hop = (size_t)(TWIDDLE_BANDS_SECONDS * rate + 1e-6);
  const TwiddleStftConfig shape = {.size = twiddle_bands_frame_size(hop),
                                   .hop = hop,
                                   .side_channels = channels,
                                   .window = TWIDDLE_WINDOW_SINE};
  const TwiddleIsa isa = twiddle_isa_choose();
  self->kernel = TWIDDLE_PICK_KERNEL(twiddle_tracker_kernel, isa);
  self->bin_width = rate / (double)shape.size;
  self->stft = twiddle_tracker_model_read(&self->model) ? twiddle_stft_new(&shape, track, self) : NULL;
  if (!self->stft) {
    free(self);
    return NULL;
  }
  twiddle_offset_init(&self->offset, twiddle_tracker_layout(self), rate);
  return self;
}

void twiddle_tracker_free(TwiddleTracker* tracker) {
  if (tracker) {
    twiddle_stft_free(tracker->stft);
    free(tracker);
  }
}

void twiddle_tracker_reset(TwiddleTracker* tracker) {
  twiddle_stft_reset(tracker->stft);
  twiddle_offset_start(&tracker->offset, NULL);
}

void twiddle_tracker_seed(TwiddleTracker* tracker, TwiddleProfileData profile) {
  const TwiddleFrame* layout = twiddle_tracker_layout(tracker);
  size_t edges[BANDS + 1] = {0};
  if (profile.channels) {
    twiddle_tracker_band_bins(tracker, profile.bin_width, profile.bins, edges);
  }
  for (size_t c = 0; c < layout->channels; ++c) {
    TwiddleTrackerState* state = &tracker->states[c];
    TwiddleTrackedNoise* noise = &tracker->noises[c];
    *state = (TwiddleTrackerState){0};
    *noise = (TwiddleTrackedNoise){.is_known = profile.channels > 0};
    for (size_t b = 0; b < BANDS; ++b) {
      float sum = 0.0f;
      for (size_t k = edges[b]; k < edges[b + 1]; ++k) {
        sum += profile.density[c * profile.bins + k];
      }
      noise->is_seeded[b] = sum > 0.0f;
      noise->bands.level[b] = 2.0f * layout->noise_bandwidth * profile.bin_width * sum + TWIDDLE_LEAST_POWER;
      noise->bands.trust[b] = state->seeded[b] = noise->is_seeded[b];
      noise->trusted[b] = noise->bands.trust[b] * noise->bands.level[b];
      state->log_noise[b] = log2f(noise->bands.level[b]);
    }
  }
}

size_t twiddle_tracker_room(const TwiddleTracker* tracker) {
  return twiddle_stft_room(tracker->stft);
}

void twiddle_tracker_run(TwiddleTracker* tracker, const float* const* in, size_t frames) {
  twiddle_stft_run(tracker->stft, in, NULL, frames);
}

const TwiddleTrackedNoise* twiddle_tracker_noise(const TwiddleTracker* tracker, size_t channel) {
  return &tracker->noises[channel];
}

unsigned twiddle_tracker_clock(const TwiddleTracker* tracker) {
  return tracker->clock;
}

const TwiddleFrame* twiddle_tracker_layout(const TwiddleTracker* tracker) {
  return twiddle_stft_layout(tracker->stft);
}

void twiddle_tracker_band_bins(const TwiddleTracker* tracker, double width, size_t bins, size_t* edges) {
  for (size_t b = 0; b < BANDS; ++b) {
    const double hertz = ((double)twiddle_bands_edge(twiddle_noise_band_edges[b]) - 0.5) * tracker->bin_width;
    edges[b] = b ? twiddle_min_size((size_t)ceil(hertz / width), bins) : 0;
  }
  edges[BANDS] = bins;
}
