// Notices hits in the low bands. A narrow cut there rings for as long before a hit as after it, so Tame lifts
// its low cuts in the frames that hold one. All of this is real-time safe.

#ifndef TWIDDLE_DYNAMICS_ONSET_H
#define TWIDDLE_DYNAMICS_ONSET_H

#include "dsp/effects/dynamics/bands.h"

enum { TWIDDLE_ONSET_FRAMES = 2 };

/// Starts as zeros. The newest frame comes first.
typedef struct {
  float powers[TWIDDLE_ONSET_FRAMES];
  float strengths[TWIDDLE_ONSET_FRAMES];
  size_t frames;
} TwiddleOnset;

/// Takes the next frame's band powers, and scales `cut` down if the frame holds a hit.
void twiddle_onset_lift(TwiddleOnset* onset, const TwiddleBands* bands, const TwiddleBandRow* power,
                        TwiddleBandRow* cut);

#endif
