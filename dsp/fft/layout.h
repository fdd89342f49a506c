// How complex numbers lie in the caller's memory and in the scratch memory.

#ifndef TWIDDLE_FFT_LAYOUT_H
#define TWIDDLE_FFT_LAYOUT_H

#include "dsp/simd/vec_complex.h"

enum {
  LINE_FLOATS = 16,  ///< In a line of the cache
  WAY_FLOATS = 1024, ///< Lines this far apart compete for one set of the level 1 cache
};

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

VEC_INLINE Output output_at(Output to, size_t index) {
  return (Output){to.layout, to.re + offset_of(to.layout, index), to.im + offset_of(to.layout, index)};
}

VEC_INLINE Input input_at(Input from, size_t index) {
  return (Input){from.layout, from.re + offset_of(from.layout, index),
                 from.im + offset_of(from.layout, index)};
}

/// An item of the scratch memory, by its offset in bytes.
VEC_INLINE Complex* item_at(float* scratch, size_t place) {
  return (Complex*)((char*)scratch + place);
}

/// The columns' bins up to rows / 2, as the row pass finds them.
typedef struct {
  float* items;
  const uint32_t* places;
  size_t rows;
  bool in_registers; ///< The items are local to a short transform, and their places are constants
} ColumnBins;

VEC_INLINE Complex* item_of(ColumnBins columns, size_t bin) {
  return item_at(columns.items, columns.places[bin]);
}

/// The bins at 0 and at half the rate are real.
VEC_INLINE void clear_outer_bins(Output to, size_t size) {
  to.im[0] = 0;
  to.im[offset_of(to.layout, size / 2)] = 0;
}

/// Whether many runs, `stride` floats apart, would evict each other's lines while those are half written.
/// Then two vectors of each are stored together.
VEC_INLINE bool needs_whole_lines(size_t stride) {
  return 2 * VEC_LANES == LINE_FLOATS && stride % (WAY_FLOATS / 2) == 0;
}

/// A run is VEC_LANES neighbouring numbers. Pairs are cheapest to split and join within groups of four lanes,
/// which leaves them in this order. The row pass picks its items to match.
VEC_INLINE size_t number_in_lane(Layout layout, size_t lane) {
  return layout == SPLIT ? lane : lane / 2 % 2 * (VEC_LANES / 2) + lane / 4 * 2 + lane % 2;
}

VEC_INLINE Complex split_pairs(Vec low, Vec high) {
#if VEC_LANES > 1
  vec_unzip(&low, &high, 1);
#endif
  return (Complex){low, high};
}

VEC_INLINE void store_pairs(float* to, Vec even, Vec odd) {
#if VEC_LANES > 1
  vec_zip(&even, &odd, 1);
#endif
  vec_store(to, even);
  vec_store(to + VEC_LANES, odd);
}

VEC_INLINE Complex load_run(Input from, size_t index) {
  const Input run = input_at(from, index);
  return run.layout == SPLIT ? (Complex){vec_load(run.re), vec_load(run.im)}
                             : split_pairs(vec_load(run.re), vec_load(run.re + VEC_LANES));
}

VEC_INLINE Complex load_reversed_run(Input from, size_t index) {
  const Input run = input_at(from, index);
  if (run.layout == SPLIT) {
    return (Complex){vec_load_reversed(run.re), vec_load_reversed(run.im)};
  }
  const Complex swapped = split_pairs(vec_load_reversed(run.re + VEC_LANES), vec_load_reversed(run.re));
  return (Complex){swapped.im, swapped.re};
}

VEC_INLINE void store_run(Output to, size_t index, Complex numbers) {
  const Output run = output_at(to, index);
  if (run.layout == SPLIT) {
    vec_store(run.re, numbers.re);
    vec_store(run.im, numbers.im);
  } else if (run.layout == INTERLEAVED) {
    store_pairs(run.re, numbers.re, numbers.im);
  } else {
    store_pairs(run.im, numbers.im, numbers.re);
  }
}

VEC_INLINE Complex reversed(Complex run) {
  return (Complex){vec_reverse(run.re), vec_reverse(run.im)};
}

#endif
