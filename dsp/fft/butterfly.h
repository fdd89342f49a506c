// The textbook butterfly, a + w b and a - w b, and the short transforms that are built from it.
//
// Every size and index here is a constant once the functions are inlined. The compiler unrolls the loops,
// drops the branches and keeps the arrays in registers. Each inverse runs its forward form backwards.

#ifndef TWIDDLE_FFT_BUTTERFLY_H
#define TWIDDLE_FFT_BUTTERFLY_H

#include "dsp/simd/vec_complex.h"

enum {
  MAX_RADIX = 8,
  MAX_REAL_RADIX = 2 * MAX_RADIX,
  QUARTER_TURN = 4, ///< In the sixteenths of root()
};

/// cos(2 pi n / 16), for n from 0 to 8.
VEC_INLINE double cosine(size_t n) {
  static const double quarter[] = {1, 0.92387953251128674, 0.70710678118654752, 0.38268343236508977, 0};
  return n <= 4 ? quarter[n] : -quarter[8 - n];
}

VEC_INLINE double sine(size_t n) {
  return cosine(n <= 4 ? 4 - n : n - 4);
}

/// exp(-2 pi i n / 16)
VEC_INLINE Complex root(size_t n) {
  return (Complex){vec_set((float)cosine(n)), vec_set((float)-sine(n))};
}

/// Reverses the digits of an index below `count`, which is at most 16.
VEC_INLINE size_t bit_reversed(size_t index, size_t count) {
  return ((index & 1) << 3 | (index & 2) << 1 | (index & 4) >> 1 | (index & 8) >> 3) * count / 16;
}

VEC_INLINE Complex conjugate(Complex a) {
  return (Complex){a.re, -a.im};
}

/// a + b and a - b. With `mirror`, here and below, the second result is conjugated, which costs nothing.
VEC_INLINE void add_and_subtract(Complex* a, Complex* b, bool mirror) {
  const Complex x = *a;
  const Complex y = *b;
  *a = (Complex){x.re + y.re, x.im + y.im};
  *b = (Complex){x.re - y.re, mirror ? y.im - x.im : x.im - y.im};
}

/// The butterfly for any w. It takes six fused operations, as a - w b is 2 a - (a + w b).
VEC_INLINE void butterfly(Complex* a, Complex* b, Complex w, bool mirror) {
  if (!VEC_HAS_FMA) {
    *b = times(*b, w);
    add_and_subtract(a, b, mirror);
    return;
  }
  const Vec two = vec_set(2);
  const Complex sum = {vec_fnma(b->im, w.im, vec_fma(b->re, w.re, a->re)),
                       vec_fma(b->re, w.im, vec_fma(b->im, w.re, a->im))};
  *b = (Complex){vec_fms(two, a->re, sum.re),
                 mirror ? vec_fnma(two, a->im, sum.im) : vec_fms(two, a->im, sum.im)};
  *a = sum;
}

/// The butterfly for w = root(n). 1 and -i need no product; the others are taken as cos * (1 - i tan).
VEC_INLINE void fixed_butterfly(Complex* a, Complex* b, size_t n, bool mirror) {
  const Complex x = *a;
  const Complex y = *b;
  if (n == 0) {
    add_and_subtract(a, b, mirror);
  } else if (n == QUARTER_TURN) {
    *a = (Complex){x.re + y.im, x.im - y.re};
    *b = (Complex){x.re - y.im, mirror ? vec_fms(vec_set(-1), y.re, x.im) : x.im + y.re};
  } else {
    const Vec scale = vec_set((float)cosine(n));
    const Vec tangent = vec_set((float)(sine(n) / cosine(n)));
    const Complex t = n == QUARTER_TURN / 2 ? (Complex){y.re + y.im, y.im - y.re}
                      : n == 3 * QUARTER_TURN / 2
                          ? (Complex){y.re - y.im, y.im + y.re}
                          : (Complex){vec_fma(tangent, y.im, y.re), vec_fnma(tangent, y.re, y.im)};
    *a = (Complex){vec_fma(scale, t.re, x.re), vec_fma(scale, t.im, x.im)};
    *b = (Complex){vec_fnma(scale, t.re, x.re),
                   mirror ? vec_fms(scale, t.im, x.im) : vec_fnma(scale, t.im, x.im)};
  }
}

/// a + b and (a - b) / root(n).
VEC_INLINE void fixed_butterfly_inverse(Complex* a, Complex* b, size_t n, bool mirror) {
  const Complex x = *a;
  const Complex y = mirror ? conjugate(*b) : *b;
  const Complex difference = {x.re - y.re, x.im - y.im};
  *a = (Complex){x.re + y.re, x.im + y.im};
  if (n == QUARTER_TURN) {
    *b = (Complex){y.im - x.im, difference.re};
  } else {
    *b = n == 0 ? difference : times_conjugate(difference, root(n));
  }
}

/// In a transform with natural input and bit-reversed output, the root that joins v[i] and v[i + half].
VEC_INLINE size_t root_of_pair(size_t i, size_t half) {
  return bit_reversed(i / (2 * half), 8);
}

/// The DFT of v[j] w[j], with w[0] = 1. Bin q lands in v[bit_reversed(q)], conjugated if q >= radix / 2.
VEC_INLINE void dft(Complex* v, const Complex* w, size_t radix) {
  UNROLLED for (size_t i = 0; i < radix / 2; ++i) {
    v[i] = i == 0 ? v[i] : times(v[i], w[i]);
    butterfly(&v[i], &v[i + radix / 2], w[i + radix / 2], radix == 2);
  }
  UNROLLED for (size_t half = 2; half > 0; --half) {
    UNROLLED for (size_t i = 0; i < radix; ++i) {
      if (half < radix / 2 && (i & half) == 0) {
        fixed_butterfly(&v[i], &v[i + half], root_of_pair(i, half), half == 1);
      }
    }
  }
}

VEC_INLINE void dft_inverse(Complex* v, const Complex* w, size_t radix) {
  UNROLLED for (size_t level = 0; level < 3; ++level) {
    const size_t half = (size_t)1 << level;
    UNROLLED for (size_t i = 0; i < radix; ++i) {
      if (half < radix && (i & half) == 0) {
        fixed_butterfly_inverse(&v[i], &v[i + half], root_of_pair(i, half), half == 1);
      }
    }
  }
  UNROLLED for (size_t i = 1; i < radix; ++i) {
    v[i] = times_conjugate(v[i], w[i]);
  }
}

/// The block in which v[i] of dft() belongs. This Gray code gives the order that halving again and again
/// would give, so the order of the bins does not depend on the radices.
VEC_INLINE size_t block_of(size_t i) {
  return i ^ i >> 1;
}

/// The bins 1/2, 3/2, ... of 2 * `radix` real values, into `radix` blocks. The two halves of the input serve
/// as the real and imaginary parts of one complex transform.
VEC_INLINE void odd_dft(const Vec* x, size_t radix, Complex* blocks, size_t pitch) {
  Complex v[MAX_RADIX] = {0};
  Complex w[MAX_RADIX] = {0};
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    v[i] = (Complex){x[i], -x[i + radix]};
    w[i] = root(i * QUARTER_TURN / radix);
  }
  dft(v, w, radix);
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    blocks[block_of(i) * pitch] = v[i];
  }
}

/// Gives half of the inverse: each bin stands for its mirror image too.
VEC_INLINE void odd_dft_inverse(Vec* x, size_t radix, const Complex* blocks, size_t pitch) {
  Complex v[MAX_RADIX] = {0};
  Complex w[MAX_RADIX] = {0};
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    v[i] = blocks[block_of(i) * pitch];
    w[i] = root(i * QUARTER_TURN / radix);
  }
  dft_inverse(v, w, radix);
  UNROLLED for (size_t i = 0; i < radix; ++i) {
    x[i] = v[i].re;
    x[i + radix] = -v[i].im;
  }
}

/// The DFT of `radix` real values, into radix / 2 blocks. Block 0 takes the two bins that are real.
/// Differences of the two halves give the odd bins; their sums give the even bins, in the same way.
VEC_INLINE void real_dft(Vec* x, size_t radix, Complex* blocks, size_t pitch) {
  UNROLLED for (size_t level = 0; level < 3; ++level) {
    const size_t half = MAX_REAL_RADIX / 2 >> level;
    if (half < radix) {
      Vec differences[MAX_REAL_RADIX / 2] = {0};
      UNROLLED for (size_t i = 0; i < half; ++i) {
        differences[i] = x[i] - x[i + half];
        x[i] += x[i + half];
      }
      odd_dft(differences, half / 2, blocks + half / 2 * pitch, pitch);
    }
  }
  blocks[0] = (Complex){x[0] + x[1], x[0] - x[1]};
}

VEC_INLINE void real_dft_inverse(Vec* x, size_t radix, const Complex* blocks, size_t pitch) {
  x[0] = blocks[0].re + blocks[0].im;
  x[1] = blocks[0].re - blocks[0].im;
  UNROLLED for (size_t level = 0; level < 3; ++level) {
    const size_t half = (size_t)2 << level;
    if (half < radix) {
      Vec differences[MAX_REAL_RADIX / 2] = {0};
      odd_dft_inverse(differences, half / 2, blocks + half / 2 * pitch, pitch);
      UNROLLED for (size_t i = 0; i < half; ++i) {
        x[i + half] = vec_fnma(vec_set(2), differences[i], x[i]);
        x[i] = vec_fma(vec_set(2), differences[i], x[i]);
      }
    }
  }
}

#endif
