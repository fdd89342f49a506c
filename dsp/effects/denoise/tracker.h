// Finds the level of the noise in 32 bands of each channel, every 32 ms, whatever frames the gains work on.
//
// Each band's level is a running mean of its power, as in minima-controlled recursive averaging (Cohen and
// Berdugo, 2002), and so can only move towards what was heard. A small learned model (tracker_kernel.h) sets
// the step of that mean, which is 0 under sound, a mute or a gate, and says how far the level can be trusted
// to be noise. It was trained to prefer leaving noise to taking sound. Digital silence is missing data.

#ifndef TWIDDLE_EFFECTS_DENOISE_TRACKER_H
#define TWIDDLE_EFFECTS_DENOISE_TRACKER_H

#include "dsp/effects/denoise/profile.h"
#include "dsp/effects/denoise/tracker_kernel.h"

typedef struct TwiddleTracker TwiddleTracker;

/// What is known of one channel.
typedef struct {
  TwiddleNoiseBands bands;
  float trusted[TWIDDLE_NOISE_BANDS];         ///< The share of each level that is to be removed, as a power
  float confirmed[TWIDDLE_NOISE_BANDS];       ///< The level in the last sure pause, or 0
  unsigned alone_frames[TWIDDLE_NOISE_BANDS]; ///< For how long each band has held noise alone
  bool is_seeded[TWIDDLE_NOISE_BANDS];        ///< Whether it started from the profile
  bool is_known;                              ///< False until there has been a frame or a profile
  bool is_silent;                             ///< Whether the last frame was digital silence
} TwiddleTrackedNoise;

/// Returns NULL on failure.
TwiddleTracker* twiddle_tracker_new(double rate, size_t channels);
void twiddle_tracker_free(TwiddleTracker* tracker);

/// Forgets the audio.
TWIDDLE_REALTIME void twiddle_tracker_reset(TwiddleTracker* tracker);

/// Forgets the noise, and starts from the profile in those bands where that has any.
TWIDDLE_REALTIME void twiddle_tracker_seed(TwiddleTracker* tracker, TwiddleProfileData profile);

/// The samples that complete the next frame.
TWIDDLE_REALTIME size_t twiddle_tracker_room(const TwiddleTracker* tracker);

TWIDDLE_REALTIME void twiddle_tracker_run(TwiddleTracker* tracker, const float* const* in, size_t frames);

TWIDDLE_REALTIME const TwiddleTrackedNoise* twiddle_tracker_noise(const TwiddleTracker* tracker,
                                                                  size_t channel);

/// Counts frames, and wraps around.
TWIDDLE_REALTIME unsigned twiddle_tracker_clock(const TwiddleTracker* tracker);

TWIDDLE_REALTIME const TwiddleFrame* twiddle_tracker_layout(const TwiddleTracker* tracker);

/// Writes the first bin of each band, and `bins` as the end, for bins that are `width` hertz wide.
TWIDDLE_REALTIME void twiddle_tracker_band_bins(const TwiddleTracker* tracker, double width, size_t bins,
                                                size_t* edges);

#endif
