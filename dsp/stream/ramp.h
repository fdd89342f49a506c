// Changes without clicks, counted in samples.

#ifndef TWIDDLE_STREAM_RAMP_H
#define TWIDDLE_STREAM_RAMP_H

#include <twiddle/attributes.h>

#include <stddef.h>

/// How long a fade or a gain change takes, unless there is a reason for another time.
#define TWIDDLE_FADE_SECONDS 0.03

/// A value that moves to its target in a straight line. All zeros is a value at rest at 0.
typedef struct {
  float target;
  float step;
  size_t remaining;
} TwiddleRamp;

static inline size_t twiddle_fade_length(double rate) {
  return (size_t)(TWIDDLE_FADE_SECONDS * rate) + 1;
}

static inline float twiddle_ramp_value(const TwiddleRamp* ramp) {
  return ramp->target - ramp->step * (float)ramp->remaining;
}

/// Heads for `target`, to arrive after `length` samples, or at once if that is 0.
static inline void twiddle_ramp_to(TwiddleRamp* ramp, float target, size_t length) {
  if (!length) {
    *ramp = (TwiddleRamp){target, 0.0f, 0};
  } else if (target != ramp->target) {
    *ramp = (TwiddleRamp){target, (target - twiddle_ramp_value(ramp)) / (float)length, length};
  }
}

/// Advances one sample and returns the value.
static inline float twiddle_ramp_next(TwiddleRamp* ramp) {
  ramp->remaining -= ramp->remaining > 0;
  return twiddle_ramp_value(ramp);
}

/// Turns `out` into `incoming` along an S-curve of `length` samples, of which `done` have passed before.
TWIDDLE_REALTIME void twiddle_crossfade(float* out, const float* incoming, size_t frames, size_t done,
                                        size_t length);

#endif
