#include "dsp/stream/stft_kernel.h"

static void multiply(float* restrict out, const float* restrict a, const float* restrict b, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    out[i] = a[i] * b[i];
  }
}

static void multiply_add(float* restrict sum, const float* restrict a, const float* restrict b,
                         size_t count) {
  for (size_t i = 0; i < count; ++i) {
    sum[i] += a[i] * b[i];
  }
}

const TwiddleStftKernel* twiddle_stft_kernel_choose(void) {
  static const TwiddleStftKernel kernel = {multiply, multiply_add};
  return &kernel;
}
