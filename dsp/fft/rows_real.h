// The row pass of a real signal: it combines the lanes into the spectrum.
//
// Bin k of the columns gives the bins k + q * rows of the spectrum. Those above size / 2 are stored as their
// mirror images.

#ifndef TWIDDLE_FFT_ROWS_REAL_H
#define TWIDDLE_FFT_ROWS_REAL_H

#include "dsp/fft/lanes.h"
#include "dsp/fft/layout.h"
#include "dsp/fft/plan.h"

/// The sum of the matrix's first `count` rows, each times its weight.
VEC_INLINE Vec weighted_sum(const float* matrix, const float* weights, size_t count) {
  Vec sums[2];
  UNROLLED for (size_t i = 0; i < count; ++i) {
    const Vec row = vec_load(matrix + i * LANES);
    sums[i % 2] = i < 2 ? row * weights[i] : vec_fma(row, vec_set(weights[i]), sums[i % 2]);
  }
  return sums[0] + sums[1];
}

/// Runs the lower levels for the first `count` items, and stores them. Odd items run downwards.
VEC_INLINE void finish_group(Complex* v, size_t count, Output to, size_t k, size_t rows) {
  const Output up = output_at(to, k);
  const Output down = output_at(to, rows - k - (LANES - 1));
  UNROLLED for (size_t i = 0; i < count; i += 2) {
    const size_t q = bit_reversed(i, LANES);
    lower_levels(v, i, true);
    store_run(up, q * rows, v[i]);
    store_run(down, (HALF - 1 - q) * rows, reversed(v[i + 1]));
  }
}

/// The `outer` group holds im[0] and im[size / 2], which are ignored whatever they hold.
VEC_INLINE void start_group_inverse(Complex* v, size_t count, Input from, size_t k, size_t rows, bool outer) {
  const Input up = input_at(from, k);
  const Input down = input_at(from, rows - k - (LANES - 1));
  UNROLLED for (size_t step = 0; step < count; step += 2) {
    const size_t i = count == 8 ? step ^ 4 : step; // The half with the longer chain of products goes first
    const size_t q = bit_reversed(i, LANES);
    v[i] = load_run(up, q * rows);
    v[i + 1] = load_reversed_run(down, (HALF - 1 - q) * rows);
    if (i == 0 && outer) {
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
  vec_store(parts, weighted_sum(plan->middle_twiddles, real, LANES));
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
  return weighted_sum(plan->middle_twiddles + LANES * LANES, parts, count) * 2.0F;
}

/// With even rows, bin rows / 2 shares an item with bin 0. It gives the middle bins, and makes way for zeros.
VEC_INLINE void row_pass(const FftPlan* plan, ColumnBins columns, Output to) {
  const size_t rows = columns.rows;
  const size_t bins = (rows + 1) / 2;
  if (rows % 2 == 0) {
    middle_bins(plan, columns.items + LANES, LANES, to, bins);
  }
  item_of(columns, 0)->im = vec_set(0);
  for (size_t next = 0; next < bins; next += LANES) {
    const size_t k = group_start(next, bins);
    Complex v[LANES];
    UNROLLED for (size_t first = 0; first < QUARTER; ++first) {
      UNROLLED for (size_t i = first; i < HALF; i += QUARTER) {
        load_zipped(v, i, columns, to.layout, k);
        add_and_subtract(&v[i], &v[i + HALF], false);
      }
      second_level(v, first, true);
    }
    finish_group(v, LANES, to, k, rows);
  }
  clear_outer_bins(to, rows * LANES);
}

VEC_INLINE void group_inverse(Input from, ColumnBins columns, size_t k, bool outer) {
  Complex v[LANES];
  start_group_inverse(v, LANES, from, k, columns.rows, outer);
  UNROLLED for (size_t first = 0; first < QUARTER; ++first) {
    butterfly_unzip(v, first, QUARTER);
    butterfly_unzip(v, first + HALF, QUARTER);
    UNROLLED for (size_t i = first; i < HALF; i += QUARTER) {
      add_and_subtract(&v[i], &v[i + HALF], false);
      store_unzipped(v, i, columns, from.layout, k);
    }
  }
}

VEC_INLINE void row_pass_inverse(const FftPlan* plan, Input from, ColumnBins columns) {
  const size_t bins = (columns.rows + 1) / 2;
  group_inverse(from, columns, 0, true);
  if (columns.rows % 2 == 0) {
    item_of(columns, 0)->im = middle_bins_inverse(plan, LANES, from, bins);
  }
  for (size_t next = LANES; next < bins; next += LANES) {
    group_inverse(from, columns, group_start(next, bins), false);
  }
}

#endif
