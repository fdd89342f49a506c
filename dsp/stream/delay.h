// A delay of whole samples that crossfades when its length changes. It serves one thread at a time.

#ifndef TWIDDLE_STREAM_DELAY_H
#define TWIDDLE_STREAM_DELAY_H

#include <twiddle/attributes.h>

#include <stddef.h>

typedef struct TwiddleDelay TwiddleDelay;

/// Returns a delay of 0 that can grow to `max_length`, or NULL. A change fades over `fade_length` samples.
TwiddleDelay* twiddle_delay_new(size_t max_length, size_t fade_length);

void twiddle_delay_free(TwiddleDelay* delay);

/// Forgets all audio. Until the next sample, a new length applies at once.
TWIDDLE_REALTIME void twiddle_delay_reset(TwiddleDelay* delay);

/// A length beyond the maximum is clamped.
TWIDDLE_REALTIME void twiddle_delay_set(TwiddleDelay* delay, size_t length);

/// Shifts `frames` samples through the delay. `in` and `out` may be the same buffer.
TWIDDLE_REALTIME void twiddle_delay_run(TwiddleDelay* delay, const float* in, float* out, size_t frames);

#endif
