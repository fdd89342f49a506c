// A spectrum analyser: levels at the points of a display curve, averaged over time, with held peaks and the
// strongest tone. Of several channels the louder counts. It serves one thread at a time.

#ifndef TWIDDLE_ANALYSER_ANALYSER_H
#define TWIDDLE_ANALYSER_ANALYSER_H

#include <twiddle/window.h>

#include <stdbool.h>

typedef struct TwiddleAnalyser TwiddleAnalyser;

typedef struct {
  size_t size; ///< Nominal, as at 48 kHz
  TwiddleWindow window;
  float averaging; ///< The time constant in seconds, or 0
  bool hold;
} TwiddleAnalyserSettings;

/// Prepares every power of two from `min_size` to `max_size`, for 1 or 2 channels. Returns NULL on failure.
TwiddleAnalyser* twiddle_analyser_new(double rate, size_t channels, size_t min_size, size_t max_size);

void twiddle_analyser_free(TwiddleAnalyser* analyser);

TWIDDLE_REALTIME void twiddle_analyser_reset(TwiddleAnalyser* analyser);

/// Must come before the first audio.
TWIDDLE_REALTIME void twiddle_analyser_configure(TwiddleAnalyser* analyser,
                                                 const TwiddleAnalyserSettings* settings);

TWIDDLE_REALTIME void twiddle_analyser_feed(TwiddleAnalyser* analyser, const float* const* in, size_t frames);

/// Writes a level curve.
TWIDDLE_REALTIME void twiddle_analyser_levels(const TwiddleAnalyser* analyser, float* curve);

/// Writes the highest levels since `hold` was turned on, or returns false if it is off.
TWIDDLE_REALTIME bool twiddle_analyser_held(const TwiddleAnalyser* analyser, float* curve);

/// The strongest peak, in hertz and dB. In silence its frequency is 0.
TWIDDLE_REALTIME void twiddle_analyser_peak(const TwiddleAnalyser* analyser, float* frequency, float* level);

#endif
