// The FFT's kernel, compiled once for each instruction set. docs/fft.md explains it.

#include "dsp/fft/columns.h"
#include "dsp/fft/plan.h"

#if VEC_LANES > 1
#  include "dsp/fft/rows.h"
#else
// With one lane, the column's bins are the spectrum, and only need putting in order.
static void row_pass(const FftPlan* plan, float* re, float* im) {
  const size_t highest = plan->size / 2;
  for (size_t k = 0; k < highest; ++k) {
    re[k] = plan->scratch[plan->places[k]];
    im[k] = plan->scratch[plan->places[k] + 1];
  }
  re[highest] = im[0];
  im[highest] = 0;
  im[0] = 0;
}

static void row_pass_inverse(const FftPlan* plan, const float* re, const float* im) {
  const size_t highest = plan->size / 2;
  for (size_t k = 0; k < highest; ++k) {
    plan->scratch[plan->places[k]] = re[k];
    plan->scratch[plan->places[k] + 1] = im[k];
  }
  plan->scratch[1] = re[highest];
}
#  define prepare NULL
#endif

// Each call with constant arguments becomes a loop of its own, with its butterflies written out.
VEC_INLINE void run_column_pass(const FftPass* pass, bool inverse) {
  if (pass->radix == 8) {
    pass->length == 1 ? column_pass(pass, 8, 1, inverse) : column_pass(pass, 8, pass->length, inverse);
  } else {
    pass->length == 1 ? column_pass(pass, 4, 1, inverse) : column_pass(pass, 4, pass->length, inverse);
  }
}

__attribute__((noinline)) static void cols(const FftPlan* plan) {
  for (size_t i = 0; i < plan->pass_count; ++i) {
    run_column_pass(&plan->passes[i], false);
  }
}
__attribute__((noinline)) static void cols_inverse(const FftPlan* plan) {
  for (size_t i = plan->pass_count; i > 0; --i) {
    run_column_pass(&plan->passes[i - 1], true);
  }
}
static void row_pass(const FftPlan* plan, float* re, float* im) __attribute__((noinline));
static void row_pass_inverse(const FftPlan* plan, const float* re, const float* im) __attribute__((noinline));

static void forward(const FftPlan* plan, const float* signal, float* re, float* im) {
  if (plan->first_radix == 32) {
    first_pass(plan, signal, 32);
  } else if (plan->first_radix == 16) {
    first_pass(plan, signal, 16);
  } else if (plan->first_radix == 8 || VEC_LANES > 1) {
    first_pass(plan, signal, 8);
  } else {
    plan->first_radix == 4 ? first_pass(plan, signal, 4) : first_pass(plan, signal, 2);
  }
  cols(plan);
  row_pass(plan, re, im);
}

static void inverse(const FftPlan* plan, const float* re, const float* im, float* signal) {
  row_pass_inverse(plan, re, im);
  cols_inverse(plan);
  if (plan->first_radix == 32) {
    first_pass_inverse(plan, signal, 32);
  } else if (plan->first_radix == 16) {
    first_pass_inverse(plan, signal, 16);
  } else if (plan->first_radix == 8 || VEC_LANES > 1) {
    first_pass_inverse(plan, signal, 8);
  } else {
    plan->first_radix == 4 ? first_pass_inverse(plan, signal, 4) : first_pass_inverse(plan, signal, 2);
  }
}

// X[k] = A[k] + i B[k], and X[size - k] = conj(A[k]) + i conj(B[k]).
static void merge(size_t size, const float* a_re, const float* a_im, float* re, float* im) {
  im[0] = re[0];
  re[0] = a_re[0];
  for (size_t k = 1; k <= size / 2; k += VEC_LANES) {
    const Complex a = {vec_load(a_re + k), vec_load(a_im + k)};
    const Complex b = {vec_load(re + k), vec_load(im + k)};
    const size_t mirror = size - k - (VEC_LANES - 1);
    vec_store(re + k, a.re - b.im);
    vec_store(im + k, b.re + a.im);
    vec_store(re + mirror, vec_reverse(a.re + b.im));
    vec_store(im + mirror, vec_reverse(b.re - a.im));
  }
}

const FftKernel TWIDDLE_KERNEL(twiddle_fft_kernel) = {VEC_LANES, VEC_REGISTERS, prepare,
                                                      forward,   inverse,       merge};
