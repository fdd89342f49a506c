// What Convolve needs to know about an impulse response, measured once when it is loaded.

#ifndef TWIDDLE_EFFECTS_CONVOLVE_SURVEY_H
#define TWIDDLE_EFFECTS_CONVOLVE_SURVEY_H

#include "dsp/effects/convolve/taps.h"
#include "dsp/stream/curve.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  size_t length;
  size_t onset; ///< The taps before it are noise, or too faint to shape the response
  size_t peak;  ///< Where the highest is
  float level;  ///< The gain for white noise up to 20 kHz, as a mean over the outputs

  float gain[TWIDDLE_CURVE_POINTS];     ///< dB over frequency
  float envelope[TWIDDLE_CURVE_POINTS]; ///< dB over time, the highest at 0
} TwiddleSurvey;

/// Returns false if memory runs out.
bool twiddle_survey(TwiddleSurvey* survey, const TwiddleTaps* taps);

#endif
