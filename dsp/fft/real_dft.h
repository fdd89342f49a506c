// Short transforms of real values. They keep the lower half of the bins, bin q in blocks[q * pitch].
// The bins at 0 and at half the rate are real, and share block 0 as its `re` and `im`.

#ifndef TWIDDLE_FFT_REAL_DFT_H
#define TWIDDLE_FFT_REAL_DFT_H

#include "dsp/fft/butterfly.h"

enum {
  MAX_HALVINGS = 4,
  MAX_REAL_RADIX = 1 << MAX_HALVINGS,
};

/// The direct sums for an odd count: of the bins 1, 2, ..., or if `shifted`, of the odd bins of twice as
/// many. Returns the bin that is real.
VEC_INLINE Vec direct_dft(const Vec* x, size_t count, bool shifted, Complex* blocks, size_t pitch) {
  const size_t step = shifted ? 2 : 1;
  Vec even[MAX_RADIX] = {0};
  Vec odd[MAX_RADIX] = {0};
  Vec real = x[0];
  UNROLLED for (size_t j = 1; j <= count / 2; ++j) {
    even[j] = shifted ? x[j] - x[count - j] : x[j] + x[count - j];
    odd[j] = shifted ? x[j] + x[count - j] : x[j] - x[count - j];
    real = shifted && j % 2 ? real - even[j] : real + even[j];
  }
  UNROLLED for (size_t i = 0; i < count / 2; ++i) {
    const size_t angle = (1 + i * step) * TURN / (step * count);
    Complex bin = {vec_fma(constant(cosine(angle)), even[1], x[0]), constant(-sine(angle)) * odd[1]};
    UNROLLED for (size_t j = 2; j <= count / 2; ++j) {
      bin.re = vec_fma(constant(cosine(j * angle)), even[j], bin.re);
      bin.im = vec_fnma(constant(sine(j * angle)), odd[j], bin.im);
    }
    blocks[(1 + i * step) * pitch] = bin;
  }
  return real;
}

VEC_INLINE void direct_dft_inverse(Vec* x, size_t count, bool shifted, const Complex* blocks, size_t pitch,
                                   Vec real) {
  const size_t step = shifted ? 2 : 1;
  Complex bins[MAX_RADIX] = {0};
  x[0] = real;
  UNROLLED for (size_t i = 0; i < count / 2; ++i) {
    bins[i] = blocks[(1 + i * step) * pitch];
    x[0] = vec_fma(vec_set(2), bins[i].re, x[0]);
  }
  UNROLLED for (size_t j = 1; j <= count / 2; ++j) {
    const size_t angle = j * TURN / (step * count);
    Vec even = vec_fma(constant(2 * cosine(angle)), bins[0].re, shifted && j % 2 ? -real : real);
    Vec odd = constant(-2 * sine(angle)) * bins[0].im;
    UNROLLED for (size_t i = 1; i < count / 2; ++i) {
      even = vec_fma(constant(2 * cosine((1 + i * step) * angle)), bins[i].re, even);
      odd = vec_fnma(constant(2 * sine((1 + i * step) * angle)), bins[i].im, odd);
    }
    x[j] = odd + even;
    x[count - j] = shifted ? odd - even : even - odd;
  }
}

/// Whether shifted_dft() takes value i negated, which its callers mostly get for nothing.
VEC_INLINE bool is_negated(size_t i, size_t count) {
  return count % 2 == 0 && i >= count / 2;
}

/// The bins 1/2, 3/2, ... of `count` real values, into the odd blocks. If the count is even, the two halves
/// of the input serve as the real and imaginary parts of one complex transform.
VEC_INLINE void shifted_dft(const Vec* x, size_t count, Complex* blocks, size_t pitch) {
  if (count % 2) {
    blocks[0].im = direct_dft(x, count, true, blocks, pitch);
    return;
  }
  Complex v[MAX_RADIX] = {0};
  Complex w[MAX_RADIX] = {0};
  UNROLLED for (size_t i = 0; i < count / 2; ++i) {
    v[i] = (Complex){x[i], x[i + count / 2]};
    w[i] = root(i * HALF_TURN / count);
  }
  count == 4 ? fixed_butterfly(&v[0], &v[1], EIGHTH_TURN, true) : dft(v, w, count / 2);
  UNROLLED for (size_t i = 0; i < count / 2; ++i) {
    blocks[(2 * i + 1) * pitch] = v[slot_of_child(i, count / 2)];
  }
}

/// Each bin stands for its mirror image too. The twiddles hold that factor of two, so values that meet none
/// lack it.
VEC_INLINE bool needs_doubling(size_t i, size_t count) {
  return count % 2 == 0 && i % (count / 2) == 0;
}

VEC_INLINE void shifted_dft_inverse(Vec* x, size_t count, const Complex* blocks, size_t pitch) {
  if (count % 2) {
    direct_dft_inverse(x, count, true, blocks, pitch, blocks[0].im);
    return;
  }
  Complex v[MAX_RADIX] = {0};
  Complex w[MAX_RADIX] = {0};
  UNROLLED for (size_t i = 0; i < count / 2; ++i) {
    w[i] = root(i * HALF_TURN / count);
    w[i] = (Complex){w[i].re * 2.0F, w[i].im * 2.0F};
  }
  dft_inverse(v, w, count / 2, blocks + pitch, 2 * pitch);
  UNROLLED for (size_t i = 0; i < count / 2; ++i) {
    x[i] = v[i].re;
    x[i + count / 2] = v[i].im;
  }
}

/// The greatest power of two that divides `count`.
VEC_INLINE size_t twos_in(size_t count) {
  return count & -count;
}

/// Differences of the two halves give the odd bins; their sums give the even bins, in the same way.
VEC_INLINE void real_dft(Vec* x, size_t count, Complex* blocks, size_t pitch) {
  UNROLLED for (size_t level = 0; level < MAX_HALVINGS; ++level) {
    const size_t half = count / 2 >> level;
    if (twos_in(count) >> level > 1) {
      Vec differences[MAX_REAL_RADIX / 2] = {0};
      UNROLLED for (size_t i = 0; i < half; ++i) {
        differences[i] = is_negated(i, half) ? x[i + half] - x[i] : x[i] - x[i + half];
        x[i] += x[i + half];
      }
      shifted_dft(differences, half, blocks, pitch << level);
    }
  }
  blocks[0].re = direct_dft(x, count / twos_in(count), false, blocks, pitch * twos_in(count));
}

VEC_INLINE void real_dft_inverse(Vec* x, size_t count, const Complex* blocks, size_t pitch) {
  direct_dft_inverse(x, count / twos_in(count), false, blocks, pitch * twos_in(count), blocks[0].re);
  UNROLLED for (size_t done = 0; done < MAX_HALVINGS; ++done) {
    const size_t level = MAX_HALVINGS - 1 - done;
    const size_t half = count / 2 >> level;
    if (twos_in(count) >> level > 1) {
      Vec differences[MAX_REAL_RADIX / 2] = {0};
      shifted_dft_inverse(differences, half, blocks, pitch << level);
      UNROLLED for (size_t i = 0; i < half; ++i) {
        const bool doubled = needs_doubling(i, half);
        const Vec sum = doubled ? vec_fma(vec_set(2), differences[i], x[i]) : x[i] + differences[i];
        const Vec difference = doubled ? vec_fnma(vec_set(2), differences[i], x[i]) : x[i] - differences[i];
        x[i] = is_negated(i, half) ? difference : sum;
        x[i + half] = is_negated(i, half) ? sum : difference;
      }
    }
  }
}

#endif
