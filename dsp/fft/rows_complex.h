// The row pass of a complex signal, whose real and imaginary parts went through the column passes apart.

#ifndef TWIDDLE_FFT_ROWS_COMPLEX_H
#define TWIDDLE_FFT_ROWS_COMPLEX_H

#include "dsp/fft/lanes.h"
#include "dsp/fft/layout.h"
#include "dsp/fft/plan.h"

/// The columns' bins from k on give the spectrum's bins k + q * rows. Below zero, q wraps around.
VEC_INLINE size_t start_of_run(size_t i, size_t rows, bool negative) {
  return (bit_reversed(i, LANES) + (negative ? LANES - 1 : 0)) % LANES * rows;
}

VEC_INLINE void finish_complex_group(Complex* v, Output to, size_t rows, bool negative) {
  UNROLLED for (size_t i = 0; i < LANES; i += 2) {
    lower_levels(v, i, false);
    store_run(to, start_of_run(i, rows, negative), v[i]);
    store_run(to, start_of_run(i + 1, rows, negative), v[i + 1]);
  }
}

/// The first two levels for the columns' bins from k on, or if `negative`, from k - rows on.
VEC_INLINE void start_complex_group(Complex* v, ColumnBins columns, Layout layout, size_t k, bool negative) {
  UNROLLED for (size_t first = 0; first < QUARTER; ++first) {
    UNROLLED for (size_t i = first; i < HALF; i += QUARTER) {
      UNROLLED for (size_t lane = i; lane < LANES; lane += HALF) {
        const size_t ahead = number_in_lane(layout, lane);
        const Complex* parts = item_of(columns, negative ? columns.rows - k - ahead : k + ahead);
        v[lane] = merged(parts[0], parts[1], negative);
      }
      zip_butterfly(v, i, HALF, false);
    }
    second_level(v, first, false);
  }
}

VEC_INLINE void complex_group(ColumnBins columns, Output to, size_t k, bool negative) {
  Complex v[LANES];
  start_complex_group(v, columns, to.layout, k, negative);
  finish_complex_group(v, output_at(to, k), columns.rows, negative);
}

/// Two neighbouring groups, stored together.
VEC_INLINE void complex_lines(ColumnBins columns, Output to, size_t k, bool negative) {
  Complex v[LANES];
  float re[LANES * LANES];
  float im[LANES * LANES];
  start_complex_group(v, columns, to.layout, k, negative);
  finish_complex_group(v, (Output){SPLIT, re, im}, LANES, negative);
  start_complex_group(v, columns, to.layout, k + LANES, negative);
  const Output lines = output_at(to, k);
  UNROLLED for (size_t i = 0; i < LANES; ++i) {
    if (i % 2 == 0) {
      lower_levels(v, i, false);
    }
    const size_t start = start_of_run(i, columns.rows, negative);
    store_run(lines, start, load_run((Input){SPLIT, re, im}, start_of_run(i, LANES, negative)));
    store_run(lines, start + LANES, v[i]);
  }
}

/// Gives the two real bins, at 0 and rows / 2, an item each.
VEC_INLINE void unpack_real_bins(const FftPlan* plan, ColumnBins columns, size_t part) {
  Complex* lowest = item_of(columns, 0) + part;
  if (columns.rows % 2 == 0) {
    const Complex w = *(const Complex*)plan->middle_twiddles;
    item_of(columns, columns.rows / 2)[part] = (Complex){lowest->im * w.re, lowest->im * w.im};
  }
  lowest->im = vec_set(0);
}

VEC_INLINE void complex_row_pass(const FftPlan* plan, ColumnBins columns, Output to) {
  const size_t rows = columns.rows;
  unpack_real_bins(plan, columns, 0);
  unpack_real_bins(plan, columns, 1);
  size_t next = 0;
  for (; to.layout == SPLIT && needs_whole_lines(rows) && next < rows / 2; next += 2 * LANES) {
    complex_lines(columns, to, next, false);
    complex_lines(columns, to, rows - 2 * LANES - next, true);
  }
  for (; next < (rows + 1) / 2; next += LANES) {
    complex_group(columns, to, group_start(next, (rows + 1) / 2), false);
    complex_group(columns, to, rows - LANES - group_start(next, rows / 2), true);
  }
}

#endif
