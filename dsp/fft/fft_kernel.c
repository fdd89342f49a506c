// The FFT's kernel, compiled once for each instruction set. docs/fft.md explains it.
//
// Each call with constant arguments becomes code of its own, with its butterflies written out.

#include "dsp/fft/columns.h"
#include "dsp/fft/plan.h"

#if VEC_LANES > 1
#  include "dsp/fft/rows.h"
#else
#  include "dsp/fft/rows_scalar.h"
#endif

VEC_INLINE void run_column_pass(const FftPass* pass, bool inverse) {
  if (pass->radix == 8) {
    pass->length == 1 ? column_pass(pass, 8, 1, inverse) : column_pass(pass, 8, pass->length, inverse);
  } else {
    pass->length == 1 ? column_pass(pass, 4, 1, inverse) : column_pass(pass, 4, pass->length, inverse);
  }
}

static void forward(const FftPlan* plan, const float* signal, float* re, float* im) {
  const size_t rows = plan->rows;
  if (rows > FFT_SHORT_ROWS) {
    first_pass(plan, signal, rows, FFT_FIRST_RADIX);
    for (size_t i = 0; i < plan->pass_count; ++i) {
      run_column_pass(&plan->passes[i], false);
    }
    row_pass(plan, rows, re, im);
    return;
  }
  UNROLLED for (size_t bits = 1; bits <= FFT_SHORT_BITS; ++bits) {
    const size_t few = (size_t)1 << bits;
    if (few == rows && few >= VEC_LANES) {
      first_pass(plan, signal, few, few);
      row_pass(plan, few, re, im);
    }
  }
}

static void inverse(const FftPlan* plan, const float* re, const float* im, float* signal) {
  const size_t rows = plan->rows;
  if (rows > FFT_SHORT_ROWS) {
    row_pass_inverse(plan, rows, re, im);
    for (size_t i = plan->pass_count; i > 0; --i) {
      run_column_pass(&plan->passes[i - 1], true);
    }
    first_pass_inverse(plan, signal, rows, FFT_FIRST_RADIX);
    return;
  }
  UNROLLED for (size_t bits = 1; bits <= FFT_SHORT_BITS; ++bits) {
    const size_t few = (size_t)1 << bits;
    if (few == rows && few >= VEC_LANES) {
      row_pass_inverse(plan, few, re, im);
      first_pass_inverse(plan, signal, few, few);
    }
  }
}

// X[k] = A[k] + i B[k], and X[size - k] = conj(A[k]) + i conj(B[k]).
static void merge(size_t size, const float* a_re, const float* a_im, float* re, float* im) {
  for (size_t k = 0; k < size / 2; k += VEC_LANES) {
    const Complex up = {vec_load(a_re + k) - vec_load(im + k), vec_load(re + k) + vec_load(a_im + k)};
    const Complex down = {vec_load(a_re + k + 1) + vec_load(im + k + 1),
                          vec_load(re + k + 1) - vec_load(a_im + k + 1)};
    vec_store(re + k, up.re);
    vec_store(im + k, up.im);
    vec_store(re + size - k - VEC_LANES, vec_reverse(down.re));
    vec_store(im + size - k - VEC_LANES, vec_reverse(down.im));
  }
}

const FftKernel TWIDDLE_KERNEL(twiddle_fft_kernel) = {
    VEC_LANES, VEC_REGISTERS > 2 * MAX_RADIX, prepare, forward, inverse, merge};
