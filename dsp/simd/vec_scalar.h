// Plain C: one lane. Include vec.h, not this file.

#ifndef TWIDDLE_SIMD_VEC_SCALAR_H
#define TWIDDLE_SIMD_VEC_SCALAR_H

#include <math.h>

#define VEC_LANES 1
#define VEC_REGISTERS 16
#define VEC_HAS_FMA 0

typedef float Vec;
typedef int32_t VecInt;
typedef bool VecMask;

VEC_INLINE Vec vec_set(float x) {
  return x;
}

VEC_INLINE Vec vec_fma(Vec a, Vec b, Vec c) {
  return a * b + c;
}

VEC_INLINE Vec vec_fms(Vec a, Vec b, Vec c) {
  return a * b - c;
}

VEC_INLINE Vec vec_fnma(Vec a, Vec b, Vec c) {
  return c - a * b;
}

VEC_INLINE Vec vec_min(Vec a, Vec b) {
  return a < b ? a : b;
}

VEC_INLINE Vec vec_max(Vec a, Vec b) {
  return a > b ? a : b;
}

VEC_INLINE Vec vec_sqrt(Vec a) {
  return sqrtf(a);
}

VEC_INLINE Vec vec_reciprocal(Vec a) {
  return 1.0F / a;
}

VEC_INLINE VecMask vec_less(Vec a, Vec b) {
  return a < b;
}

VEC_INLINE VecMask vec_less_equal(Vec a, Vec b) {
  return a <= b;
}

VEC_INLINE Vec vec_select(VecMask mask, Vec yes, Vec no) {
  return mask ? yes : no;
}

VEC_INLINE bool vec_any(VecMask mask) {
  return mask;
}

VEC_INLINE Vec vec_reverse(Vec a) {
  return a;
}

VEC_INLINE void vec_load_pairs(const float* from, Vec* even, Vec* odd) {
  *even = from[0];
  *odd = from[1];
}

#endif
