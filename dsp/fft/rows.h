// The row pass: it combines the lanes into the spectrum, with a radix of VEC_LANES.
//
// It takes VEC_LANES bins of the columns at a time and transposes them, one step before each level of
// butterflies, so that shuffles and arithmetic run side by side. Bin k of the columns gives the bins
// k + q * rows of the spectrum. Those above size / 2 are stored as their mirror images.

#ifndef TWIDDLE_FFT_ROWS_H
#define TWIDDLE_FFT_ROWS_H

#include "dsp/fft/butterfly.h"
#include "dsp/fft/plan.h"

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

VEC_INLINE void zip_butterfly(Complex* v, size_t i, size_t half) {
  zip(v, i, half);
  fixed_butterfly(&v[i], &v[i + half], root_of_pair(i, half), half == 1);
}

VEC_INLINE void butterfly_unzip(Complex* v, size_t i, size_t half) {
  fixed_butterfly_inverse(&v[i], &v[i + half], root_of_pair(i, half), half == 1);
  unzip(v, i, half);
}

// The twiddles are applied after the first step of the transposition, so they take that step too.
static void prepare(const FftPlan* plan) {
  for (size_t k = 0; k < plan->rows / 2; k += LANES) {
    for (size_t i = 0; i < HALF; ++i) {
      zip((Complex*)plan->row_twiddles + k, i, HALF);
    }
  }
}

/// The lowest of the bins in v[i], for the columns' bins from k on. Odd items run downwards.
VEC_INLINE size_t lowest_bin(size_t i, size_t k, size_t rows) {
  const size_t q = bit_reversed(i, LANES);
  return i % 2 == 0 ? q * rows + k : (LANES - q) * rows - k - (LANES - 1);
}

/// The sum of the matrix's first `count` rows, each times its weight.
VEC_INLINE Vec weighted_sum(const float* matrix, const float* weights, size_t count) {
  Vec sums[2];
  UNROLLED for (size_t i = 0; i < count; ++i) {
    const Vec row = vec_load(matrix + i * LANES);
    sums[i % 2] = i < 2 ? row * weights[i] : vec_fma(row, vec_set(weights[i]), sums[i % 2]);
  }
  return sums[0] + sums[1];
}

/// The first two levels for v[first], v[first + QUARTER] and so on, with the twiddles.
VEC_INLINE void upper_levels(Complex* v, const Complex* w, size_t first) {
  UNROLLED for (size_t i = first; i < HALF; i += QUARTER) {
    zip(v, i, HALF);
    v[i] = times(v[i], w[i]);
    butterfly(&v[i], &v[i + HALF], w[i + HALF], false);
  }
  zip_butterfly(v, first, QUARTER);
  zip_butterfly(v, first + HALF, QUARTER);
}

VEC_INLINE void upper_levels_inverse(Complex* v, const Complex* w, size_t first, bool square) {
  butterfly_unzip(v, first, QUARTER);
  if (!square) {
    butterfly_unzip(v, first + HALF, QUARTER);
  }
  UNROLLED for (size_t i = first; i < HALF; i += QUARTER) {
    if (square) {
      v[i + HALF] = v[i];
    } else {
      add_and_subtract(&v[i], &v[i + HALF], false);
    }
    v[i] = times_conjugate(v[i], w[i]);
    v[i + HALF] = times_conjugate(v[i + HALF], w[i + HALF]);
    unzip(v, i, HALF);
  }
}

/// The other levels for the first `count` items, which are then stored.
VEC_INLINE void lower_levels(Complex* v, size_t count, float* re, float* im, size_t k, size_t rows) {
  UNROLLED for (size_t i = 0; i < count; i += 2) {
    if (QUARTER > 2 && i % 4 == 0) {
      zip_butterfly(v, i, 2);
      zip_butterfly(v, i + 1, 2);
    }
    if (QUARTER > 1) {
      zip_butterfly(v, i, 1);
    }
    vec_store(re + lowest_bin(i, k, rows), v[i].re);
    vec_store(im + lowest_bin(i, k, rows), v[i].im);
    vec_store(re + lowest_bin(i + 1, k, rows), vec_reverse(v[i + 1].re));
    vec_store(im + lowest_bin(i + 1, k, rows), vec_reverse(v[i + 1].im));
  }
}

VEC_INLINE void lower_levels_inverse(Complex* v, size_t count, const float* re, const float* im, size_t k,
                                     size_t rows) {
  UNROLLED for (size_t i = 0; i < count; i += 2) {
    v[i].re = vec_load(re + lowest_bin(i, k, rows));
    v[i].im = vec_load(im + lowest_bin(i, k, rows));
    v[i + 1].re = vec_reverse(vec_load(re + lowest_bin(i + 1, k, rows)));
    v[i + 1].im = vec_reverse(vec_load(im + lowest_bin(i + 1, k, rows)));
    if (i == 0 && k == 0) { // Ignore im[0] and im[size / 2], whatever they hold.
      const VecMask others = vec_less(vec_set(0), vec_lane_numbers());
      v[0].im = vec_select(others, v[0].im, vec_set(0));
      v[1].im = vec_select(others, v[1].im, vec_set(0));
    }
    if (QUARTER > 1) {
      butterfly_unzip(v, i, 1);
    }
    if (QUARTER > 2 && i % 4 == 2) {
      butterfly_unzip(v, i - 2, 2);
      butterfly_unzip(v, i - 1, 2);
    }
  }
}

/// Between each upward and downward run, one bin is left over. A real vector gives all `count` / 2 of them.
VEC_INLINE void middle_bins(const FftPlan* plan, const float* real, size_t count, float* re, float* im,
                            size_t run) {
  float parts[LANES];
  vec_store(parts, weighted_sum(plan->middle_matrix, real, LANES));
  UNROLLED for (size_t i = 0; i < count; i += 2) {
    re[(i + 1) * run] = parts[i];
    im[(i + 1) * run] = parts[i + 1];
  }
}

VEC_INLINE Vec middle_bins_inverse(const FftPlan* plan, size_t count, const float* re, const float* im,
                                   size_t run) {
  float parts[LANES];
  UNROLLED for (size_t i = 0; i < count; i += 2) {
    parts[i] = re[(i + 1) * run];
    parts[i + 1] = im[(i + 1) * run];
  }
  return weighted_sum(plan->middle_matrix + LANES * LANES, parts, count) * 2.0F;
}

/// The columns' highest bin shares an item with bin 0. It gives the middle bins, and makes way for zeros.
VEC_INLINE void tall_row_pass(const FftPlan* plan, size_t rows, float* re, float* im) {
  float* scratch = plan->scratch;
  const uint32_t* places = plan->places;
  const Complex* w = (const Complex*)plan->row_twiddles;
  middle_bins(plan, scratch + LANES, LANES, re, im, rows / 2);
  vec_store(scratch + LANES, vec_set(0));
  for (size_t k = 0; k < rows / 2; k += LANES, w += LANES) {
    Complex v[LANES];
    UNROLLED for (size_t first = 0; first < QUARTER; ++first) {
      UNROLLED for (size_t i = first; i < LANES; i += QUARTER) {
        v[i] = *(const Complex*)(scratch + places[k + i]);
      }
      upper_levels(v, w, first);
    }
    lower_levels(v, LANES, re, im, k, rows);
  }
}

VEC_INLINE void tall_row_pass_inverse(const FftPlan* plan, size_t rows, const float* re, const float* im) {
  float* scratch = plan->scratch;
  const uint32_t* places = plan->places;
  const Complex* w = (const Complex*)plan->row_twiddles;
  for (size_t k = 0; k < rows / 2; k += LANES, w += LANES) {
    Complex v[LANES];
    lower_levels_inverse(v, LANES, re, im, k, rows);
    UNROLLED for (size_t first = 0; first < QUARTER; ++first) {
      upper_levels_inverse(v, w, first, false);
      UNROLLED for (size_t i = first; i < LANES; i += QUARTER) {
        *(Complex*)(scratch + places[k + i]) = v[i];
      }
    }
  }
  vec_store(scratch + LANES, middle_bins_inverse(plan, LANES, re, im, rows / 2));
}

/// A square matrix has too few bins to fill the lanes, so their mirror images fill the rest. Then the even q
/// are enough, and the compiler drops the work for the odd ones.
VEC_INLINE void square_row_pass(const FftPlan* plan, float* re, float* im) {
  const float* scratch = plan->scratch;
  Complex v[LANES];
  v[0] = (Complex){vec_load(scratch), vec_set(0)};
  v[HALF] = (Complex){vec_load(scratch + LANES), vec_set(0)};
  UNROLLED for (size_t i = 1; i < HALF; ++i) {
    v[i] = *(const Complex*)(scratch + plan->places[i]);
    v[LANES - i] = conjugate(v[i]);
  }
  UNROLLED for (size_t first = 0; first < QUARTER; ++first) {
    upper_levels(v, (const Complex*)plan->row_twiddles, first);
  }
  middle_bins(plan, scratch, HALF, re, im, LANES);
  lower_levels(v, HALF, re, im, 0, LANES);
}

VEC_INLINE void square_row_pass_inverse(const FftPlan* plan, const float* re, const float* im) {
  float* scratch = plan->scratch;
  Complex v[LANES];
  lower_levels_inverse(v, HALF, re, im, 0, LANES);
  UNROLLED for (size_t first = 0; first < QUARTER; ++first) {
    upper_levels_inverse(v, (const Complex*)plan->row_twiddles, first, true);
  }
  *(Complex*)scratch = (Complex){v[0].re + middle_bins_inverse(plan, HALF, re, im, LANES), v[HALF].re * 2.0F};
  UNROLLED for (size_t i = 1; i < HALF; ++i) {
    *(Complex*)(scratch + plan->places[i]) = (Complex){v[i].re + v[LANES - i].re, v[i].im - v[LANES - i].im};
  }
}

VEC_INLINE void row_pass(const FftPlan* plan, size_t rows, float* re, float* im) {
  rows == LANES ? square_row_pass(plan, re, im) : tall_row_pass(plan, rows, re, im);
  im[0] = 0;
  im[HALF * rows] = 0;
}

VEC_INLINE void row_pass_inverse(const FftPlan* plan, size_t rows, const float* re, const float* im) {
  rows == LANES ? square_row_pass_inverse(plan, re, im) : tall_row_pass_inverse(plan, rows, re, im);
}

#endif
