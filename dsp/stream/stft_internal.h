// What the bank and the effects need of an STFT beyond its public interface.

#ifndef TWIDDLE_STREAM_STFT_INTERNAL_H
#define TWIDDLE_STREAM_STFT_INTERNAL_H

#include "dsp/stream/ring.h"

#include <twiddle/stft.h>

TWIDDLE_REALTIME const TwiddleFrame* twiddle_stft_layout(const TwiddleStft* stft);

/// The samples that complete the next frame.
TWIDDLE_REALTIME size_t twiddle_stft_room(const TwiddleStft* stft);

/// From the callback, with the very frame that it got: adds `signal` to what a main channel's unscaled
/// inverse transform will give. That spares a forward transform to an effect that has worked in time.
TWIDDLE_REALTIME void twiddle_stft_add(const TwiddleFrame* frame, size_t channel, const float* signal);

/// Like twiddle_stft_reset(), but the input before the stream is taken from `past`, one ring a channel.
TWIDDLE_REALTIME void twiddle_stft_resume(TwiddleStft* stft, const TwiddleRing* past);

#endif
