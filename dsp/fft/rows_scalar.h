// The row pass for one lane. The column's bins are already the spectrum, and only need putting in order.

#ifndef TWIDDLE_FFT_ROWS_SCALAR_H
#define TWIDDLE_FFT_ROWS_SCALAR_H

#include "dsp/fft/plan.h"
#include "dsp/simd/vec.h"

VEC_INLINE void prepare(const FftPlan* plan) {
  (void)plan;
}

VEC_INLINE void row_pass(const FftPlan* plan, size_t rows, float* re, float* im) {
  for (size_t k = 0; k < rows / 2; ++k) {
    re[k] = plan->scratch[plan->places[k]];
    im[k] = plan->scratch[plan->places[k] + 1];
  }
  re[rows / 2] = plan->scratch[1];
  im[rows / 2] = 0;
  im[0] = 0;
}

VEC_INLINE void row_pass_inverse(const FftPlan* plan, size_t rows, const float* re, const float* im) {
  for (size_t k = 0; k < rows / 2; ++k) {
    plan->scratch[plan->places[k]] = re[k];
    plan->scratch[plan->places[k] + 1] = im[k];
  }
  plan->scratch[1] = re[rows / 2];
}

#endif
