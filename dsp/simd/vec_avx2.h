// AVX2 with FMA: eight lanes. Include vec.h, not this file.

#ifndef TWIDDLE_SIMD_VEC_AVX2_H
#define TWIDDLE_SIMD_VEC_AVX2_H

#include <immintrin.h>

#define VEC_LANES 8
#define VEC_REGISTERS 16
#define VEC_HAS_FMA 1

typedef float Vec __attribute__((vector_size(32)));
typedef int32_t VecInt __attribute__((vector_size(32)));
typedef __m256 VecMask;

VEC_INLINE Vec vec_set(float x) {
  return _mm256_set1_ps(x);
}

VEC_INLINE Vec vec_fma(Vec a, Vec b, Vec c) {
  return _mm256_fmadd_ps(a, b, c);
}

VEC_INLINE Vec vec_fms(Vec a, Vec b, Vec c) {
  return _mm256_fmsub_ps(a, b, c);
}

VEC_INLINE Vec vec_fnma(Vec a, Vec b, Vec c) {
  return _mm256_fnmadd_ps(a, b, c);
}

VEC_INLINE Vec vec_min(Vec a, Vec b) {
  return _mm256_min_ps(a, b);
}

VEC_INLINE Vec vec_max(Vec a, Vec b) {
  return _mm256_max_ps(a, b);
}

VEC_INLINE Vec vec_sqrt(Vec a) {
  return _mm256_sqrt_ps(a);
}

VEC_INLINE Vec vec_reciprocal(Vec a) {
  const Vec guess = _mm256_rcp_ps(a);
  return vec_fma(vec_fnma(a, guess, vec_set(1.0F)), guess, guess); // One step of Newton's method
}

VEC_INLINE VecMask vec_less(Vec a, Vec b) {
  return _mm256_cmp_ps(a, b, _CMP_LT_OQ);
}

VEC_INLINE VecMask vec_less_equal(Vec a, Vec b) {
  return _mm256_cmp_ps(a, b, _CMP_LE_OQ);
}

VEC_INLINE Vec vec_select(VecMask mask, Vec yes, Vec no) {
  return _mm256_blendv_ps(no, yes, mask);
}

VEC_INLINE bool vec_any(VecMask mask) {
  return _mm256_movemask_ps(mask) != 0;
}

VEC_INLINE Vec vec_reverse(Vec a) {
  return _mm256_permutevar8x32_ps(a, _mm256_set_epi32(0, 1, 2, 3, 4, 5, 6, 7));
}

VEC_INLINE void vec_zip(Vec* a, Vec* b, size_t step) {
  const Vec x = *a;
  const Vec y = *b;
  if (step == 4) {
    *a = _mm256_permute2f128_ps(x, y, 0x20);
    *b = _mm256_permute2f128_ps(x, y, 0x31);
  } else {
    *a = _mm256_unpacklo_ps(x, y);
    *b = _mm256_unpackhi_ps(x, y);
  }
}

VEC_INLINE void vec_unzip(Vec* a, Vec* b, size_t step) {
  const Vec x = *a;
  const Vec y = *b;
  if (step >= 4) {
    vec_zip(a, b, step);
  } else {
    *a = _mm256_shuffle_ps(x, y, _MM_SHUFFLE(2, 0, 2, 0));
    *b = _mm256_shuffle_ps(x, y, _MM_SHUFFLE(3, 1, 3, 1));
  }
}

// A shuffle across the middle of a vector is slow, and has only one port. Loads and stores of halves cross it
// without one.
#define VEC_MOVES_HALVES 1

VEC_INLINE Vec vec_load_halves(const float* low, const float* high) {
  return _mm256_blend_ps(_mm256_broadcast_ps((const __m128*)high), _mm256_castps128_ps256(_mm_loadu_ps(low)),
                         0x0F);
}

VEC_INLINE Vec vec_load_reversed(const float* from) {
  const Vec swapped = vec_load_halves(from + 4, from);
  return _mm256_shuffle_ps(swapped, swapped, _MM_SHUFFLE(0, 1, 2, 3));
}

VEC_INLINE void vec_load_zipped(const float* first, const float* second, Vec* a, Vec* b) {
  *a = _mm256_blend_ps(_mm256_broadcast_ps((const __m128*)second), _mm256_loadu_ps(first), 0x0F);
  *b = _mm256_blend_ps(_mm256_broadcast_ps((const __m128*)(first + 4)), _mm256_loadu_ps(second), 0xF0);
}

VEC_INLINE void vec_store_unzipped(float* first, float* second, Vec a, Vec b) {
  _mm_storeu_ps(first, _mm256_castps256_ps128(a));
  _mm_storeu_ps(first + 4, _mm256_castps256_ps128(b));
  _mm256_storeu_ps(second, _mm256_permute2f128_ps(a, b, 0x31));
}

VEC_INLINE void vec_load_pairs(const float* from, Vec* even, Vec* odd) {
  vec_load_zipped(from, from + 8, even, odd);
  vec_unzip(even, odd, 1);
}

#endif
