// Tells a measurement's noise before the first sound from the ringing of a filter before its peak.
//
// Noise is faint and steady, and has no mirror image after the peak. Ringing swells, or has such an image.

#ifndef TWIDDLE_EFFECTS_CONVOLVE_LEAD_IN_H
#define TWIDDLE_EFFECTS_CONVOLVE_LEAD_IN_H

#include "dsp/effects/convolve/taps.h"

/// How many taps at the start are silence or noise. `peak` is where the highest is.
size_t twiddle_lead_in(const TwiddleTaps* taps, size_t peak);

#endif
