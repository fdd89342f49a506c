// NEON on AArch64: four lanes. Include vec.h, not this file.

#ifndef TWIDDLE_SIMD_VEC_NEON_H
#define TWIDDLE_SIMD_VEC_NEON_H

#include <arm_neon.h>

#define VEC_LANES 4
#define VEC_REGISTERS 32
#define VEC_HAS_FMA 1

typedef float Vec __attribute__((vector_size(16)));
typedef int32_t VecInt __attribute__((vector_size(16)));
typedef uint32x4_t VecMask;

VEC_INLINE Vec vec_set(float x) {
  return vdupq_n_f32(x);
}

VEC_INLINE Vec vec_fma(Vec a, Vec b, Vec c) {
  return vfmaq_f32(c, a, b);
}

VEC_INLINE Vec vec_fms(Vec a, Vec b, Vec c) {
  return vfmaq_f32(-c, a, b);
}

VEC_INLINE Vec vec_fnma(Vec a, Vec b, Vec c) {
  return vfmsq_f32(c, a, b);
}

VEC_INLINE Vec vec_min(Vec a, Vec b) {
  return vbslq_f32(vcltq_f32(a, b), a, b);
}

VEC_INLINE Vec vec_max(Vec a, Vec b) {
  return vbslq_f32(vcgtq_f32(a, b), a, b);
}

VEC_INLINE Vec vec_sqrt(Vec a) {
  return vsqrtq_f32(a);
}

VEC_INLINE Vec vec_reciprocal(Vec a) {
  return 1.0F / a;
}

VEC_INLINE VecMask vec_less(Vec a, Vec b) {
  return vcltq_f32(a, b);
}

VEC_INLINE VecMask vec_less_equal(Vec a, Vec b) {
  return vcleq_f32(a, b);
}

VEC_INLINE Vec vec_select(VecMask mask, Vec yes, Vec no) {
  return vbslq_f32(mask, yes, no);
}

VEC_INLINE bool vec_any(VecMask mask) {
  return vmaxvq_u32(mask) != 0;
}

VEC_INLINE Vec vec_reverse(Vec a) {
  const Vec swapped = vrev64q_f32(a);
  return vextq_f32(swapped, swapped, 2);
}

VEC_INLINE void vec_zip(Vec* a, Vec* b, size_t step) {
  (void)step;
  const Vec x = *a;
  const Vec y = *b;
  *a = vzip1q_f32(x, y);
  *b = vzip2q_f32(x, y);
}

VEC_INLINE void vec_unzip(Vec* a, Vec* b, size_t step) {
  (void)step;
  const Vec x = *a;
  const Vec y = *b;
  *a = vuzp1q_f32(x, y);
  *b = vuzp2q_f32(x, y);
}

VEC_INLINE void vec_load_pairs(const float* from, Vec* even, Vec* odd) {
  const float32x4x2_t pairs = vld2q_f32(from);
  *even = pairs.val[0];
  *odd = pairs.val[1];
}

#endif
