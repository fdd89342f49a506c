// The transform across the lanes, which both row passes share.
//
// It takes VEC_LANES items and transposes them, one step before each level of butterflies, so that shuffles
// and arithmetic run side by side. Then v[i] holds bin bit_reversed(i) of each item.

#ifndef TWIDDLE_FFT_LANES_H
#define TWIDDLE_FFT_LANES_H

#include "dsp/fft/butterfly.h"

enum {
  LANES = VEC_LANES,
  HALF = LANES / 2,
  QUARTER = LANES / 4, ///< Two levels are done at a time, on four items, so that few registers are in use
};

VEC_INLINE void zip(Complex* v, size_t i, size_t half) {
  vec_zip(&v[i].re, &v[i + half].re, half);
  vec_zip(&v[i].im, &v[i + half].im, half);
}

VEC_INLINE void unzip(Complex* v, size_t i, size_t half) {
  vec_unzip(&v[i].re, &v[i + half].re, half);
  vec_unzip(&v[i].im, &v[i + half].im, half);
}

VEC_INLINE void zip_butterfly(Complex* v, size_t i, size_t half, bool mirror) {
  zip(v, i, half);
  fixed_butterfly(&v[i], &v[i + half], angle_of_pair(i, half), mirror && half == 1);
}

/// Undoes zip_butterfly() with `mirror`: a + b and (a - b) / w.
VEC_INLINE void butterfly_unzip(Complex* v, size_t i, size_t half) {
  const size_t angle = angle_of_pair(i, half);
  const Complex x = v[i];
  const Complex y = half == 1 ? conjugate(v[i + half]) : v[i + half];
  const Complex difference = {x.re - y.re, x.im - y.im};
  v[i] = (Complex){x.re + y.re, x.im + y.im};
  if (angle == QUARTER_TURN) {
    v[i + half] = (Complex){y.im - x.im, difference.re};
  } else {
    v[i + half] = angle == 0 ? difference : times_conjugate(difference, root(angle));
  }
  unzip(v, i, half);
}

/// The levels after the first two, as far as v[i] and v[i + 1] need them. Call it for i = 0, 2, 4 and so on.
VEC_INLINE void lower_levels(Complex* v, size_t i, bool mirror) {
  if (QUARTER > 2 && i % 4 == 0) {
    zip_butterfly(v, i, 2, mirror);
    zip_butterfly(v, i + 1, 2, mirror);
  }
  if (QUARTER > 1) {
    zip_butterfly(v, i, 1, mirror);
  }
}

VEC_INLINE void lower_levels_inverse(Complex* v, size_t i) {
  if (QUARTER > 1) {
    butterfly_unzip(v, i, 1);
  }
  if (QUARTER > 2 && i % 4 == 2) {
    butterfly_unzip(v, i - 2, 2);
    butterfly_unzip(v, i - 1, 2);
  }
}

#endif
