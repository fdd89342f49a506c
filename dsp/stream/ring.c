#include "dsp/stream/ring.h"

#include "dsp/simd/memory.h"
#include "dsp/stream/sizes.h"

#include <stdlib.h>
#include <string.h>

bool twiddle_ring_init(TwiddleRing* ring, size_t capacity) {
  *ring = (TwiddleRing){twiddle_alloc(capacity, sizeof(float)), capacity, 0};
  return ring->samples != NULL;
}

void twiddle_ring_destroy(TwiddleRing* ring) {
  free(ring->samples);
}

void twiddle_ring_clear(TwiddleRing* ring) {
  memset(ring->samples, 0, ring->capacity * sizeof(float));
  ring->next = 0;
}

void twiddle_ring_write(TwiddleRing* ring, const float* in, size_t frames) {
  const size_t first = twiddle_min_size(frames, ring->capacity - ring->next);
  memcpy(ring->samples + ring->next, in, first * sizeof(float));
  ring->next += frames;
  if (ring->next >= ring->capacity) {
    ring->next -= ring->capacity;
    memcpy(ring->samples, in + first, ring->next * sizeof(float));
  }
}

void twiddle_ring_read(const TwiddleRing* ring, size_t age, float* out, size_t frames) {
  const size_t back = age + frames;
  const size_t start = ring->next >= back ? ring->next - back : ring->next + ring->capacity - back;
  const size_t first = twiddle_min_size(frames, ring->capacity - start);
  memcpy(out, ring->samples + start, first * sizeof(float));
  if (first < frames) {
    memcpy(out + first, ring->samples, (frames - first) * sizeof(float));
  }
}
