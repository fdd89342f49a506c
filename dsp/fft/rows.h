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

/// The sum of the matrix's rows, each times its weight.
VEC_INLINE Vec weighted_sum(const float* matrix, const float* weights) {
  Vec sums[4];
  UNROLLED for (size_t i = 0; i < LANES; ++i) {
    const Vec row = vec_load(matrix + i * LANES);
    sums[i % 4] = i < 4 ? row * weights[i] : vec_fma(row, vec_set(weights[i]), sums[i % 4]);
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static void row_pass(const FftPlan* plan, float* re, float* im) {
  const size_t rows = plan->rows;
  float* scratch = plan->scratch;
  const uint32_t* places = plan->places;
  const Complex* w = (const Complex*)plan->row_twiddles;

  // The highest bin of the columns shares an item with bin 0, and is left over by the loop below.
  float middle[LANES];
  vec_store(middle, weighted_sum(plan->middle_matrix, scratch + LANES));
  vec_store(scratch + LANES, vec_set(0));

  for (size_t k = 0; k < rows / 2; k += LANES, w += LANES) {
    Complex v[LANES];
    UNROLLED for (size_t first = 0; first < QUARTER; ++first) {
      UNROLLED for (size_t i = first; i < HALF; i += QUARTER) {
        v[i] = *(const Complex*)(scratch + places[k + i]);
        v[i + HALF] = *(const Complex*)(scratch + places[k + i + HALF]);
        zip(v, i, HALF);
        v[i] = times(v[i], w[i]);
        butterfly(&v[i], &v[i + HALF], w[i + HALF], false);
      }
      zip_butterfly(v, first, QUARTER);
      zip_butterfly(v, first + HALF, QUARTER);
    }
    UNROLLED for (size_t first = 0; first < LANES; first += 4) {
      if (QUARTER > 2) {
        zip_butterfly(v, first, 2);
        zip_butterfly(v, first + 1, 2);
      }
      UNROLLED for (size_t i = first; i < first + 4; i += 2) {
        if (QUARTER > 1) {
          zip_butterfly(v, i, 1);
        }
        vec_store(re + lowest_bin(i, k, rows), v[i].re);
        vec_store(im + lowest_bin(i, k, rows), v[i].im);
        vec_store(re + lowest_bin(i + 1, k, rows), vec_reverse(v[i + 1].re));
        vec_store(im + lowest_bin(i + 1, k, rows), vec_reverse(v[i + 1].im));
      }
    }
  }

  UNROLLED for (size_t q = 0; q < HALF; ++q) {
    re[q * rows + rows / 2] = middle[2 * q];
    im[q * rows + rows / 2] = middle[2 * q + 1];
  }
  im[0] = 0;
  im[HALF * rows] = 0;
}

static void row_pass_inverse(const FftPlan* plan, const float* re, const float* im) {
  const size_t rows = plan->rows;
  float* scratch = plan->scratch;
  const uint32_t* places = plan->places;
  const Complex* w = (const Complex*)plan->row_twiddles;

  float middle[LANES];
  UNROLLED for (size_t q = 0; q < HALF; ++q) {
    middle[2 * q] = re[q * rows + rows / 2];
    middle[2 * q + 1] = im[q * rows + rows / 2];
  }
  const Vec highest = weighted_sum(plan->middle_matrix + LANES * LANES, middle) * 2.0F;

  for (size_t k = 0; k < rows / 2; k += LANES, w += LANES) {
    Complex v[LANES];
    UNROLLED for (size_t first = 0; first < LANES; first += 4) {
      UNROLLED for (size_t i = first; i < first + 4; i += 2) {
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
      }
      if (QUARTER > 2) {
        butterfly_unzip(v, first, 2);
        butterfly_unzip(v, first + 1, 2);
      }
    }
    UNROLLED for (size_t first = 0; first < QUARTER; ++first) {
      butterfly_unzip(v, first, QUARTER);
      butterfly_unzip(v, first + HALF, QUARTER);
      UNROLLED for (size_t i = first; i < HALF; i += QUARTER) {
        add_and_subtract(&v[i], &v[i + HALF], false);
        v[i] = times_conjugate(v[i], w[i]);
        v[i + HALF] = times_conjugate(v[i + HALF], w[i + HALF]);
        unzip(v, i, HALF);
        *(Complex*)(scratch + places[k + i]) = v[i];
        *(Complex*)(scratch + places[k + i + HALF]) = v[i + HALF];
      }
    }
  }
  vec_store(scratch + LANES, highest);
}

#endif
