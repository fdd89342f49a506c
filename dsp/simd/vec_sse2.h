// SSE2: four lanes, no FMA. Include vec.h, not this file.

#ifndef TWIDDLE_SIMD_VEC_SSE2_H
#define TWIDDLE_SIMD_VEC_SSE2_H

#include <emmintrin.h>

#define VEC_LANES 4
#define VEC_REGISTERS 16
#define VEC_HAS_FMA 0

typedef float Vec __attribute__((vector_size(16)));
typedef int32_t VecInt __attribute__((vector_size(16)));
typedef __m128 VecMask;

VEC_INLINE Vec vec_set(float x) {
  return _mm_set1_ps(x);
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
  return _mm_min_ps(a, b);
}

VEC_INLINE Vec vec_max(Vec a, Vec b) {
  return _mm_max_ps(a, b);
}

VEC_INLINE Vec vec_sqrt(Vec a) {
  return _mm_sqrt_ps(a);
}

VEC_INLINE Vec vec_reciprocal(Vec a) {
  return 1.0F / a;
}

VEC_INLINE VecMask vec_less(Vec a, Vec b) {
  return _mm_cmplt_ps(a, b);
}

VEC_INLINE VecMask vec_less_equal(Vec a, Vec b) {
  return _mm_cmple_ps(a, b);
}

VEC_INLINE Vec vec_select(VecMask mask, Vec yes, Vec no) {
  return _mm_or_ps(_mm_and_ps(mask, yes), _mm_andnot_ps(mask, no));
}

VEC_INLINE bool vec_any(VecMask mask) {
  return _mm_movemask_ps(mask) != 0;
}

VEC_INLINE Vec vec_reverse(Vec a) {
  return _mm_shuffle_ps(a, a, _MM_SHUFFLE(0, 1, 2, 3));
}

VEC_INLINE void vec_zip(Vec* a, Vec* b, size_t step) {
  (void)step;
  const Vec x = *a;
  const Vec y = *b;
  *a = _mm_unpacklo_ps(x, y);
  *b = _mm_unpackhi_ps(x, y);
}

VEC_INLINE void vec_unzip(Vec* a, Vec* b, size_t step) {
  (void)step;
  const Vec x = *a;
  const Vec y = *b;
  *a = _mm_shuffle_ps(x, y, _MM_SHUFFLE(2, 0, 2, 0));
  *b = _mm_shuffle_ps(x, y, _MM_SHUFFLE(3, 1, 3, 1));
}

VEC_INLINE void vec_load_pairs(const float* from, Vec* even, Vec* odd) {
  *even = _mm_loadu_ps(from);
  *odd = _mm_loadu_ps(from + 4);
  vec_unzip(even, odd, 1);
}

#endif
