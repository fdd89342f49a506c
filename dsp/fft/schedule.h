// Chooses the column passes of a plan, their order, and where their blocks lie in the scratch memory.

#ifndef TWIDDLE_FFT_SCHEDULE_H
#define TWIDDLE_FFT_SCHEDULE_H

#include "dsp/fft/plan.h"

/// The memory that the column passes need, in floats.
typedef struct {
  size_t scratch;
  size_t twiddles;
  size_t row_twiddles;
} FftColumnMemory;

/// Given the plan's kernel and rows, sets its first pass and counts the others.
FftColumnMemory twiddle_fft_schedule_measure(FftPlan* plan);

/// Writes the plan's passes, places and row twiddles, and the passes' twiddles. It uses the scratch memory
/// meanwhile.
void twiddle_fft_schedule_write(FftPlan* plan, float* twiddles);

#endif
