// The STFT's loops over samples, once for each instruction set.

#ifndef TWIDDLE_STREAM_STFT_KERNEL_H
#define TWIDDLE_STREAM_STFT_KERNEL_H

#include "dsp/simd/isa.h"

#include <stddef.h>

typedef struct {
  void (*multiply)(float* out, const float* a, const float* b, size_t count);
  void (*multiply_add)(float* sum, const float* a, const float* b, size_t count);
} TwiddleStftKernel;

TWIDDLE_DECLARE_KERNELS(TwiddleStftKernel, twiddle_stft_kernel);

#endif
