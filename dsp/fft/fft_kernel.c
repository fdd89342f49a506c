// The FFT's kernel, compiled once for each instruction set. docs/fft.md explains it.
//
// Each call with constant arguments becomes code of its own, with its butterflies written out.

#include "dsp/fft/columns.h"
#include "dsp/fft/plan.h"

#if VEC_LANES > 1
#  include "dsp/fft/rows_complex.h"
#  include "dsp/fft/rows_real.h"
#else
#  include "dsp/fft/rows_scalar.h"
#endif

#define STAGE static __attribute__((noinline))

/// Runs `call` with the plan's first radix as the constant `radix`.
#define WITH_RADIX(value, call)                                                                              \
  case value: {                                                                                              \
    const size_t radix = value;                                                                              \
    call;                                                                                                    \
    break;                                                                                                   \
  }
#define WITH_FIRST_RADIX(plan, call)                                                                         \
  switch ((plan)->first_radix) {                                                                             \
    WITH_RADIX(2, call)                                                                                      \
    WITH_RADIX(3, call)                                                                                      \
    WITH_RADIX(4, call) WITH_RADIX(5, call) WITH_RADIX(6, call) WITH_RADIX(8, call) WITH_RADIX(9, call)      \
        WITH_RADIX(10, call) WITH_RADIX(12, call) WITH_RADIX(16, call)                                       \
  }

STAGE void run_first_pass(const FftPlan* plan, const float* signal, float* scratch){
    WITH_FIRST_RADIX(plan, first_pass(signal, scratch, radix, plan->first_count, plan->first_pitch))}

STAGE void run_first_pass_of_pairs(const FftPlan* plan, const float* pairs, float* even, float* odd){
    WITH_FIRST_RADIX(plan,
                     first_pass_of_pairs(pairs, even, odd, radix, plan->first_count, plan->first_pitch))}

STAGE void run_first_pass_inverse(const FftPlan* plan, float* signal){
    WITH_FIRST_RADIX(plan,
                     first_pass_inverse(plan->scratch, signal, radix, plan->first_count, plan->first_pitch))}

VEC_INLINE void column_pass_of_radix(const FftPass* pass, float* scratch, size_t radix, bool inverse) {
  pass->length == 1 ? column_pass(pass, scratch, radix, 1, inverse)
                    : column_pass(pass, scratch, radix, pass->length, inverse);
}

VEC_INLINE void any_column_pass(const FftPass* pass, float* scratch, bool inverse) {
  switch (pass->radix) {
    WITH_RADIX(3, column_pass_of_radix(pass, scratch, radix, inverse))
    WITH_RADIX(4, column_pass_of_radix(pass, scratch, radix, inverse))
    WITH_RADIX(5, column_pass_of_radix(pass, scratch, radix, inverse))
    WITH_RADIX(8, column_pass_of_radix(pass, scratch, radix, inverse))
  }
}

STAGE void run_column_pass(const FftPass* pass, float* scratch) {
  any_column_pass(pass, scratch, false);
}

STAGE void run_column_pass_inverse(const FftPass* pass, float* scratch) {
  any_column_pass(pass, scratch, true);
}

VEC_INLINE void other_passes(const FftPlan* plan, float* scratch) {
  for (size_t i = 0; i < plan->pass_count; ++i) {
    run_column_pass(&plan->passes[i], scratch);
  }
}

VEC_INLINE void forward(const FftPlan* plan, const float* signal, Output to) {
  const size_t rows = plan->rows;
#if VEC_LANES > 1
  if (rows == LANES) {
    Complex bins[HALF];
    first_pass(signal, (float*)bins, LANES, 1, 1);
    square_row_pass(plan, bins, to);
  } else
#endif
  {
    run_first_pass(plan, signal, plan->scratch);
    other_passes(plan, plan->scratch);
    tall_row_pass(plan, rows, to);
  }
  to.im[0] = 0;
  to.im[offset_of(to.layout, rows * VEC_LANES / 2)] = 0;
}

VEC_INLINE void inverse(const FftPlan* plan, Input from, float* signal) {
#if VEC_LANES > 1
  if (plan->rows == LANES) {
    Complex bins[HALF];
    square_row_pass_inverse(plan, from, bins);
    first_pass_inverse((const float*)bins, signal, LANES, 1, 1);
    return;
  }
#endif
  tall_row_pass_inverse(plan, plan->rows, from);
  for (size_t i = plan->pass_count; i > 0; --i) {
    run_column_pass_inverse(&plan->passes[i - 1], plan->scratch);
  }
  run_first_pass_inverse(plan, signal);
}

static void real_forward(const FftPlan* plan, const float* signal, float* re, float* im) {
  forward(plan, signal, (Output){SPLIT, re, im});
}

static void real_inverse(const FftPlan* plan, const float* re, const float* im, float* signal) {
  inverse(plan, (Input){SPLIT, re, im}, signal);
}

static void real_forward_interleaved(const FftPlan* plan, const float* signal, float* bins) {
  forward(plan, signal, (Output){INTERLEAVED, bins, bins + 1});
}

static void real_inverse_interleaved(const FftPlan* plan, const float* bins, float* signal) {
  inverse(plan, (Input){INTERLEAVED, bins, bins + 1}, signal);
}

static void complex_forward(const FftPlan* plan, const float* in_re, const float* in_im, float* re,
                            float* im) {
#if VEC_LANES > 1
  if (plan->rows == LANES) {
    Complex a[HALF];
    Complex b[HALF];
    first_pass(in_re, (float*)a, LANES, 1, 1);
    first_pass(in_im, (float*)b, LANES, 1, 1);
    square_complex_row_pass(plan, a, b, (Output){SPLIT, re, im});
    return;
  }
#endif
  run_first_pass(plan, in_re, plan->scratch);
  other_passes(plan, plan->scratch);
  run_first_pass(plan, in_im, plan->scratch_im);
  other_passes(plan, plan->scratch_im);
  tall_complex_row_pass(plan, plan->scratch, plan->scratch_im, plan->rows, (Output){SPLIT, re, im});
}

VEC_INLINE void complex_pairs(const FftPlan* plan, const float* in, Output to) {
  const bool swapped = to.layout == SWAPPED;
#if VEC_LANES > 1
  if (plan->rows == LANES) {
    Complex a[HALF];
    Complex b[HALF];
    first_pass_of_pairs(in, (float*)(swapped ? b : a), (float*)(swapped ? a : b), LANES, 1, 1);
    square_complex_row_pass(plan, a, b, to);
    return;
  }
#endif
  float* even = swapped ? plan->scratch_im : plan->scratch;
  float* odd = swapped ? plan->scratch : plan->scratch_im;
  run_first_pass_of_pairs(plan, in, even, odd);
  other_passes(plan, even);
  other_passes(plan, odd);
  tall_complex_row_pass(plan, plan->scratch, plan->scratch_im, plan->rows, to);
}

// Swapping the real and imaginary parts, before and after, reverses the direction.
static void complex_interleaved(const FftPlan* plan, const float* in, float* out, bool backwards) {
  backwards ? complex_pairs(plan, in, (Output){SWAPPED, out + 1, out})
            : complex_pairs(plan, in, (Output){INTERLEAVED, out, out + 1});
}

const FftKernel TWIDDLE_KERNEL(twiddle_fft_kernel) = {VEC_LANES,
                                                      VEC_REGISTERS > 2 * MAX_RADIX,
                                                      prepare,
                                                      real_forward,
                                                      real_inverse,
                                                      real_forward_interleaved,
                                                      real_inverse_interleaved,
                                                      complex_forward,
                                                      complex_interleaved};
