// The textbook butterfly, a + w b and a - w b, and the short complex transforms that are built from it.
//
// Every size and index here is a constant once the functions are inlined. The compiler unrolls the loops,
// drops the branches and keeps the arrays in registers.

#ifndef TWIDDLE_FFT_BUTTERFLY_H
#define TWIDDLE_FFT_BUTTERFLY_H

#include "dsp/fft/roots.h"

enum { MAX_RADIX = 8 };

/// Reverses the digits of an index below `count`, which is at most 16.
VEC_INLINE size_t bit_reversed(size_t index, size_t count) {
  return ((index & 1) << 3 | (index & 2) << 1 | (index & 4) >> 1 | (index & 8) >> 3) * count / 16;
}

VEC_INLINE Complex conjugate(Complex a) {
  return (Complex){a.re, -a.im};
}

/// If a signal's real and imaginary parts have the bins a and b at k, this is its bin at k or at -k.
VEC_INLINE Complex merged(Complex a, Complex b, bool negative) {
  return negative ? (Complex){a.re + b.im, b.re - a.im} : (Complex){a.re - b.im, a.im + b.re};
}

/// a + scale * b, for a real `scale`.
VEC_INLINE Complex add_scaled(Complex a, double scale, Complex b) {
  return (Complex){vec_fma(constant(scale), b.re, a.re), vec_fma(constant(scale), b.im, a.im)};
}

/// a + b and a - b. With `mirror`, here and below, the second result is conjugated, which costs nothing.
VEC_INLINE void add_and_subtract(Complex* a, Complex* b, bool mirror) {
  const Complex x = *a;
  const Complex y = *b;
  *a = (Complex){x.re + y.re, x.im + y.im};
  *b = (Complex){x.re - y.re, mirror ? y.im - x.im : x.im - y.im};
}

/// The butterfly for any w. It takes six fused operations, as a - w b is 2 a - (a + w b).
/// With few registers the plain eight are faster, as they need no copies and no constant.
VEC_INLINE void butterfly(Complex* a, Complex* b, Complex w, bool mirror) {
  if (!VEC_HAS_FMA || VEC_REGISTERS <= 16) {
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

/// The butterfly for w = root(angle). 1 and -i need no product; the others are taken as cos * (1 - i tan).
VEC_INLINE void fixed_butterfly(Complex* a, Complex* b, size_t angle, bool mirror) {
  const Complex x = *a;
  const Complex y = *b;
  if (angle == 0) {
    add_and_subtract(a, b, mirror);
  } else if (angle == QUARTER_TURN) {
    *a = (Complex){x.re + y.im, x.im - y.re};
    *b = (Complex){x.re - y.im, mirror ? vec_fms(vec_set(-1), y.re, x.im) : x.im + y.re};
  } else {
    const Vec scale = constant(cosine(angle));
    const Vec tangent = constant(sine(angle) / cosine(angle));
    const Complex t = angle == EIGHTH_TURN ? (Complex){y.re + y.im, y.im - y.re}
                      : angle == 3 * EIGHTH_TURN
                          ? (Complex){y.re - y.im, y.im + y.re}
                          : (Complex){vec_fma(tangent, y.im, y.re), vec_fnma(tangent, y.re, y.im)};
    *a = (Complex){vec_fma(scale, t.re, x.re), vec_fma(scale, t.im, x.im)};
    *b = (Complex){vec_fnma(scale, t.re, x.re),
                   mirror ? vec_fms(scale, t.im, x.im) : vec_fnma(scale, t.im, x.im)};
  }
}

/// In a transform with natural input and bit-reversed output, the angle that joins v[i] and v[i + half].
VEC_INLINE size_t angle_of_pair(size_t i, size_t half) {
  return bit_reversed(i / (2 * half), 8) * TURN / 16;
}

/// The index that the first level of a transform joins with `i`, in the lower half.
VEC_INLINE size_t partner_of(size_t i, size_t radix) {
  return radix % 2 ? radix - i : i + radix / 2;
}

/// Where finish_dft() leaves bin q.
VEC_INLINE size_t slot_of(size_t q, size_t radix) {
  return radix % 2 ? q : bit_reversed(q, radix);
}

/// For an odd radix the sums of partners meet only cosines, and their differences only sines.
VEC_INLINE void finish_odd_dft(Complex* v, size_t radix, bool mirror) {
  Complex in[MAX_RADIX] = {0};
  UNROLLED for (size_t j = 0; j < radix; ++j) {
    in[j] = v[j];
  }
  UNROLLED for (size_t q = 1; q <= radix / 2; ++q) {
    const size_t angle = q * TURN / radix;
    Complex even = add_scaled(in[0], cosine(angle), in[1]);
    Complex odd = in[radix - 1];
    UNROLLED for (size_t j = 2; j <= radix / 2; ++j) {
      even = add_scaled(even, cosine(j * angle), in[j]);
      odd = add_scaled(odd, sine(j * angle) / sine(angle), in[radix - j]);
    }
    const Vec scale = constant(sine(angle));
    v[0] = (Complex){v[0].re + in[q].re, v[0].im + in[q].im};
    v[q] = (Complex){vec_fma(scale, odd.im, even.re), vec_fnma(scale, odd.re, even.im)};
    v[radix - q] = (Complex){vec_fnma(scale, odd.im, even.re),
                             mirror ? vec_fms(-scale, odd.re, even.im) : vec_fma(scale, odd.re, even.im)};
  }
}

/// All of a transform but its first level, which leaves the sums and differences of partners.
VEC_INLINE void finish_dft(Complex* v, size_t radix, bool mirror) {
  if (radix % 2) {
    finish_odd_dft(v, radix, mirror);
    return;
  }
  UNROLLED for (size_t half = 2; half > 0; --half) {
    UNROLLED for (size_t i = 0; i < radix; ++i) {
      if (half < radix / 2 && (i & half) == 0) {
        fixed_butterfly(&v[i], &v[i + half], angle_of_pair(i, half), mirror && half == 1);
      }
    }
  }
}

/// Bin k of n splits into the bins k + q n of radix * n. With the upper half mirrored, they come in rising
/// order as k, n - k, n + k, 2 n - k and so on. This is q for each of those children.
VEC_INLINE size_t bin_of_child(size_t child, size_t radix) {
  return child % 2 ? radix - 1 - child / 2 : child / 2;
}

VEC_INLINE size_t slot_of_child(size_t child, size_t radix) {
  return slot_of(bin_of_child(child, radix), radix);
}

/// Swapping the parts of the mirrored v[3] - v[1] gives -i (v[1] - v[3]), so that no result needs negating.
VEC_INLINE void dft_of_four(Complex* v, const Complex* w) {
  Complex sum = times(v[3], w[3]);
  Complex difference = v[1];
  butterfly(&v[0], &v[2], w[2], false);
  butterfly(&sum, &difference, w[1], true);
  v[1] = sum;
  v[3] = (Complex){difference.im, difference.re};
  add_and_subtract(&v[0], &v[1], true);
  add_and_subtract(&v[2], &v[3], true);
}

/// The DFT of v[j] w[j], with w[0] = 1. Each child lands in v[slot_of_child()].
VEC_INLINE void dft(Complex* v, const Complex* w, size_t radix) {
  if (radix == 4) {
    dft_of_four(v, w);
    return;
  }
  UNROLLED for (size_t i = radix % 2; i < (radix + 1) / 2; ++i) {
    v[i] = i == 0 ? v[i] : times(v[i], w[i]);
    butterfly(&v[i], &v[partner_of(i, radix)], w[partner_of(i, radix)], radix == 2);
  }
  finish_dft(v, radix, true);
}

/// The inverse is the forward transform, read backwards.
VEC_INLINE void dft_inverse(Complex* v, const Complex* w, size_t radix, const Complex* children,
                            size_t pitch) {
  Complex bins[MAX_RADIX] = {0};
  UNROLLED for (size_t child = 0; child < radix; ++child) {
    bins[bin_of_child(child, radix)] =
        child % 2 ? conjugate(children[child * pitch]) : children[child * pitch];
  }
  UNROLLED for (size_t i = radix % 2; i < (radix + 1) / 2; ++i) {
    add_and_subtract(&bins[i], &bins[partner_of(i, radix)], false);
  }
  finish_dft(bins, radix, false);
  v[0] = bins[0];
  UNROLLED for (size_t i = 1; i < radix; ++i) {
    v[i] = times_conjugate(bins[slot_of(radix - i, radix)], w[i]);
  }
}

#endif
