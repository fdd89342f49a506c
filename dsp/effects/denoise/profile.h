// The learned noise: its power per hertz in each channel. It is measured at a fine resolution of its own,
// so that it suits every frame size and rate. It serves one thread at a time.

#ifndef TWIDDLE_EFFECTS_DENOISE_PROFILE_H
#define TWIDDLE_EFFECTS_DENOISE_PROFILE_H

#include <twiddle/stft.h>

#include <stdbool.h>

enum {
  TWIDDLE_DENOISE_CHANNELS = 2,
  TWIDDLE_PROFILE_SIZE = 8192, ///< Nominal, as at 48 kHz
  TWIDDLE_PROFILE_MAX_BINS = 8 * TWIDDLE_PROFILE_SIZE / 2 + 1,
};

#define TWIDDLE_LEAST_POWER 1e-24f // Keeps ratios finite

typedef struct TwiddleProfile TwiddleProfile;
typedef struct TwiddleProfileView TwiddleProfileView;

typedef struct {
  const float* density; ///< One channel after the other, each from 0 Hz up
  size_t channels;      ///< 0 if there is no profile
  size_t bins;
  float bin_width; ///< Hz
} TwiddleProfileData;

TwiddleProfile* twiddle_profile_new(double rate, size_t channels);
void twiddle_profile_free(TwiddleProfile* profile);

/// Begins a new measurement. The old profile holds until a whole frame of sound has been heard. If it `adds`,
/// the old profile stays in the mean: for as long as it was measured, or for two seconds if it was set.
TWIDDLE_REALTIME void twiddle_profile_begin(TwiddleProfile* profile, bool adds);

/// Goes on with the measurement after a gap in the audio.
TWIDDLE_REALTIME void twiddle_profile_resume(TwiddleProfile* profile);

/// How many samples twiddle_profile_learn() can take before the profile next changes.
TWIDDLE_REALTIME size_t twiddle_profile_room(const TwiddleProfile* profile);

TWIDDLE_REALTIME void twiddle_profile_learn(TwiddleProfile* profile, const float* const* in, size_t frames);

/// Takes a profile of any rate and channel count, or forgets if it has no channels.
TWIDDLE_REALTIME void twiddle_profile_set(TwiddleProfile* profile, TwiddleProfileData data);

TWIDDLE_REALTIME TwiddleProfileData twiddle_profile_get(const TwiddleProfile* profile);

/// Differs after each change.
TWIDDLE_REALTIME unsigned twiddle_profile_edition(const TwiddleProfile* profile);

/// Prepares to see the profile as an STFT of that layout would. Returns NULL on failure.
TwiddleProfileView* twiddle_profile_view_new(const TwiddleProfile* profile, const TwiddleFrame* layout);
void twiddle_profile_view_free(TwiddleProfileView* view);

/// Writes the mean power that the noise has in each of the STFT's bins.
TWIDDLE_REALTIME void twiddle_profile_view_read(const TwiddleProfileView* view, size_t channel, float* noise);

#endif
