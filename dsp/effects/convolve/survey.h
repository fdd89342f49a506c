// What Convolve needs to know about an impulse response, measured once when it is loaded.

#ifndef TWIDDLE_EFFECTS_CONVOLVE_SURVEY_H
#define TWIDDLE_EFFECTS_CONVOLVE_SURVEY_H

#include "dsp/stream/curve.h"

#include <stdbool.h>
#include <stddef.h>

enum { TWIDDLE_CONVOLVE_CHANNELS = 2, TWIDDLE_CONVOLVE_BLOCK = 256 };

typedef struct {
  double rate;
  size_t channels; ///< Inputs, and as many outputs: 1 or 2
  size_t length;
  const float* paths[TWIDDLE_CONVOLVE_CHANNELS * TWIDDLE_CONVOLVE_CHANNELS]; ///< As for a convolver
} TwiddleTaps;

typedef struct {
  size_t length;
  size_t onset; ///< The first tap within 60 dB of the highest
  size_t peak;  ///< Where the highest is
  float level;  ///< The gain for white noise up to 20 kHz, as a mean over the outputs

  float gain[TWIDDLE_CURVE_POINTS];     ///< dB over frequency
  float envelope[TWIDDLE_CURVE_POINTS]; ///< dB over time, the highest at 0
} TwiddleSurvey;

/// Returns false if memory runs out.
bool twiddle_survey(TwiddleSurvey* survey, const TwiddleTaps* taps);

#endif
