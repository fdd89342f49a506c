// The most arithmetic that an instruction set can do on this CPU.

#ifndef TWIDDLE_BENCH_FFT_PEAK_KERNEL_H
#define TWIDDLE_BENCH_FFT_PEAK_KERNEL_H

#include "dsp/simd/isa.h"
#include "tests/bench/bench_fft/runners.h"

typedef struct {
  double operations; ///< Additions and multiplications in one run
  void (*run)(const Runner* runner);
} PeakKernel;

TWIDDLE_DECLARE_KERNELS(PeakKernel, peak_kernel);

#endif
