// Turns the EQ's bands into taps, in short steps. A design serves one thread at a time.
//
// The prototypes are sampled at twice as many frequencies as there are taps, transformed to time, and cut to
// length by a window that is flat but for its ends.

#ifndef TWIDDLE_EFFECTS_EQ_DESIGN_H
#define TWIDDLE_EFFECTS_EQ_DESIGN_H

#include "dsp/effects/eq/eq.h"

typedef struct TwiddleEqDesign TwiddleEqDesign;

/// Returns NULL if memory runs out.
TwiddleEqDesign* twiddle_eq_design_new(double rate, size_t channels);

void twiddle_eq_design_free(TwiddleEqDesign* design);

/// The taps that a nominal length stands for: never shorter in time than at 48 kHz, up to 384 kHz.
TWIDDLE_REALTIME size_t twiddle_eq_design_length(const TwiddleEqDesign* design, size_t nominal);

/// Abandons any design under way.
TWIDDLE_REALTIME void twiddle_eq_design_start(TwiddleEqDesign* design, const TwiddleEqSettings* settings);

/// Works for about as long as `budget` sections take at one frequency each. Returns NULL until it has ended,
/// and then responses in the order of twiddle_convolver_new(), which last until the next start.
TWIDDLE_REALTIME const float* const* twiddle_eq_design_run(TwiddleEqDesign* design, size_t budget);

/// Writes TWIDDLE_CURVE_POINTS gains in dB: the prototypes of all bands together.
TWIDDLE_REALTIME void twiddle_eq_design_curve(const TwiddleEqDesign* design,
                                              const TwiddleEqSettings* settings, float* points);

#endif
