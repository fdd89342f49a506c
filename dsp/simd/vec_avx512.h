// AVX-512 (F, DQ and VL): sixteen lanes. Include vec.h, not this file.

#ifndef TWIDDLE_SIMD_VEC_AVX512_H
#define TWIDDLE_SIMD_VEC_AVX512_H

#include <immintrin.h>

#define VEC_LANES 16
#define VEC_REGISTERS 32
#define VEC_HAS_FMA 1

typedef float Vec __attribute__((vector_size(64)));
typedef int32_t VecInt __attribute__((vector_size(64)));
typedef __mmask16 VecMask;

VEC_INLINE Vec vec_set(float x) {
  return _mm512_set1_ps(x);
}

VEC_INLINE Vec vec_fma(Vec a, Vec b, Vec c) {
  return _mm512_fmadd_ps(a, b, c);
}

VEC_INLINE Vec vec_fms(Vec a, Vec b, Vec c) {
  return _mm512_fmsub_ps(a, b, c);
}

VEC_INLINE Vec vec_fnma(Vec a, Vec b, Vec c) {
  return _mm512_fnmadd_ps(a, b, c);
}

VEC_INLINE Vec vec_min(Vec a, Vec b) {
  return _mm512_min_ps(a, b);
}

VEC_INLINE Vec vec_max(Vec a, Vec b) {
  return _mm512_max_ps(a, b);
}

VEC_INLINE Vec vec_sqrt(Vec a) {
  return _mm512_sqrt_ps(a);
}

VEC_INLINE Vec vec_reciprocal(Vec a) {
  const Vec guess = _mm512_rcp14_ps(a);
  return vec_fma(vec_fnma(a, guess, vec_set(1.0F)), guess, guess); // One step of Newton's method
}

VEC_INLINE VecMask vec_less(Vec a, Vec b) {
  return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}

VEC_INLINE VecMask vec_less_equal(Vec a, Vec b) {
  return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ);
}

VEC_INLINE Vec vec_select(VecMask mask, Vec yes, Vec no) {
  return _mm512_mask_blend_ps(mask, no, yes);
}

VEC_INLINE bool vec_any(VecMask mask) {
  return mask != 0;
}

VEC_INLINE Vec vec_reverse(Vec a) {
  return _mm512_permutexvar_ps(_mm512_set_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), a);
}

VEC_INLINE void vec_zip(Vec* a, Vec* b, size_t step) {
  const Vec x = *a;
  const Vec y = *b;
  if (step == 8) {
    *a = _mm512_shuffle_f32x4(x, y, _MM_SHUFFLE(1, 0, 1, 0));
    *b = _mm512_shuffle_f32x4(x, y, _MM_SHUFFLE(3, 2, 3, 2));
  } else if (step == 4) {
    *a = _mm512_mask_shuffle_f32x4(x, 0xF0F0, y, y, _MM_SHUFFLE(2, 2, 0, 0));
    *b = _mm512_mask_shuffle_f32x4(y, 0x0F0F, x, x, _MM_SHUFFLE(3, 3, 1, 1));
  } else {
    *a = _mm512_unpacklo_ps(x, y);
    *b = _mm512_unpackhi_ps(x, y);
  }
}

VEC_INLINE void vec_unzip(Vec* a, Vec* b, size_t step) {
  const Vec x = *a;
  const Vec y = *b;
  if (step >= 4) {
    vec_zip(a, b, step);
  } else {
    *a = _mm512_shuffle_ps(x, y, _MM_SHUFFLE(2, 0, 2, 0));
    *b = _mm512_shuffle_ps(x, y, _MM_SHUFFLE(3, 1, 3, 1));
  }
}

// In these permutations the indices from 16 on pick from the second vector.
VEC_INLINE void vec_load_pairs(const float* from, Vec* even, Vec* odd) {
  const VecInt evens = {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
  const Vec low = _mm512_loadu_ps(from);
  const Vec high = _mm512_loadu_ps(from + 16);
  *even = _mm512_permutex2var_ps(low, (__m512i)evens, high);
  *odd = _mm512_permutex2var_ps(low, (__m512i)(evens + 1), high);
}

#endif
