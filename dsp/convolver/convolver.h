// A convolver whose responses can be replaced on the audio thread.

#ifndef TWIDDLE_CONVOLVER_CONVOLVER_H
#define TWIDDLE_CONVOLVER_CONVOLVER_H

#include <twiddle/convolver.h>

#include <stdbool.h>

/// Samples between the moments at which a convolver does a share of its work. Also the taps of its head.
enum { TWIDDLE_CONVOLVER_TICK = 64 };

/// Like twiddle_convolver_new(), with room for two sets of responses of up to `capacity` taps. It is silent
/// until it is first tuned.
TwiddleConvolver* twiddle_convolver_new_tunable(size_t capacity, size_t inputs, size_t outputs);

/// Takes new responses in, a little at each tick, and fades to them over `fade_length` samples. Both sets act
/// on the same past input, so the change has no transient. Before the first sample after a reset, all of
/// this happens at once. Call it only while the convolver is not tuning, and keep the taps until that ends.
TWIDDLE_REALTIME void twiddle_convolver_tune(TwiddleConvolver* convolver, const float* const* responses,
                                             size_t length, size_t fade_length);

/// A reset abandons a change that is under way.
TWIDDLE_REALTIME bool twiddle_convolver_is_tuning(const TwiddleConvolver* convolver);

#endif
