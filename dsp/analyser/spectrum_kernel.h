// The analyser's work on every bin, once for each instruction set.

#ifndef TWIDDLE_ANALYSER_SPECTRUM_KERNEL_H
#define TWIDDLE_ANALYSER_SPECTRUM_KERNEL_H

#include "dsp/simd/isa.h"

#include <stddef.h>

/// Each takes at least TWIDDLE_MAX_LANES bins.
typedef struct {
  /// out[k] is the sum of taps[j] (in[k - j] + in[k + j]), over the TWIDDLE_WINDOW_TERMS taps.
  void (*filter)(const float* in, const float* taps, float* out, size_t count);

  /// Writes the powers, and returns the first bin that has the greatest.
  size_t (*powers)(const float* re, const float* im, float* power, size_t count);
} TwiddleSpectrumKernel;

TWIDDLE_DECLARE_KERNELS(TwiddleSpectrumKernel, twiddle_spectrum_kernel);

#endif
