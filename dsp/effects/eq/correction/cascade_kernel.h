// Plays a row of biquads in double precision, which a narrow bell in the deep bass needs.
//
// Each lane of a vector holds a stretch of the row, and hands its output to the next lane, which works a few
// samples behind. All lanes catch up before a call ends, so there is no latency.

#ifndef TWIDDLE_EFFECTS_EQ_CASCADE_KERNEL_H
#define TWIDDLE_EFFECTS_EQ_CASCADE_KERNEL_H

#include "dsp/simd/isa.h"

#include <stdalign.h>
#include <stddef.h>

enum { TWIDDLE_CASCADE_MAX_LANES = 4 };

typedef double TwiddleCascadeLanes[TWIDDLE_CASCADE_MAX_LANES];

/// One biquad for each lane, in direct form II: w = x - a1 w1 - a2 w2, and y = b0 x + c1 w1 + c2 w2.
typedef struct {
  alignas(sizeof(TwiddleCascadeLanes)) TwiddleCascadeLanes b0;
  TwiddleCascadeLanes c1, c2, a1, a2;
  TwiddleCascadeLanes w1, w2;
} TwiddleCascadeStage;

typedef struct {
  size_t lanes;

  /// In place: through all stages of the first lane, then all of the second, and so on. Real-time safe.
  void (*run)(TwiddleCascadeStage* stages, size_t count, float* samples, size_t frames);
} TwiddleCascadeKernel;

TWIDDLE_DECLARE_KERNELS(TwiddleCascadeKernel, twiddle_cascade_kernel);

#endif
