// The gain of each bin, for one channel or for two that are linked: a Wiener gain whose a priori
// signal-to-noise ratio comes from cepstrum.h, refined by the frame itself (two-step noise reduction, after
// Plapous, Marro and Scalart, 2006).

#ifndef TWIDDLE_EFFECTS_DENOISE_SUPPRESSOR_H
#define TWIDDLE_EFFECTS_DENOISE_SUPPRESSOR_H

#include "dsp/effects/denoise/shared.h"

typedef struct TwiddleSuppressor TwiddleSuppressor;

/// Returns NULL on failure.
TwiddleSuppressor* twiddle_suppressor_new(const TwiddleDenoiseShared* shared, const TwiddleFrame* layout);
void twiddle_suppressor_free(TwiddleSuppressor* suppressor);

/// Starts afresh, or from where `twin`, which has the same frames, stands.
TWIDDLE_REALTIME void twiddle_suppressor_start(TwiddleSuppressor* suppressor, const TwiddleSuppressor* twin);

/// What the power over the noise is to be multiplied by in the next frame, beside the fixed margin.
TWIDDLE_REALTIME float twiddle_suppressor_caution(const TwiddleSuppressor* suppressor);

/// Takes each bin's power over the noise, or NULL to let everything pass.
TWIDDLE_REALTIME void twiddle_suppressor_run(TwiddleSuppressor* suppressor, const float* ratio);

/// From 0 for noise to 1 for sound.
TWIDDLE_REALTIME const float* twiddle_suppressor_gains(const TwiddleSuppressor* suppressor);

#endif
