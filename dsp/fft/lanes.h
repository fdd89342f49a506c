// The transform across the lanes, which both row passes share.
//
// It takes VEC_LANES items and transposes them, one step before each level of butterflies, so that shuffles
// and arithmetic run side by side. Then v[i] holds bin bit_reversed(i) of each item.

#ifndef TWIDDLE_FFT_LANES_H
#define TWIDDLE_FFT_LANES_H

#include "dsp/fft/butterfly.h"
#include "dsp/fft/layout.h"

enum {
  LANES = VEC_LANES,
  HALF = LANES / 2,
  QUARTER = LANES / 4, ///< Two levels are done at a time, on four items, so that few registers are in use
};

/// A group is LANES bins of the columns. If that leaves some over, the last group moves back to fit.
VEC_INLINE size_t group_start(size_t k, size_t bins) {
  return k + LANES <= bins ? k : bins - LANES;
}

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

/// Loads v[i] and v[i + HALF], of the group from bin k on, through the first step of the transposition.
VEC_INLINE void load_zipped(Complex* v, size_t i, ColumnBins columns, Layout layout, size_t k) {
  const Complex* first = item_of(columns, k + number_in_lane(layout, i));
  const Complex* second = item_of(columns, k + number_in_lane(layout, i + HALF));
  if (columns.in_registers) {
    v[i] = *first;
    v[i + HALF] = *second;
    zip(v, i, HALF);
  } else {
    vec_load_zipped((const float*)first, (const float*)second, &v[i].re, &v[i + HALF].re);
    vec_load_zipped((const float*)first + LANES, (const float*)second + LANES, &v[i].im, &v[i + HALF].im);
  }
}

VEC_INLINE void store_unzipped(Complex* v, size_t i, ColumnBins columns, Layout layout, size_t k) {
  Complex* first = item_of(columns, k + number_in_lane(layout, i));
  Complex* second = item_of(columns, k + number_in_lane(layout, i + HALF));
  if (columns.in_registers) {
    unzip(v, i, HALF);
    *first = v[i];
    *second = v[i + HALF];
  } else {
    vec_store_unzipped((float*)first, (float*)second, v[i].re, v[i + HALF].re);
    vec_store_unzipped((float*)first + LANES, (float*)second + LANES, v[i].im, v[i + HALF].im);
  }
}

/// The second level for v[first], v[first + QUARTER] and so on.
VEC_INLINE void second_level(Complex* v, size_t first, bool mirror) {
  zip_butterfly(v, first, QUARTER, mirror);
  zip_butterfly(v, first + HALF, QUARTER, mirror);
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
