// The column passes: a real FFT in each lane. No value ever changes its lane, so there is no shuffle.

#ifndef TWIDDLE_FFT_COLUMNS_H
#define TWIDDLE_FFT_COLUMNS_H

#include "dsp/fft/plan.h"
#include "dsp/fft/real_dft.h"

enum { PREFETCH_FLOATS = 32 };

/// Splits the signal into blocks in the scratch memory. It needs no twiddles.
VEC_INLINE void first_pass(const float* signal, float* scratch, size_t radix, size_t count, size_t pitch) {
  const size_t stride = count * VEC_LANES;
  Complex* blocks = (Complex*)scratch;
  for (const float* end = signal + stride; signal < end; signal += VEC_LANES, ++blocks) {
    Vec x[MAX_REAL_RADIX];
    UNROLLED for (size_t i = 0; i < radix; ++i) {
      x[i] = vec_load(signal + i * stride);
    }
    real_dft(x, radix, blocks, pitch);
  }
}

/// The same for both parts of an interleaved signal.
VEC_INLINE void first_pass_of_pairs(const float* pairs, float* even, float* odd, size_t radix, size_t count,
                                    size_t pitch) {
  for (size_t n = 0; n < count; ++n) {
    Vec x[MAX_REAL_RADIX];
    Vec y[MAX_REAL_RADIX];
    UNROLLED for (size_t i = 0; i < radix; ++i) {
      vec_load_pairs(pairs + 2 * (n + i * count) * VEC_LANES, &x[i], &y[i]);
    }
    real_dft(x, radix, (Complex*)even + n, pitch);
    real_dft(y, radix, (Complex*)odd + n, pitch);
  }
}

VEC_INLINE void first_pass_inverse(const float* scratch, float* signal, size_t radix, size_t count,
                                   size_t pitch) {
  const size_t stride = count * VEC_LANES;
  const Complex* blocks = (const Complex*)scratch;
  for (const float* end = signal + stride; signal < end; signal += VEC_LANES, ++blocks) {
    Vec x[MAX_REAL_RADIX];
    real_dft_inverse(x, radix, blocks, pitch);
    UNROLLED for (size_t i = 0; i < radix; ++i) {
      vec_store(signal + i * stride, x[i]);
      if (count > 1) {
        __builtin_prefetch(signal + i * stride + PREFETCH_FLOATS); // Stores alone fetch their lines late
      }
    }
  }
}

VEC_INLINE void split_real(Complex* items, FftHead head, size_t radix, size_t length) {
  Vec lowest[MAX_RADIX];
  Vec highest[MAX_RADIX];
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    lowest[i] = items[i * length].re;
    highest[i] = items[i * length].im;
  }
  if (radix % 2 && head == FFT_HEAD_ONE_REAL) {
    real_dft(lowest, radix, items + radix / 2 * length, length);
  } else {
    real_dft(lowest, radix, items, 2 * length);
    shifted_dft(highest, radix, items, length);
  }
}

VEC_INLINE void join_real(Complex* items, FftHead head, size_t radix, size_t length) {
  Vec lowest[MAX_RADIX];
  Vec highest[MAX_RADIX] = {0};
  if (radix % 2 && head == FFT_HEAD_ONE_REAL) {
    real_dft_inverse(lowest, radix, items + radix / 2 * length, length);
  } else {
    real_dft_inverse(lowest, radix, items, 2 * length);
    shifted_dft_inverse(highest, radix, items, length);
  }
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    items[i * length] = (Complex){lowest[i], radix % 2 ? highest[i] : highest[i] + highest[i]};
  }
}

VEC_INLINE void split(Complex* items, const Complex* w, size_t radix, size_t length) {
  Complex v[MAX_RADIX];
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    v[i] = items[i * length];
  }
  dft(v, w, radix, items, length);
}

VEC_INLINE void join(Complex* items, const Complex* w, size_t radix, size_t length) {
  Complex v[MAX_RADIX];
  dft_inverse(v, w, radix, items, length);
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    items[i * length] = v[i];
  }
}

/// All items of a block share their twiddles, which therefore stay in registers.
VEC_INLINE void column_pass(const FftPass* pass, float* scratch, size_t radix, size_t length, bool inverse) {
  Complex* block = (Complex*)(scratch + pass->place);
  const Complex* end = block + pass->blocks * radix * length;
  const float* twiddles = pass->twiddles;
  const FftHead head = pass->head;
  if (head != FFT_HEAD_COMPLEX) {
    for (size_t n = 0; n < length; ++n) {
      inverse ? join_real(block + n, head, radix, length) : split_real(block + n, head, radix, length);
    }
    block += radix * length;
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
