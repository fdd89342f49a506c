// Products of bytes and 16-bit numbers, for *_kernel.c files. They are exact, so all sets agree.

#ifndef TWIDDLE_SIMD_VEC_DOT_H
#define TWIDDLE_SIMD_VEC_DOT_H

#include "dsp/simd/vec.h"

/// Lane i is bytes[2 i] * pair[0] + bytes[2 i + 1] * pair[1].
VEC_INLINE VecInt vec_dot_pairs(const int8_t* bytes, const int16_t* pair) {
  int32_t both = 0;
  memcpy(&both, pair, sizeof both);
#if defined(TWIDDLE_KERNEL_AVX512) || defined(TWIDDLE_KERNEL_AVX2)
  const __m256i factors = _mm256_set1_epi32(both);
  const __m256i low = _mm256_madd_epi16(_mm256_cvtepi8_epi16(_mm_loadu_si128((const void*)bytes)), factors);
#  if defined(TWIDDLE_KERNEL_AVX512) // The 512-bit forms would need AVX-512BW.
  const __m256i high =
      _mm256_madd_epi16(_mm256_cvtepi8_epi16(_mm_loadu_si128((const void*)(bytes + 16))), factors);
  return (VecInt)_mm512_inserti64x4(_mm512_castsi256_si512(low), high, 1);
#  else
  return (VecInt)low;
#  endif
#elif defined(TWIDDLE_KERNEL_SSE2)
  const __m128i narrow = _mm_loadl_epi64((const void*)bytes);
  return (VecInt)_mm_madd_epi16(_mm_srai_epi16(_mm_unpacklo_epi8(narrow, narrow), 8), _mm_set1_epi32(both));
#elif defined(TWIDDLE_KERNEL_NEON)
  const int16x8_t wide = vmovl_s8(vld1_s8(bytes));
  const int16x8_t factors = vreinterpretq_s16_s32(vdupq_n_s32(both));
  return (VecInt)vpaddq_s32(vmull_s16(vget_low_s16(wide), vget_low_s16(factors)),
                            vmull_high_s16(wide, factors));
#else
  int32_t lanes[VEC_LANES];
  for (size_t i = 0; i < VEC_LANES; ++i) {
    lanes[i] = bytes[2 * i] * pair[0] + bytes[2 * i + 1] * pair[1];
  }
  VecInt sums;
  memcpy(&sums, lanes, sizeof sums);
  return sums;
#endif
}

#endif
