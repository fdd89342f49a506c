// The roots of unity inside the short transforms. With constant arguments they cost nothing at run time.

#ifndef TWIDDLE_FFT_ROOTS_H
#define TWIDDLE_FFT_ROOTS_H

#include "dsp/simd/vec_complex.h"

enum {
  TURN = 720, ///< Angles are in these parts of a turn, which every radix divides
  HALF_TURN = TURN / 2,
  QUARTER_TURN = TURN / 4,
  EIGHTH_TURN = TURN / 8,
};

/// Knows the multiples of a 16th, a 20th and a 36th of a turn.
VEC_INLINE double cosine(size_t angle) {
  static const double quarter[QUARTER_TURN + 1] = {
      [0] = 1,
      [20] = 0.984807753012208,
      [36] = 0.951056516295154,
      [40] = 0.939692620785908,
      [45] = 0.923879532511287,
      [60] = 0.866025403784439,
      [72] = 0.809016994374947,
      [80] = 0.766044443118978,
      [90] = 0.707106781186548,
      [100] = 0.642787609686539,
      [108] = 0.587785252292473,
      [120] = 0.5,
      [135] = 0.382683432365090,
      [140] = 0.342020143325669,
      [144] = 0.309016994374947,
      [160] = 0.173648177666930,
  };
  const size_t within = angle % TURN;
  const size_t upper = within <= HALF_TURN ? within : TURN - within;
  return upper <= QUARTER_TURN ? quarter[upper] : -quarter[HALF_TURN - upper];
}

VEC_INLINE double sine(size_t angle) {
  return cosine(angle + 3 * QUARTER_TURN);
}

VEC_INLINE Vec constant(double x) {
  return vec_set((float)x);
}

/// exp(-i angle)
VEC_INLINE Complex root(size_t angle) {
  return (Complex){constant(cosine(angle)), constant(-sine(angle))};
}

#endif
