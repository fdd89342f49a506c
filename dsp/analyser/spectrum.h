// One look at the spectrum, in which a sine reads its true level wherever it falls between the bins.

#ifndef TWIDDLE_ANALYSER_SPECTRUM_H
#define TWIDDLE_ANALYSER_SPECTRUM_H

#include "dsp/stream/curve.h"
#include "dsp/stream/ring.h"

#include <twiddle/window.h>

/// A slot for each point of a curve, one for all that lies below them and one for all above.
enum { TWIDDLE_READING_SLOTS = TWIDDLE_CURVE_POINTS + 2 };

enum { TWIDDLE_SPECTRUM_STEPS = 8 };

typedef struct TwiddleSpectrum TwiddleSpectrum;

typedef struct {
  float power[TWIDDLE_CURVE_POINTS];
  float tone_power[TWIDDLE_READING_SLOTS];  ///< Of the strongest peak next to each slot, or 0
  float tone_moment[TWIDDLE_READING_SLOTS]; ///< That power times its frequency, which can be averaged
} TwiddleReading;

/// Prepares every power of two from `min_size` to `max_size`. Returns NULL on failure.
TwiddleSpectrum* twiddle_spectrum_new(double rate, size_t min_size, size_t max_size);

void twiddle_spectrum_free(TwiddleSpectrum* spectrum);

/// What to read. A reading takes TWIDDLE_SPECTRUM_STEPS for each channel, so that no block does all of it.
typedef struct {
  const TwiddleRing* past; ///< One for each channel
  size_t size;
  TwiddleWindow window;
  size_t spacing; ///< Samples that the rings gain from one step to the next
} TwiddleLook;

/// Does one step, counted from 0, of reading the `size` samples that were the last at step 0.
TWIDDLE_REALTIME void twiddle_spectrum_step(TwiddleSpectrum* spectrum, const TwiddleLook* look, size_t step);

/// Whole after the last step.
TWIDDLE_REALTIME const TwiddleReading* twiddle_spectrum_reading(const TwiddleSpectrum* spectrum);

#endif
