// The filters of a headphone or room correction, made ready to play. It serves one thread at a time.
//
// Biquads are played as they are: a bell of Q 48 at 22 Hz rings for seconds, which no length of the EQ holds.

#ifndef TWIDDLE_EFFECTS_EQ_CORRECTION_H
#define TWIDDLE_EFFECTS_EQ_CORRECTION_H

#include "dsp/effects/eq/correction/biquad.h"
#include "dsp/effects/eq/correction/graphic.h"

#include <twiddle/attributes.h>

enum {
  TWIDDLE_CORRECTION_CHANNELS = 2,
  TWIDDLE_CORRECTION_MAX_BIQUADS = 256,
  TWIDDLE_CORRECTION_MAX_CURVES = 8,
};

/// All that one channel goes through. All zeros changes nothing.
typedef struct {
  double preamp; ///< dB
  size_t biquad_count;
  TwiddleBiquad biquads[TWIDDLE_CORRECTION_MAX_BIQUADS];
  size_t curve_count;
  TwiddleGraphicCurve curves[TWIDDLE_CORRECTION_MAX_CURVES];
} TwiddleFilterChain;

typedef struct TwiddleCorrection TwiddleCorrection;

/// Takes a chain for each of 1 or 2 channels, and keeps no pointer to them. Returns NULL if memory runs out.
TwiddleCorrection* twiddle_correction_new(const TwiddleFilterChain* chains, size_t channels, double rate);

/// Accepts NULL.
void twiddle_correction_free(TwiddleCorrection* correction);

/// The most that it is off a graphic curve, in dB.
double twiddle_correction_error(const TwiddleCorrection* correction);

/// The first channel's TWIDDLE_CURVE_POINTS gains in dB.
TWIDDLE_REALTIME const float* twiddle_correction_curve(const TwiddleCorrection* correction);

/// Forgets all audio.
TWIDDLE_REALTIME void twiddle_correction_reset(TwiddleCorrection* correction);

/// Filters one channel in place.
TWIDDLE_REALTIME void twiddle_correction_run(TwiddleCorrection* correction, size_t channel, float* samples,
                                             size_t frames);

#endif
