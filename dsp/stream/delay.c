#include "dsp/stream/delay.h"

#include "dsp/simd/memory.h"
#include "dsp/stream/ramp.h"
#include "dsp/stream/ring.h"
#include "dsp/stream/sizes.h"

#include <stdlib.h>

enum { CHUNK = 256 };

struct TwiddleDelay {
  TwiddleRing past;
  size_t max_length;
  size_t fade_length;
  size_t heard;
  size_t incoming; ///< Equals `heard` unless a fade is under way
  size_t wanted;
  size_t faded;
  bool started;
  float scratch[CHUNK];
};

TwiddleDelay* twiddle_delay_new(size_t max_length, size_t fade_length) {
  TwiddleDelay* delay = twiddle_alloc(1, sizeof(TwiddleDelay));
  if (!delay || !twiddle_ring_init(&delay->past, max_length + CHUNK)) {
    free(delay);
    return NULL;
  }
  delay->max_length = max_length;
  delay->fade_length = twiddle_max_size(fade_length, 1);
  return delay;
}

void twiddle_delay_free(TwiddleDelay* delay) {
  if (delay) {
    twiddle_ring_destroy(&delay->past);
    free(delay);
  }
}

void twiddle_delay_reset(TwiddleDelay* delay) {
  twiddle_ring_clear(&delay->past);
  delay->started = false;
  delay->faded = 0;
  twiddle_delay_set(delay, delay->wanted);
}

void twiddle_delay_set(TwiddleDelay* delay, size_t length) {
  delay->wanted = twiddle_min_size(length, delay->max_length);
  if (!delay->started) {
    delay->heard = delay->incoming = delay->wanted;
  }
}

void twiddle_delay_run(TwiddleDelay* delay, const float* in, float* out, size_t frames) {
  for (size_t done = 0, count = 0; done < frames; done += count) {
    delay->started = true;
    if (delay->incoming == delay->heard) {
      delay->incoming = delay->wanted;
    }
    const bool fading = delay->incoming != delay->heard;
    count = twiddle_min_size(frames - done, CHUNK);
    if (fading) {
      count = twiddle_min_size(count, delay->fade_length - delay->faded);
    }
    twiddle_ring_write(&delay->past, in + done, count);
    twiddle_ring_read(&delay->past, delay->heard, out + done, count);
    if (fading) {
      twiddle_ring_read(&delay->past, delay->incoming, delay->scratch, count);
      twiddle_crossfade(out + done, delay->scratch, count, delay->faded, delay->fade_length);
      delay->faded += count;
      if (delay->faded == delay->fade_length) {
        delay->heard = delay->incoming;
        delay->faded = 0;
      }
    }
  }
}
