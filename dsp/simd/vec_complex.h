// Vectors of complex numbers, for *_kernel.c files.

#ifndef TWIDDLE_SIMD_VEC_COMPLEX_H
#define TWIDDLE_SIMD_VEC_COMPLEX_H

#include "dsp/simd/vec.h"

/// One complex number in each lane.
typedef struct {
  Vec re, im;
} Complex;

VEC_INLINE Complex times(Complex a, Complex w) {
  return (Complex){vec_fnma(a.im, w.im, a.re * w.re), vec_fma(a.re, w.im, a.im * w.re)};
}

VEC_INLINE Complex times_conjugate(Complex a, Complex w) {
  return (Complex){vec_fma(a.im, w.im, a.re * w.re), vec_fnma(a.re, w.im, a.im * w.re)};
}

#endif
