// Estimates the signal over the noise by smoothing its cepstrum over time (after Breithaupt, Gerkmann and
// Martin). The envelope and the pitch follow at once. The rest, where noise would twitter, follows slowly.

#ifndef TWIDDLE_EFFECTS_DENOISE_CEPSTRUM_H
#define TWIDDLE_EFFECTS_DENOISE_CEPSTRUM_H

#include <twiddle/stft.h>

typedef struct TwiddleCepstrum TwiddleCepstrum;

/// Returns NULL on failure. Release it with free().
TwiddleCepstrum* twiddle_cepstrum_new(const TwiddleFrame* layout, double rate);

/// Starts afresh, or from where `twin`, which has the same frames, stands.
TWIDDLE_REALTIME void twiddle_cepstrum_start(TwiddleCepstrum* cepstrum, const TwiddleCepstrum* twin);

/// Takes each bin's power over the noise, and writes the smoothed excess as log2. `signal` is scratch for
/// a frame, and `spare` for padded bins.
TWIDDLE_REALTIME void twiddle_cepstrum_run(TwiddleCepstrum* cepstrum, const float* ratio, float* log,
                                           float* signal, float* spare);

#endif
