// Turns the EQ's bands into taps, in short steps. A design serves one thread at a time.
//
// The prototypes are sampled at twice as many frequencies as there are taps, transformed to time, and cut to
// length by a window that is flat but for its ends.

#ifndef TWIDDLE_EFFECTS_EQ_DESIGN_H
#define TWIDDLE_EFFECTS_EQ_DESIGN_H

#include "dsp/convolver/fft.h"
#include "dsp/effects/eq/eq_kernel.h"
#include "dsp/effects/eq/settings.h"

typedef struct TwiddleEqDesign TwiddleEqDesign;

/// Returns NULL if memory runs out.
TwiddleEqDesign* twiddle_eq_design_new(double rate, size_t channels);

void twiddle_eq_design_free(TwiddleEqDesign* design);

/// The transform for a nominal length. Its size is the number of taps: never shorter in time than at 48 kHz,
/// up to 384 kHz.
TWIDDLE_REALTIME const TwiddleSlicedFft* twiddle_eq_design_plan(const TwiddleEqDesign* design,
                                                                size_t nominal);

/// Abandons any design under way.
TWIDDLE_REALTIME void twiddle_eq_design_start(TwiddleEqDesign* design, const TwiddleEqSettings* settings);

/// Works for about as long as `budget` sections take at one frequency each. Returns NULL until it has ended,
/// and then responses in the order of twiddle_convolver_new(), which last until the next start.
TWIDDLE_REALTIME const float* const* twiddle_eq_design_run(TwiddleEqDesign* design, size_t budget);

TWIDDLE_REALTIME void twiddle_eq_chain_append(TwiddleEqChain* chain, const TwiddleEqBand* band, double rate);

#endif
