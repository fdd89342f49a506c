// The column passes: a real FFT in each lane. No value ever changes its lane, so there is no shuffle.

#ifndef TWIDDLE_FFT_COLUMNS_H
#define TWIDDLE_FFT_COLUMNS_H

#include "dsp/fft/butterfly.h"
#include "dsp/fft/plan.h"

enum { PREFETCH_FLOATS = 32 };

/// Splits the signal into radix / 2 blocks in the scratch memory. It needs no twiddles.
VEC_INLINE void first_pass(const FftPlan* plan, const float* signal, size_t rows, size_t radix) {
  const size_t stride = rows / radix * VEC_LANES;
  const size_t pitch = rows == radix ? 1 : plan->first_pitch;
  Complex* blocks = (Complex*)plan->scratch;
  for (const float* end = signal + stride; signal < end; signal += VEC_LANES, ++blocks) {
    Vec x[MAX_REAL_RADIX];
    UNROLLED for (size_t i = 0; i < radix; ++i) {
      x[i] = vec_load(signal + i * stride);
    }
    real_dft(x, radix, blocks, pitch);
  }
}

VEC_INLINE void first_pass_inverse(const FftPlan* plan, float* signal, size_t rows, size_t radix) {
  const size_t stride = rows / radix * VEC_LANES;
  const size_t pitch = rows == radix ? 1 : plan->first_pitch;
  const Complex* blocks = (const Complex*)plan->scratch;
  for (const float* end = signal + stride; signal < end; signal += VEC_LANES, ++blocks) {
    Vec x[MAX_REAL_RADIX];
    real_dft_inverse(x, radix, blocks, pitch);
    UNROLLED for (size_t i = 0; i < radix; ++i) {
      vec_store(signal + i * stride, x[i]);
      if (rows > radix) {
        __builtin_prefetch(signal + i * stride + PREFETCH_FLOATS); // Stores alone fetch their lines late
      }
    }
  }
}

/// Block 0 holds two real sequences: in `re` the one for bin 0, in `im` the one for the highest bin.
VEC_INLINE void split_real(Complex* items, size_t radix, size_t length) {
  Vec lowest[MAX_RADIX];
  Vec highest[MAX_RADIX];
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    lowest[i] = items[i * length].re;
    highest[i] = items[i * length].im;
  }
  real_dft(lowest, radix, items, length);
  odd_dft(highest, radix / 2, items + radix / 2 * length, length);
}

VEC_INLINE void join_real(Complex* items, size_t radix, size_t length) {
  Vec lowest[MAX_RADIX];
  Vec highest[MAX_RADIX];
  real_dft_inverse(lowest, radix, items, length);
  odd_dft_inverse(highest, radix / 2, items + radix / 2 * length, length);
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    items[i * length] = (Complex){lowest[i], highest[i] * 2.0F};
  }
}

VEC_INLINE void split(Complex* items, const Complex* w, size_t radix, size_t length) {
  Complex v[MAX_RADIX];
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    v[i] = items[i * length];
  }
  dft(v, w, radix);
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    items[block_of(i) * length] = v[i];
  }
}

VEC_INLINE void join(Complex* items, const Complex* w, size_t radix, size_t length) {
  Complex v[MAX_RADIX];
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    v[i] = items[block_of(i) * length];
  }
  dft_inverse(v, w, radix);
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    items[i * length] = v[i];
  }
}

/// All items of a block share their twiddles, which therefore stay in registers.
VEC_INLINE void column_pass(const FftPass* pass, size_t radix, size_t length, bool inverse) {
  Complex* block = (Complex*)pass->data;
  const Complex* end = block + pass->blocks * radix * length;
  const float* twiddles = pass->twiddles;
  if (pass->real) {
    for (size_t n = 0; n < length; ++n) {
      inverse ? join_real(block + n, radix, length) : split_real(block + n, radix, length);
    }
    block += radix * length;
    twiddles += 2 * (radix - 1);
  }
  for (; block < end; block += radix * length) {
    Complex w[MAX_RADIX];
    UNROLLED for (size_t i = 1; i < radix; ++i, twiddles += 2) {
      w[i] = (Complex){vec_set(twiddles[0]), vec_set(twiddles[1])};
    }
    for (size_t n = 0; n < length; ++n) {
      inverse ? join(block + n, w, radix, length) : split(block + n, w, radix, length);
    }
  }
}

#endif
