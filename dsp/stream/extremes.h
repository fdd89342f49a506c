// fminf() and fmaxf() without their care for NaN, which keeps a loop from being vectorised.

#ifndef TWIDDLE_STREAM_EXTREMES_H
#define TWIDDLE_STREAM_EXTREMES_H

static inline float twiddle_lesser(float a, float b) {
  return a < b ? a : b;
}

static inline float twiddle_greater(float a, float b) {
  return a > b ? a : b;
}

#endif
