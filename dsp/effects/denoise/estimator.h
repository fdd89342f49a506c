// From a frame to a gain for each bin: 0 where there is noise alone, and 1 where there is sound.
//
// `live` frames come far more often than the noise or the cepstrum can tell anything new, so those are
// estimated at about the usual rate. Every frame is still weighed against them, and an onset opens at once.

#ifndef TWIDDLE_EFFECTS_DENOISE_ESTIMATOR_H
#define TWIDDLE_EFFECTS_DENOISE_ESTIMATOR_H

#include "dsp/effects/denoise/shared.h"

#include <twiddle/fft.h>

typedef struct TwiddleEstimator TwiddleEstimator;

/// `fft`, of the frame's size, stays the caller's. Returns NULL on failure.
TwiddleEstimator* twiddle_estimator_new(const TwiddleDenoiseShared* shared, const TwiddleFrame* layout,
                                        TwiddleRealFft* fft);
void twiddle_estimator_free(TwiddleEstimator* estimator);

/// Takes over the noise from `previous`, which is of another frame shape, or NULL at the start of the stream.
TWIDDLE_REALTIME void twiddle_estimator_start(TwiddleEstimator* estimator, const TwiddleEstimator* previous);

TWIDDLE_REALTIME void twiddle_estimator_run(TwiddleEstimator* estimator, const TwiddleFrame* frame);

/// Those of the last frame.
TWIDDLE_REALTIME const float* twiddle_estimator_gains(const TwiddleEstimator* estimator);

/// The noise power in each bin, tracked or learned, or NULL while it is unknown.
TWIDDLE_REALTIME const float* twiddle_estimator_noise(const TwiddleEstimator* estimator, size_t channel);

#endif
