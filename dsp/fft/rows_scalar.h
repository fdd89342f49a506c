// The row passes for one lane. The column's bins are already the spectrum, and only need putting in order.

#ifndef TWIDDLE_FFT_ROWS_SCALAR_H
#define TWIDDLE_FFT_ROWS_SCALAR_H

#include "dsp/fft/butterfly.h"
#include "dsp/fft/layout.h"
#include "dsp/fft/plan.h"

static void prepare(const FftPlan* plan, size_t count) {
  (void)plan;
  (void)count;
}

VEC_INLINE void tall_row_pass(const FftPlan* plan, size_t rows, Output to) {
  for (size_t k = 0; k < rows / 2; ++k) {
    store_run(to, k, *(const Complex*)(plan->scratch + plan->places[k]));
  }
  store_run(to, rows / 2, (Complex){plan->scratch[1], 0});
}

VEC_INLINE void tall_row_pass_inverse(const FftPlan* plan, size_t rows, Input from) {
  for (size_t k = 0; k < rows / 2; ++k) {
    *(Complex*)(plan->scratch + plan->places[k]) = load_run(from, k);
  }
  plan->scratch[1] = load_run(from, rows / 2).re;
}

VEC_INLINE void tall_complex_row_pass(const FftPlan* plan, const float* a, const float* b, size_t rows,
                                      Output to) {
  store_run(to, 0, (Complex){a[plan->places[0]], b[plan->places[0]]});
  if (rows % 2 == 0) {
    store_run(to, rows / 2, (Complex){a[1], b[1]});
  }
  for (size_t k = 1; k < (rows + 1) / 2; ++k) {
    const Complex of_re = *(const Complex*)(a + plan->places[k]);
    const Complex of_im = *(const Complex*)(b + plan->places[k]);
    store_run(to, k, merged(of_re, of_im, false));
    store_run(to, rows - k, merged(of_re, of_im, true));
  }
}

#endif
