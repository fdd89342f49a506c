// Keeps the recent input, and takes it apart into a sound to hold. It serves one thread at a time.

#ifndef TWIDDLE_FREEZE_CAPTURE_H
#define TWIDDLE_FREEZE_CAPTURE_H

#include "dsp/effects/freeze/freeze_kernel.h"

#include <twiddle/attributes.h>

enum {
  TWIDDLE_CAPTURE_STEP = 64,                        ///< Samples from step to step, at 48 kHz and above
  TWIDDLE_CAPTURE_SLACK = 8 * TWIDDLE_CAPTURE_STEP, ///< The most that may be written before the third step
};

typedef struct TwiddleCapture TwiddleCapture;

/// Returns NULL if memory runs out.
TwiddleCapture* twiddle_capture_new(double rate, size_t channels, const TwiddleFreezeKernel* kernel);

/// Accepts NULL.
void twiddle_capture_free(TwiddleCapture* capture);

TWIDDLE_REALTIME void twiddle_capture_reset(TwiddleCapture* capture);

/// Takes no more frames than a capture is long.
TWIDDLE_REALTIME void twiddle_capture_write(TwiddleCapture* capture, const float* const* in, size_t frames);

/// The samples that a capture covers, for one of the bank's sizes.
TWIDDLE_REALTIME size_t twiddle_capture_length(const TwiddleCapture* capture, size_t size_index);

/// Starts to analyse the last samples, which end at the time `now`. The partials carry on in phase with them.
TWIDDLE_REALTIME void twiddle_capture_begin(TwiddleCapture* capture, size_t size_index, uint32_t now);

/// Does a part of that which costs about as much as one channel's transform at the default size. Returns
/// false, having done nothing, once `sound` is whole.
TWIDDLE_REALTIME bool twiddle_capture_step(TwiddleCapture* capture, TwiddleSound* sound);

#endif
