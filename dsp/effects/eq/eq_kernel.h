// The inner loops of the EQ's design, for each instruction set. All of it is real-time safe.

#ifndef TWIDDLE_EFFECTS_EQ_KERNEL_H
#define TWIDDLE_EFFECTS_EQ_KERNEL_H

#include "dsp/effects/eq_curve.h"
#include "dsp/simd/isa.h"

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

/// A tone's phase at the first tap and its step from tap to tap, in turns.
typedef struct {
  float phase;
  float step;
} TwiddleEqTone;

/// Sums of products of taps and a tone. Those without taps are weighted by the window.
enum {
  TWIDDLE_EQ_TAP_COSINE,
  TWIDDLE_EQ_TAP_SINE,
  TWIDDLE_EQ_COSINE_COSINE,
  TWIDDLE_EQ_COSINE_SINE,
  TWIDDLE_EQ_SINE_SINE,
  TWIDDLE_EQ_SUMS
};

/// `frequencies` are in cycles a sample, and `count` is a multiple of TWIDDLE_MAX_LANES.
typedef struct {
  /// Writes the chain's magnitude.
  void (*magnitude)(const TwiddleEqChain* chain, const float* frequencies, float* gains, size_t count);

  /// Writes the chain's complex response, turned by `phase`. Frequencies lie from -0.5 to 0.5.
  void (*response)(const TwiddleEqChain* chain, const TwiddleEqPhase* phase, const float* frequencies,
                   float* re, float* im, size_t count);

  /// Writes the heights of the window for taps from `time` on, which ends `reach` taps to either side of 0.
  void (*window)(float time, float reach, float* heights, size_t count);

  /// Adds to each of the TWIDDLE_EQ_SUMS.
  void (*correlate)(TwiddleEqTone tone, const float* window, const float* taps, size_t count, double* sums);

  /// Adds a windowed tone with these amplitudes.
  void (*add_tone)(TwiddleEqTone tone, float cosine, float sine, const float* window, float* taps,
                   size_t count);
} TwiddleEqKernel;

TWIDDLE_DECLARE_KERNELS(TwiddleEqKernel, twiddle_eq_kernel);

#endif
