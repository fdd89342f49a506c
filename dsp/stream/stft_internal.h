// What the bank and the effects need of an STFT beyond its public interface.

#ifndef TWIDDLE_STREAM_STFT_INTERNAL_H
#define TWIDDLE_STREAM_STFT_INTERNAL_H

#include "dsp/stream/ring.h"

#include <twiddle/stft.h>

/// Like twiddle_stft_new(), but shares the plan and the scratch memory of `twin`, unless that is NULL. The
/// twin has the same size and channels, runs on the same thread, and is not freed while this one runs.
TwiddleStft* twiddle_stft_new_beside(const TwiddleStft* twin, const TwiddleStftConfig* config,
                                     TwiddleFrameCallback callback, void* user);

TWIDDLE_REALTIME const TwiddleFrame* twiddle_stft_layout(const TwiddleStft* stft);

/// The samples that complete the next frame.
TWIDDLE_REALTIME size_t twiddle_stft_room(const TwiddleStft* stft);

/// Like twiddle_stft_reset(), but the input before the stream is taken from `past`, one ring a channel.
TWIDDLE_REALTIME void twiddle_stft_resume(TwiddleStft* stft, const TwiddleRing* past);

#endif
