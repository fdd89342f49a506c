// What the bank needs of an STFT beyond its public interface.

#ifndef TWIDDLE_STREAM_STFT_INTERNAL_H
#define TWIDDLE_STREAM_STFT_INTERNAL_H

#include "dsp/stream/ring.h"

#include <twiddle/stft.h>

TWIDDLE_REALTIME const TwiddleFrame* twiddle_stft_layout(const TwiddleStft* stft);

/// Like twiddle_stft_reset(), but the input before the stream is taken from `past`, one ring a channel.
TWIDDLE_REALTIME void twiddle_stft_resume(TwiddleStft* stft, const TwiddleRing* past);

#endif
