// The slow half of noise tracking. It compares the noise with the mean spectrum of each block, which lasts
// a few frames, and with the blocks before it.

#ifndef TWIDDLE_EFFECTS_DENOISE_REVIEW_H
#define TWIDDLE_EFFECTS_DENOISE_REVIEW_H

#include "dsp/effects/denoise/denoise_kernel.h"

#include <twiddle/stft.h>

typedef struct TwiddleReview TwiddleReview;

/// Returns NULL on failure.
TwiddleReview* twiddle_review_new(const TwiddleFrame* layout, double rate);
void twiddle_review_free(TwiddleReview* review);

/// `is_guess` says that the noise comes from the first sound, which may have held notes.
TWIDDLE_REALTIME void twiddle_review_start(TwiddleReview* review, bool is_guess);

/// Call it after adding each frame to `block_sum`. At the end of a block it corrects `noise` and clears the
/// sum. Returns true if the noise has jumped across the spectrum.
TWIDDLE_REALTIME bool twiddle_review_run(TwiddleReview* review, float* block_sum, float* noise);

#endif
