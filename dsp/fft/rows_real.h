// The row pass of a real signal: it combines the lanes into the spectrum.
//
// Bin k of the columns gives the bins k + q * rows of the spectrum. Those above size / 2 are stored as their
// mirror images.

#ifndef TWIDDLE_FFT_ROWS_REAL_H
#define TWIDDLE_FFT_ROWS_REAL_H

#include "dsp/fft/lanes.h"
#include "dsp/fft/layout.h"
#include "dsp/fft/plan.h"

// The twiddles are applied after the first step of the transposition, so they take that step too.
static void prepare(const FftPlan* plan, size_t count) {
  for (size_t k = 0; k < count; k += LANES) {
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
  zip_butterfly(v, first, QUARTER, true);
  zip_butterfly(v, first + HALF, QUARTER, true);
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
VEC_INLINE void finish_group(Complex* v, size_t count, Output to, size_t k, size_t rows) {
  UNROLLED for (size_t i = 0; i < count; i += 2) {
    lower_levels(v, i, true);
    store_run(to, lowest_bin(i, k, rows), v[i]);
    store_run(to, lowest_bin(i + 1, k, rows), reversed(v[i + 1]));
  }
}

VEC_INLINE void start_group_inverse(Complex* v, size_t count, Input from, size_t k, size_t rows) {
  UNROLLED for (size_t i = 0; i < count; i += 2) {
    v[i] = load_run(from, lowest_bin(i, k, rows));
    v[i + 1] = reversed(load_run(from, lowest_bin(i + 1, k, rows)));
    if (i == 0 && k == 0) { // Ignore im[0] and im[size / 2], whatever they hold.
      const VecMask others = vec_less(vec_set(0), vec_lane_numbers());
      v[0].im = vec_select(others, v[0].im, vec_set(0));
      v[1].im = vec_select(others, v[1].im, vec_set(0));
    }
    lower_levels_inverse(v, i);
  }
}

/// Between each upward and downward run, one bin is left over. A real vector gives all `count` / 2 of them.
VEC_INLINE void middle_bins(const FftPlan* plan, const float* real, size_t count, Output to, size_t run) {
  float parts[LANES];
  vec_store(parts, weighted_sum(plan->middle_matrix, real, LANES));
  UNROLLED for (size_t i = 0; i < count; i += 2) {
    to.re[offset_of(to.layout, (i + 1) * run)] = parts[i];
    to.im[offset_of(to.layout, (i + 1) * run)] = parts[i + 1];
  }
}

VEC_INLINE Vec middle_bins_inverse(const FftPlan* plan, size_t count, Input from, size_t run) {
  float parts[LANES];
  UNROLLED for (size_t i = 0; i < count; i += 2) {
    parts[i] = from.re[offset_of(from.layout, (i + 1) * run)];
    parts[i + 1] = from.im[offset_of(from.layout, (i + 1) * run)];
  }
  return weighted_sum(plan->middle_matrix + LANES * LANES, parts, count) * 2.0F;
}

/// With even rows, bin rows / 2 shares an item with bin 0. It gives the middle bins, and makes way for zeros.
VEC_INLINE void tall_row_pass(const FftPlan* plan, size_t rows, Output to) {
  float* scratch = plan->scratch;
  const uint32_t* places = plan->places;
  const Complex* w = (const Complex*)plan->row_twiddles;
  const size_t bins = (rows + 1) / 2;
  if (rows % 2 == 0) {
    middle_bins(plan, scratch + LANES, LANES, to, bins);
  }
  vec_store(scratch + places[0] + LANES, vec_set(0));
  for (size_t next = 0; next < bins; next += LANES, w += LANES) {
    const size_t k = fft_group_start(next, bins, LANES);
    Complex v[LANES];
    UNROLLED for (size_t first = 0; first < QUARTER; ++first) {
      UNROLLED for (size_t i = first; i < LANES; i += QUARTER) {
        v[i] = *(const Complex*)(scratch + places[k + i]);
      }
      upper_levels(v, w, first);
    }
    finish_group(v, LANES, to, k, rows);
  }
}

VEC_INLINE void tall_row_pass_inverse(const FftPlan* plan, size_t rows, Input from) {
  float* scratch = plan->scratch;
  const uint32_t* places = plan->places;
  const Complex* w = (const Complex*)plan->row_twiddles;
  const size_t bins = (rows + 1) / 2;
  for (size_t next = 0; next < bins; next += LANES, w += LANES) {
    const size_t k = fft_group_start(next, bins, LANES);
    Complex v[LANES];
    start_group_inverse(v, LANES, from, k, rows);
    UNROLLED for (size_t first = 0; first < QUARTER; ++first) {
      upper_levels_inverse(v, w, first, false);
      UNROLLED for (size_t i = first; i < LANES; i += QUARTER) {
        *(Complex*)(scratch + places[k + i]) = v[i];
      }
    }
  }
  if (rows % 2 == 0) {
    vec_store(scratch + LANES, middle_bins_inverse(plan, LANES, from, bins));
  }
}

/// A square matrix has too few bins to fill the lanes, so their mirror images fill the rest. Then the even q
/// are enough, and the compiler drops the work for the odd ones.
VEC_INLINE void square_row_pass(const FftPlan* plan, const Complex* bins, Output to) {
  Complex v[LANES];
  v[0] = (Complex){bins[0].re, vec_set(0)};
  v[HALF] = (Complex){bins[0].im, vec_set(0)};
  UNROLLED for (size_t i = 1; i < HALF; ++i) {
    v[i] = bins[i];
    v[LANES - i] = conjugate(v[i]);
  }
  UNROLLED for (size_t first = 0; first < QUARTER; ++first) {
    upper_levels(v, (const Complex*)plan->row_twiddles, first);
  }
  vec_store(plan->scratch, bins[0].re);
  middle_bins(plan, plan->scratch, HALF, to, LANES);
  finish_group(v, HALF, to, 0, LANES);
}

VEC_INLINE void square_row_pass_inverse(const FftPlan* plan, Input from, Complex* bins) {
  Complex v[LANES];
  start_group_inverse(v, HALF, from, 0, LANES);
  UNROLLED for (size_t first = 0; first < QUARTER; ++first) {
    upper_levels_inverse(v, (const Complex*)plan->row_twiddles, first, true);
  }
  bins[0] = (Complex){v[0].re + middle_bins_inverse(plan, HALF, from, LANES), v[HALF].re * 2.0F};
  UNROLLED for (size_t i = 1; i < HALF; ++i) {
    bins[i] = (Complex){v[i].re + v[LANES - i].re, v[i].im - v[LANES - i].im};
  }
}

#endif
