// The ways in which a caller's complex numbers may lie in memory.

#ifndef TWIDDLE_FFT_LAYOUT_H
#define TWIDDLE_FFT_LAYOUT_H

#include "dsp/simd/vec_complex.h"

typedef enum {
  SPLIT,       ///< Two arrays
  INTERLEAVED, ///< re, im, re, im, ...
  SWAPPED,     ///< im, re, im, re, ...
} Layout;

/// `re` and `im` point to the parts of the first number. The layout is a constant once inlined.
typedef struct {
  Layout layout;
  float *re, *im;
} Output;

typedef struct {
  Layout layout;
  const float *re, *im;
} Input;

VEC_INLINE size_t offset_of(Layout layout, size_t index) {
  return layout == SPLIT ? index : 2 * index;
}

VEC_INLINE Complex load_run(Input from, size_t index) {
  Complex run;
  if (from.layout == SPLIT) {
    run = (Complex){vec_load(from.re + index), vec_load(from.im + index)};
  } else {
    vec_load_pairs(from.re + 2 * index, &run.re, &run.im);
  }
  return run;
}

VEC_INLINE void store_run(Output to, size_t index, Complex run) {
  if (to.layout == SPLIT) {
    vec_store(to.re + index, run.re);
    vec_store(to.im + index, run.im);
  } else if (to.layout == INTERLEAVED) {
    vec_store_pairs(to.re + 2 * index, run.re, run.im);
  } else {
    vec_store_pairs(to.im + 2 * index, run.im, run.re);
  }
}

VEC_INLINE Complex reversed(Complex run) {
  return (Complex){vec_reverse(run.re), vec_reverse(run.im)};
}

#endif
