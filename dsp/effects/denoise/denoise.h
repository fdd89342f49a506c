// Noise reduction. tracker.h finds the level of the noise, starting from a learned profile.h, and spectrum.h
// its shape. From the sound over that noise, suppressor.h gives each bin a gain, and focus.h, or
// live_focus.h, finds where in the frame the sound lies. Two channels that link.h finds related get the same
// gains, so the image stays. It serves one thread at a time.

#ifndef TWIDDLE_EFFECTS_DENOISE_H
#define TWIDDLE_EFFECTS_DENOISE_H

#include "dsp/effects/denoise/profile.h"

typedef struct TwiddleDenoise TwiddleDenoise;

typedef enum { TWIDDLE_STEREO_AUTO, TWIDDLE_STEREO_LINKED, TWIDDLE_STEREO_APART } TwiddleStereo;

typedef struct {
  float reduction;   ///< dB
  float lows;        ///< The share of the reduction that applies to the lows; 1 is all of it
  float highs;       ///< Likewise
  float sensitivity; ///< dB by which the noise is taken to be louder than estimated
  size_t size;       ///< Nominal, as at 48 kHz
  TwiddleStereo stereo;
  bool listen;
  bool learn;
  bool add; ///< Whether learning adds to the profile
  bool adaptive;
  bool live;
} TwiddleDenoiseSettings;

/// For 1 or 2 channels. Returns NULL on failure.
TwiddleDenoise* twiddle_denoise_new(double rate, size_t channels);

void twiddle_denoise_free(TwiddleDenoise* denoise);

/// Forgets the audio and the tracked noise, and keeps the profile.
TWIDDLE_REALTIME void twiddle_denoise_reset(TwiddleDenoise* denoise);

/// Must come between a reset and the first audio.
TWIDDLE_REALTIME void twiddle_denoise_configure(TwiddleDenoise* denoise,
                                                const TwiddleDenoiseSettings* settings);

/// `in` and `out` must not overlap.
TWIDDLE_REALTIME void twiddle_denoise_run(TwiddleDenoise* denoise, const float* const* in, float* const* out,
                                          size_t frames);

TWIDDLE_REALTIME size_t twiddle_denoise_latency(const TwiddleDenoise* denoise);
TWIDDLE_REALTIME size_t twiddle_denoise_max_latency(const TwiddleDenoise* denoise);

/// It may be read, set or forgotten between runs.
TWIDDLE_REALTIME TwiddleProfile* twiddle_denoise_profile(const TwiddleDenoise* denoise);

/// Each writes a display curve, or returns false if there is none yet.
TWIDDLE_REALTIME bool twiddle_denoise_gain_curve(TwiddleDenoise* denoise, float* curve);
TWIDDLE_REALTIME bool twiddle_denoise_noise_curve(TwiddleDenoise* denoise, float* curve);

#endif
