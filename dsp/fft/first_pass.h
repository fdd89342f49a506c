// The first column pass, between the signal and the scratch memory. It needs no twiddles.

#ifndef TWIDDLE_FFT_FIRST_PASS_H
#define TWIDDLE_FFT_FIRST_PASS_H

#include "dsp/fft/layout.h"
#include "dsp/fft/plan.h"
#include "dsp/fft/real_dft.h"

/// The real DFT of `radix` rows that lie `stride` floats apart.
VEC_INLINE void transform_rows(const float* signal, size_t stride, size_t radix, Complex* blocks,
                               size_t pitch) {
  Vec x[MAX_REAL_RADIX];
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    x[i] = vec_load(signal + i * stride);
  }
  real_dft(x, radix, blocks, pitch);
}

VEC_INLINE void transform_rows_inverse(float* signal, size_t stride, size_t radix, const Complex* blocks,
                                       size_t pitch) {
  Vec x[MAX_REAL_RADIX];
  real_dft_inverse(x, radix, blocks, pitch);
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    vec_store(signal + i * stride, x[i]);
  }
}

/// The same for both parts of an interleaved signal. If they overfill the registers, the second waits in its
/// blocks.
VEC_INLINE void transform_rows_of_pairs(const float* pairs, size_t stride, size_t radix, Complex* even,
                                        Complex* odd, size_t pitch) {
  Vec x[MAX_REAL_RADIX];
  Vec y[MAX_REAL_RADIX];
  Vec* waiting[MAX_REAL_RADIX];
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    waiting[i] = 2 * radix <= VEC_REGISTERS ? &y[i] : i % 2 ? &odd[i / 2 * pitch].im : &odd[i / 2 * pitch].re;
    vec_load_pairs(pairs + i * stride, &x[i], waiting[i]);
  }
  real_dft(x, radix, even, pitch);
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    x[i] = *waiting[i];
  }
  real_dft(x, radix, odd, pitch);
}

VEC_INLINE void first_pass(const FftPlan* plan, const float* signal, Complex* blocks, size_t radix) {
  const size_t stride = plan->first_count * VEC_LANES;
  const size_t pitch = plan->first_pitch;
  const size_t parts = plan->parts;
  for (const float* end = signal + stride; signal < end; signal += VEC_LANES, blocks += parts) {
    transform_rows(signal, stride, radix, blocks, pitch);
  }
}

VEC_INLINE void first_pass_of_pairs(const FftPlan* plan, const float* pairs, Complex* even, Complex* odd,
                                    size_t radix) {
  const size_t stride = plan->first_count * 2 * VEC_LANES;
  const size_t pitch = plan->first_pitch;
  for (const float* end = pairs + stride; pairs < end; pairs += 2 * VEC_LANES, even += 2, odd += 2) {
    transform_rows_of_pairs(pairs, stride, radix, even, odd, pitch);
  }
}

VEC_INLINE void transform_lines_inverse(float* signal, size_t stride, size_t radix, const Complex* blocks,
                                        size_t pitch) {
  Vec x[MAX_REAL_RADIX];
  Vec next[MAX_REAL_RADIX];
  real_dft_inverse(x, radix, blocks, pitch);
  real_dft_inverse(next, radix, blocks + 1, pitch);
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    vec_store(signal + i * stride, x[i]);
    vec_store(signal + i * stride + VEC_LANES, next[i]);
  }
}

VEC_INLINE void first_pass_inverse(const FftPlan* plan, float* signal, size_t radix) {
  const size_t stride = plan->first_count * VEC_LANES;
  const size_t pitch = plan->first_pitch;
  const Complex* blocks = (const Complex*)plan->scratch;
  const float* end = signal + stride;
  for (; radix == 8 && needs_whole_lines(stride) && signal < end; signal += LINE_FLOATS, blocks += 2) {
    transform_lines_inverse(signal, stride, radix, blocks, pitch);
  }
  for (; signal < end; signal += VEC_LANES, ++blocks) {
    transform_rows_inverse(signal, stride, radix, blocks, pitch);
    UNROLLED for (size_t i = 0; i < (VEC_LANES == LINE_FLOATS ? radix : 0); ++i) {
      __builtin_prefetch(signal + i * stride + 2 * LINE_FLOATS); // Stores alone fetch their lines late
    }
  }
}

#endif
