// Gives a filter back a true zero. Cutting a response to length fills in the bottom of a notch, and lets a
// high pass leak a steady offset. The least change that mends it is to subtract a windowed tone.

#ifndef TWIDDLE_EFFECTS_EQ_NULL_H
#define TWIDDLE_EFFECTS_EQ_NULL_H

#include "dsp/effects/eq/eq_kernel.h"

/// Begin with the first two members set. Measure all taps, and then cancel in all taps.
typedef struct {
  const TwiddleEqKernel* kernel;
  double frequency; ///< In cycles a sample
  double sums[TWIDDLE_EQ_SUMS];
} TwiddleEqNull;

/// Both take `count` taps and their window from `time` on. It is a multiple of TWIDDLE_MAX_LANES, and no
/// more than a few hundred.
TWIDDLE_REALTIME void twiddle_eq_null_measure(TwiddleEqNull* null, double time, const float* window,
                                              const float* taps, size_t count);
TWIDDLE_REALTIME void twiddle_eq_null_cancel(const TwiddleEqNull* null, double time, const float* window,
                                             float* taps, size_t count);

#endif
