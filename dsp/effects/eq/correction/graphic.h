// Turns the curves of a graphic equaliser into a minimum-phase filter, by folding the real cepstrum.
// Not for the audio thread.

#ifndef TWIDDLE_EFFECTS_EQ_GRAPHIC_H
#define TWIDDLE_EFFECTS_EQ_GRAPHIC_H

#include "dsp/stream/curve.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  double frequency; ///< Hz, above 0
  double gain;      ///< dB
} TwiddleGraphicPoint;

/// Straight lines over log frequency, and flat beyond the ends. It has at least one point, in rising order.
typedef struct {
  const TwiddleGraphicPoint* points;
  size_t count;
} TwiddleGraphicCurve;

typedef struct {
  float* taps; ///< For free()
  size_t length;
  double error;                      ///< The most that it is off from 20 Hz to 20 kHz, in dB
  float curve[TWIDDLE_CURVE_POINTS]; ///< Its gain in dB
} TwiddleGraphicFilter;

/// The shortest filter that follows the sum of the curves within 0.05 dB, or else one of about three seconds.
/// Returns false if memory runs out.
bool twiddle_graphic_design(TwiddleGraphicFilter* filter, const TwiddleGraphicCurve* curves, size_t count,
                            double rate);

#endif
