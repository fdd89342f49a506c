// Products of arrays of any length and alignment, once for each instruction set.

#ifndef TWIDDLE_SIMD_ARRAY_KERNEL_H
#define TWIDDLE_SIMD_ARRAY_KERNEL_H

#include "dsp/simd/isa.h"

#include <stddef.h>

typedef struct {
  void (*multiply)(float* out, const float* a, const float* b, size_t count);
  void (*multiply_add)(float* sum, const float* a, const float* b, size_t count);
} TwiddleArrayKernel;

TWIDDLE_DECLARE_KERNELS(TwiddleArrayKernel, twiddle_array_kernel);

#endif
