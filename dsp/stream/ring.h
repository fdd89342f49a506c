// The recent past of one channel. It serves one thread at a time.

#ifndef TWIDDLE_STREAM_RING_H
#define TWIDDLE_STREAM_RING_H

#include <twiddle/attributes.h>

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  float* samples;
  size_t capacity;
  size_t next; ///< Where the next sample goes
} TwiddleRing;

/// Returns false if memory runs out.
bool twiddle_ring_init(TwiddleRing* ring, size_t capacity);

/// Accepts a ring that is all zeros.
void twiddle_ring_destroy(TwiddleRing* ring);

TWIDDLE_REALTIME void twiddle_ring_clear(TwiddleRing* ring);

/// Appends at most `capacity` samples.
TWIDDLE_REALTIME void twiddle_ring_write(TwiddleRing* ring, const float* in, size_t frames);

/// Copies the `frames` samples that end `age` samples before the present. The sum is at most `capacity`.
TWIDDLE_REALTIME void twiddle_ring_read(const TwiddleRing* ring, size_t age, float* out, size_t frames);

#endif
