// The FFT's kernel, compiled once for each instruction set. docs/fft.md explains it.
//
// Each call with constant arguments becomes code of its own, with its butterflies written out.

#include "dsp/fft/passes.h"
#include "dsp/fft/plan.h"

#if VEC_LANES > 1
#  include "dsp/fft/rows_complex.h"
#  include "dsp/fft/rows_real.h"
#  include "dsp/fft/short.h"
#else
#  include "dsp/fft/rows_scalar.h"
#endif

VEC_INLINE ColumnBins bins_of(const FftPlan* plan) {
  return (ColumnBins){plan->scratch, plan->places, plan->rows, false};
}

VEC_INLINE void forward(const FftPlan* plan, const float* signal, Output to) {
  if (!short_forward(plan, signal, to)) {
    column_passes(plan, signal);
    row_pass(plan, bins_of(plan), to);
  }
}

VEC_INLINE void inverse(const FftPlan* plan, Input from, float* signal) {
  if (!short_inverse(plan, from, signal)) {
    row_pass_inverse(plan, from, bins_of(plan));
    column_passes_inverse(plan, signal);
  }
}

VEC_INLINE void complex_transform(const FftPlan* plan, Input from, Output to) {
  if (!short_complex(plan, from, to)) {
    complex_column_passes(plan, from);
    complex_row_pass(plan, bins_of(plan), to);
  }
}

static void real_forward(const FftPlan* plan, const float* signal, float* re, float* im) {
  forward(plan, signal, (Output){SPLIT, re, im});
}

SCHEDULED void real_inverse(const FftPlan* plan, const float* re, const float* im, float* signal) {
  inverse(plan, (Input){SPLIT, re, im}, signal);
}

static void real_forward_interleaved(const FftPlan* plan, const float* signal, float* bins) {
  forward(plan, signal, (Output){INTERLEAVED, bins, bins + 1});
}

SCHEDULED void real_inverse_interleaved(const FftPlan* plan, const float* bins, float* signal) {
  inverse(plan, (Input){INTERLEAVED, bins, bins + 1}, signal);
}

static void complex_forward(const FftPlan* plan, const float* in_re, const float* in_im, float* re,
                            float* im) {
  complex_transform(plan, (Input){SPLIT, in_re, in_im}, (Output){SPLIT, re, im});
}

static void complex_forward_interleaved(const FftPlan* plan, const float* in, float* out) {
  complex_transform(plan, (Input){INTERLEAVED, in, in + 1}, (Output){INTERLEAVED, out, out + 1});
}

// Swapping the real and imaginary parts, before and after, reverses the direction.
static void complex_inverse_interleaved(const FftPlan* plan, const float* in, float* out) {
  complex_transform(plan, (Input){SWAPPED, in + 1, in}, (Output){SWAPPED, out + 1, out});
}

const FftKernel TWIDDLE_KERNEL(twiddle_fft_kernel) = {
    VEC_LANES,       VEC_REGISTERS > 2 * MAX_RADIX, real_forward,
    real_inverse,    real_forward_interleaved,      real_inverse_interleaved,
    complex_forward, complex_forward_interleaved,   complex_inverse_interleaved};
