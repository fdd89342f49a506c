// Vectors of floats, for files named *_kernel.c, which are compiled once for each instruction set.
//
// A Vec holds VEC_LANES floats. + - * / work on it, also with a float on one side. Each set's header gives:
//
//   vec_fma(a, b, c)           a * b + c, rounded once where the set can
//   vec_fms(a, b, c)           a * b - c
//   vec_fnma(a, b, c)          c - a * b
//   vec_min, vec_max(a, b)     b if either is NaN, so vec_max(x, floor) also removes NaN
//   vec_sqrt(a)
//   vec_reciprocal(a)          1 / a within 3e-7, for magnitudes from 1e-37 to 1e37 (so never zero)
//   vec_less, vec_less_equal   compare lanes and give a VecMask; false for NaN
//   vec_select(mask, yes, no)
//   vec_any(mask)              whether any lane is true
//   vec_set(x)                 x in every lane
//   vec_reverse(a)             the lanes in reverse order
//   vec_zip(a, b, step)        one step of transposing VEC_LANES vectors: apply it to all pairs that lie
//                              `step` apart, for step = VEC_LANES / 2, ..., 2, 1. The scalar set has none.
//   vec_unzip(a, b, step)      undoes it
//   vec_load_pairs(p, a, b)    reads 2 * VEC_LANES floats, and deals them out to a and b in turn
//
// Results may differ between sets in the last bits.

#ifndef TWIDDLE_SIMD_VEC_H
#define TWIDDLE_SIMD_VEC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

// UNROLLED goes before a loop of at most 16 rounds, whose count is a constant once it is inlined.
// Sanitizers get plain loops and calls, as they are very slow to compile unrolled code.
#if defined(TWIDDLE_SANITIZED)
#  define VEC_INLINE static inline __attribute__((unused))
#  define UNROLLED
#else
#  define VEC_INLINE static inline __attribute__((always_inline, unused))
#  if defined(__clang__)
#    define UNROLLED _Pragma("clang loop unroll(full)")
#  else
#    define UNROLLED _Pragma("GCC unroll 16")
#  endif
#endif

#if defined(TWIDDLE_KERNEL_AVX512)
#  include "dsp/simd/vec_avx512.h"
#elif defined(TWIDDLE_KERNEL_AVX2)
#  include "dsp/simd/vec_avx2.h"
#elif defined(TWIDDLE_KERNEL_SSE2)
#  include "dsp/simd/vec_sse2.h"
#elif defined(TWIDDLE_KERNEL_NEON)
#  include "dsp/simd/vec_neon.h"
#else
#  include "dsp/simd/vec_scalar.h"
#endif

typedef Vec VecUnaligned __attribute__((aligned(sizeof(float))));

/// Any alignment works.
VEC_INLINE Vec vec_load(const float* from) {
  return *(const VecUnaligned*)from;
}

VEC_INLINE void vec_store(float* to, Vec a) {
  *(VecUnaligned*)to = a;
}

// Shuffles on the way from and to memory. A set that has a cheaper way brings its own.
#if !defined(VEC_MOVES_HALVES)
VEC_INLINE Vec vec_load_reversed(const float* from) {
  return vec_reverse(vec_load(from));
}

#  if VEC_LANES > 1
/// Loads two vectors through the first step of a transposition.
VEC_INLINE void vec_load_zipped(const float* first, const float* second, Vec* a, Vec* b) {
  *a = vec_load(first);
  *b = vec_load(second);
  vec_zip(a, b, VEC_LANES / 2);
}

/// Undoes it.
VEC_INLINE void vec_store_unzipped(float* first, float* second, Vec a, Vec b) {
  vec_unzip(&a, &b, VEC_LANES / 2);
  vec_store(first, a);
  vec_store(second, b);
}
#  endif
#endif

VEC_INLINE VecInt vec_bits(Vec a) {
  VecInt bits;
  memcpy(&bits, &a, sizeof bits);
  return bits;
}

VEC_INLINE Vec vec_from_bits(VecInt bits) {
  Vec a;
  memcpy(&a, &bits, sizeof a);
  return a;
}

VEC_INLINE Vec vec_from_int(VecInt a) {
#if VEC_LANES == 1
  return (float)a;
#else
  return __builtin_convertvector(a, Vec);
#endif
}

/// Rounds towards zero. `a` must fit.
VEC_INLINE VecInt vec_to_int(Vec a) {
#if VEC_LANES == 1
  return (int32_t)a;
#else
  return __builtin_convertvector(a, VecInt);
#endif
}

VEC_INLINE Vec vec_abs(Vec a) {
  return vec_from_bits(vec_bits(a) & INT32_MAX);
}

VEC_INLINE VecMask vec_greater(Vec a, Vec b) {
  return vec_less(b, a);
}

/// Gives `low` for NaN.
VEC_INLINE Vec vec_clamp(Vec a, Vec low, Vec high) {
  return vec_min(vec_max(a, low), high);
}

/// 0, 1, 2, ... across the lanes.
VEC_INLINE Vec vec_lane_numbers(void) {
  static const float numbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return vec_load(numbers);
}

/// The sum of the lanes.
VEC_INLINE float vec_sum(Vec a) {
  float lanes[VEC_LANES];
  vec_store(lanes, a);
  UNROLLED for (size_t half = VEC_LANES / 2; half > 0; half /= 2) {
    for (size_t i = 0; i < half; ++i) {
      lanes[i] += lanes[i + half];
    }
  }
  return lanes[0];
}

/// The greatest lane.
VEC_INLINE float vec_greatest(Vec a) {
  float lanes[VEC_LANES];
  vec_store(lanes, a);
  float greatest = lanes[0];
  for (size_t i = 1; i < VEC_LANES; ++i) {
    greatest = lanes[i] > greatest ? lanes[i] : greatest;
  }
  return greatest;
}

#endif
