// The EQ's response at many frequencies at once, for each instruction set. All of it is real-time safe.

#ifndef TWIDDLE_EFFECTS_EQ_KERNEL_H
#define TWIDDLE_EFFECTS_EQ_KERNEL_H

#include "dsp/effects/eq_curve.h"
#include "dsp/fft/isa.h"

enum { TWIDDLE_EQ_PHASE_TERMS = 8 };

/// Sections in a row, with their frequencies in cycles a sample.
typedef struct {
  size_t count;
  TwiddleEqSection sections[TWIDDLE_EQ_BANDS * TWIDDLE_EQ_MAX_SECTIONS];
} TwiddleEqChain;

/// A smooth phase in radians: slope * f + the sum of weight * t / (1 + (node * t)^2), where t = tan(pi f).
typedef struct {
  float slope;
  float weights[TWIDDLE_EQ_PHASE_TERMS];
  float nodes[TWIDDLE_EQ_PHASE_TERMS];
} TwiddleEqPhase;

/// `frequencies` are in cycles a sample, and `count` is a multiple of TWIDDLE_MAX_LANES.
typedef struct {
  /// Writes the chain's magnitude.
  void (*magnitude)(const TwiddleEqChain* chain, const float* frequencies, float* gains, size_t count);

  /// Writes the chain's complex response, turned by `phase`. Frequencies lie from -0.5 to 0.5.
  void (*response)(const TwiddleEqChain* chain, const TwiddleEqPhase* phase, const float* frequencies,
                   float* re, float* im, size_t count);
} TwiddleEqKernel;

TWIDDLE_DECLARE_KERNELS(TwiddleEqKernel, twiddle_eq_kernel);

#endif
