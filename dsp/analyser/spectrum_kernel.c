#include "dsp/analyser/spectrum_kernel.h"

#include "dsp/simd/vec.h"
#include "dsp/stream/window_terms.h"

/// The last vector moves back to fit.
VEC_INLINE size_t vector_start(size_t k, size_t count) {
  return k + VEC_LANES <= count ? k : count - VEC_LANES;
}

static void filter(const float* in, const float* restrict taps, float* restrict out, size_t count) {
  for (size_t next = 0; next < count; next += VEC_LANES) {
    const size_t k = vector_start(next, count);
    Vec sum = vec_load(in + k) * (2.0F * taps[0]);
    UNROLLED for (size_t j = 1; j < TWIDDLE_WINDOW_TERMS; ++j) {
      sum = vec_fma(vec_load(in + k - j) + vec_load(in + k + j), vec_set(taps[j]), sum);
    }
    vec_store(out + k, sum);
  }
}

static size_t powers(const float* re, const float* im, float* power, size_t count) {
  Vec greatest = vec_set(0);
  Vec where = vec_set(0);
  for (size_t next = 0; next < count; next += VEC_LANES) {
    const size_t k = vector_start(next, count);
    const Vec here = vec_fma(vec_load(re + k), vec_load(re + k), vec_load(im + k) * vec_load(im + k));
    vec_store(power + k, here);
    where = vec_select(vec_greater(here, greatest), vec_lane_numbers() + (float)(int32_t)k, where);
    greatest = vec_max(here, greatest);
  }
  const VecMask is_lower = vec_less(greatest, vec_set(vec_greatest(greatest)));
  return (size_t)-vec_greatest(-vec_select(is_lower, vec_set((float)count), where));
}

const TwiddleSpectrumKernel TWIDDLE_KERNEL(twiddle_spectrum_kernel) = {filter, powers};
