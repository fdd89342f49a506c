// Logarithms and powers of vectors, for *_kernel.c files. The polynomials are minimax fits.

#ifndef TWIDDLE_SIMD_VEC_MATH_H
#define TWIDDLE_SIMD_VEC_MATH_H

#include "dsp/simd/vec.h"

enum { VEC_MANTISSA_BITS = 23 };

/// Horner's scheme, highest power first.
VEC_INLINE Vec vec_polynomial(Vec x, const float* coefficients, size_t count) {
  Vec sum = vec_set(coefficients[0]);
  UNROLLED for (size_t i = 1; i < count; ++i) {
    sum = vec_fma(sum, x, vec_set(coefficients[i]));
  }
  return sum;
}

/// The logarithm to base 2 of x >= 0, within 5e-7 plus the result's own rounding. It is exact for powers of
/// two and always finite: zero gives -127, infinity 128.
VEC_INLINE Vec vec_log2(Vec x) {
  static const float fit[] = {0.170634351F, -0.272697891F, 0.297262616F, -0.358961855F,
                              0.480465032F, -0.721375871F, 1.44269973F};
  // Split x into 2^exponent * (1 + rest), with 1 + rest between sqrt(1/2) and sqrt(2).
  const int32_t bits_of_root_half = 0x3F3504F3;
  const VecInt bits = vec_bits(vec_abs(x));
  const VecInt exponent = (bits - bits_of_root_half) >> VEC_MANTISSA_BITS;
  const Vec rest = vec_from_bits(bits - exponent * (1 << VEC_MANTISSA_BITS)) - 1.0F;
  return vec_fma(rest, vec_polynomial(rest, fit, sizeof fit / sizeof *fit), vec_from_int(exponent));
}

/// 2 to the power x, within a relative 3e-7 and exact for whole numbers. x is clamped to -125 .. 127, so the
/// result is always finite and never denormal; NaN counts as -125.
VEC_INLINE Vec vec_exp2(Vec x) {
  static const float fit[] = {0.00132647269F, 0.00967151266F, 0.0555073374F,
                              0.240222421F,   0.693146978F,   1.0F};
  // Adding 1.5 * 2^23 rounds to a whole number, which lands in the low bits of the mantissa.
  const Vec rounder = vec_set(0x1.8p23F);
  const Vec clamped = vec_clamp(x, vec_set(-125.0F), vec_set(127.0F));
  const Vec shifted = clamped + rounder;
  const VecInt whole = vec_bits(shifted) - vec_bits(rounder);
  const Vec power = vec_polynomial(clamped - (shifted - rounder), fit, sizeof fit / sizeof *fit);
  return vec_from_bits(vec_bits(power) + whole * (1 << VEC_MANTISSA_BITS));
}

// A float's bits, read as a whole number, are its logarithm drawn in straight lines between the powers of
// two. That needs no polynomial, and is exact enough for a quantity that is itself an estimate.
#define VEC_BITS_PER_OCTAVE 0x1p23F
#define VEC_ROUGH_BIAS 126.9427F // The exponent's bias, less the lines' mean error

/// The logarithm to base 2 of a normal x > 0, within 0.06. It never falls as x rises.
VEC_INLINE Vec vec_rough_log2(Vec x) {
  return vec_fms(vec_from_int(vec_bits(x)), vec_set(1.0F / VEC_BITS_PER_OCTAVE), vec_set(VEC_ROUGH_BIAS));
}

/// Its inverse, within 4 %. x is clamped to -100 .. 100; NaN counts as -100.
VEC_INLINE Vec vec_rough_exp2(Vec x) {
  const Vec clamped = vec_clamp(x, vec_set(-100.0F), vec_set(100.0F));
  return vec_from_bits(vec_to_int(
      vec_fma(clamped, vec_set(VEC_BITS_PER_OCTAVE), vec_set(VEC_ROUGH_BIAS * VEC_BITS_PER_OCTAVE))));
}

#endif
