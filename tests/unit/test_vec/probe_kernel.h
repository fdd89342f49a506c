// Lets a test call the vector operations of each instruction set.

#ifndef TWIDDLE_TESTS_PROBE_KERNEL_H
#define TWIDDLE_TESTS_PROBE_KERNEL_H

#include "dsp/simd/isa.h"

#include <stddef.h>

typedef enum {
  PROBE_FMA,  ///< a * b + 1
  PROBE_FMS,  ///< a * b - 1
  PROBE_FNMA, ///< 1 - a * b
  PROBE_MIN,
  PROBE_MAX,
  PROBE_LESS,
  PROBE_LESS_EQUAL,
  PROBE_ANY_GREATER,
  PROBE_ABS,
  PROBE_SQRT,
  PROBE_RECIPROCAL,
  PROBE_SUM,
  PROBE_GREATEST,
  PROBE_LOG2,
  PROBE_EXP2,
  PROBE_ROUGH_LOG2,
  PROBE_ROUGH_EXP2,
} Probe;

typedef struct {
  size_t lanes;
  /// Applies an operation to one vector. Truth is 1 or 0, and a single result fills all lanes.
  void (*apply)(Probe probe, const float* a, const float* b, float* result);
} ProbeKernel;

TWIDDLE_DECLARE_KERNELS(ProbeKernel, probe_kernel);

#endif
