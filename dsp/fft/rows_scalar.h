// The row passes for one lane. The column's bins are already the spectrum, and only need putting in order.

#ifndef TWIDDLE_FFT_ROWS_SCALAR_H
#define TWIDDLE_FFT_ROWS_SCALAR_H

#include "dsp/fft/butterfly.h"
#include "dsp/fft/layout.h"
#include "dsp/fft/plan.h"

// One lane has no short transforms.
#define short_forward(plan, signal, to) false
#define short_inverse(plan, from, signal) false
#define short_complex(plan, from, to) false

VEC_INLINE void row_pass(const FftPlan* plan, ColumnBins columns, Output to) {
  for (size_t k = 0; k < columns.rows / 2; ++k) {
    store_run(to, k, *item_of(columns, k));
  }
  store_run(to, columns.rows / 2, (Complex){item_of(columns, 0)->im, 0});
  clear_outer_bins(to, plan->rows);
}

VEC_INLINE void row_pass_inverse(const FftPlan* plan, Input from, ColumnBins columns) {
  for (size_t k = 0; k < columns.rows / 2; ++k) {
    *item_of(columns, k) = load_run(from, k);
  }
  item_of(columns, 0)->im = load_run(from, plan->rows / 2).re;
}

VEC_INLINE void complex_row_pass(const FftPlan* plan, ColumnBins columns, Output to) {
  const size_t size = plan->rows;
  const Complex* lowest = item_of(columns, 0);
  store_run(to, 0, (Complex){lowest[0].re, lowest[1].re});
  if (size % 2 == 0) {
    store_run(to, size / 2, (Complex){lowest[0].im, lowest[1].im});
  }
  for (size_t k = 1; k < (size + 1) / 2; ++k) {
    const Complex* parts = item_of(columns, k);
    store_run(to, k, merged(parts[0], parts[1], false));
    store_run(to, size - k, merged(parts[0], parts[1], true));
  }
}

#endif
