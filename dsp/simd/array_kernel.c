#include "dsp/simd/array_kernel.h"

#include "dsp/simd/vec.h"

static void multiply(float* out, const float* a, const float* b, size_t count) {
  size_t i = 0;
  for (; i + VEC_LANES <= count; i += VEC_LANES) {
    vec_store(out + i, vec_load(a + i) * vec_load(b + i));
  }
  for (; i < count; ++i) {
    out[i] = a[i] * b[i];
  }
}

static void multiply_add(float* sum, const float* a, const float* b, size_t count) {
  size_t i = 0;
  for (; i + VEC_LANES <= count; i += VEC_LANES) {
    vec_store(sum + i, vec_fma(vec_load(a + i), vec_load(b + i), vec_load(sum + i)));
  }
  for (; i < count; ++i) {
    sum[i] += a[i] * b[i];
  }
}

const TwiddleArrayKernel TWIDDLE_KERNEL(twiddle_array_kernel) = {multiply, multiply_add};
