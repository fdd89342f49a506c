// One look at the spectrum, in which a sine reads its true level wherever it falls between the bins.

#ifndef TWIDDLE_ANALYSER_SPECTRUM_H
#define TWIDDLE_ANALYSER_SPECTRUM_H

#include "dsp/stream/curve.h"
#include "dsp/stream/ring.h"

#include <twiddle/window.h>

/// A slot for each point of a curve, one for all that lies below them and one for all above.
enum { TWIDDLE_READING_SLOTS = TWIDDLE_CURVE_POINTS + 2 };

typedef struct TwiddleSpectrum TwiddleSpectrum;

typedef struct {
  float power[TWIDDLE_CURVE_POINTS];
  float tone_power[TWIDDLE_READING_SLOTS];  ///< Of the strongest peak next to each slot, or 0
  float tone_moment[TWIDDLE_READING_SLOTS]; ///< That power times its frequency, which can be averaged
} TwiddleReading;

/// Prepares every power of two from `min_size` to `max_size`. Returns NULL on failure.
TwiddleSpectrum* twiddle_spectrum_new(double rate, size_t min_size, size_t max_size);

void twiddle_spectrum_free(TwiddleSpectrum* spectrum);

/// Reads the last `size` samples of each channel. The result lasts until the next call.
TWIDDLE_REALTIME const TwiddleReading* twiddle_spectrum_read(TwiddleSpectrum* spectrum,
                                                             const TwiddleRing* past, size_t channels,
                                                             size_t size, TwiddleWindow window);

#endif
