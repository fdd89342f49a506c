// The noise of one channel in each bin of a frame: the tracker's level of each band, times a shape within the
// band. The shape is the mean of the frames in which the band held noise alone, each over the level of its
// time, so it outlasts fades and jumps. Tones, which hardly flutter, are averaged briefly and so may drift.

#ifndef TWIDDLE_EFFECTS_DENOISE_SPECTRUM_H
#define TWIDDLE_EFFECTS_DENOISE_SPECTRUM_H

#include "dsp/effects/denoise/shared.h"

typedef struct TwiddleNoiseSpectrum TwiddleNoiseSpectrum;

/// Returns NULL on failure. Release it with free().
TwiddleNoiseSpectrum* twiddle_noise_spectrum_new(const TwiddleDenoiseShared* shared,
                                                 const TwiddleFrame* layout, size_t channel);

/// Starts from `previous`, which has other frames, or if that is NULL from the profile.
TWIDDLE_REALTIME void twiddle_noise_spectrum_start(TwiddleNoiseSpectrum* spectrum,
                                                   const TwiddleProfileView* view,
                                                   const TwiddleNoiseSpectrum* previous);

/// Takes a frame's powers, and the gains of the one before. `scratch` holds the padded bins twice.
TWIDDLE_REALTIME void twiddle_noise_spectrum_run(TwiddleNoiseSpectrum* spectrum, const float* powers,
                                                 const float* gains, float* scratch);

/// The noise's power in each bin, or NULL if nothing is known.
TWIDDLE_REALTIME const float* twiddle_noise_spectrum_get(const TwiddleNoiseSpectrum* spectrum);

#endif
