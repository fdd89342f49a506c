// Measures a filter's gain at any frequency, in short steps. It serves one thread at a time.
//
// The taps are transformed at twice as many frequencies as there are taps, which leaves room for a short
// windowed sinc to interpolate between them.

#ifndef TWIDDLE_EFFECTS_EQ_SPECTRUM_H
#define TWIDDLE_EFFECTS_EQ_SPECTRUM_H

#include "dsp/convolver/fft.h"

typedef struct {
  TwiddleSplit work;
  TwiddleSplit sorted; ///< From 0 to the Nyquist frequency, and a mirrored margin beyond each
  const TwiddleSlicedFft* plan;
  const float* taps;
  size_t step;
} TwiddleEqSpectrum;

/// Makes room for `longest` taps. Returns false if memory runs out.
bool twiddle_eq_spectrum_init(TwiddleEqSpectrum* spectrum, size_t longest);

/// Accepts one that is all zeros or failed.
void twiddle_eq_spectrum_destroy(TwiddleEqSpectrum* spectrum);

/// Takes as many taps as the plan's size. Both must last until the last step.
TWIDDLE_REALTIME void twiddle_eq_spectrum_start(TwiddleEqSpectrum* spectrum, const TwiddleSlicedFft* plan,
                                                const float* taps);

/// Works on one leaf of the plan. Returns true if that was the last step.
TWIDDLE_REALTIME bool twiddle_eq_spectrum_step(TwiddleEqSpectrum* spectrum);

/// The amplitude gain at a frequency from 0 to 0.5 cycles a sample.
TWIDDLE_REALTIME float twiddle_eq_spectrum_gain(const TwiddleEqSpectrum* spectrum, double frequency);

#endif
