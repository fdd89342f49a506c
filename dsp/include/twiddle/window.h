// Windows for spectral analysis. Any thread may call these functions.

#ifndef TWIDDLE_WINDOW_H
#define TWIDDLE_WINDOW_H

#include <twiddle/attributes.h>

#include <stddef.h>

TWIDDLE_BEGIN_DECLS

typedef enum {
  TWIDDLE_WINDOW_HANN,            ///< Side lobes at -31 dB, falling fast
  TWIDDLE_WINDOW_HAMMING,         ///< Side lobes at -43 dB
  TWIDDLE_WINDOW_BLACKMAN_HARRIS, ///< Four terms, side lobes at -92 dB
  TWIDDLE_WINDOW_FLAT_TOP,        ///< Reads a sine's level within 0.01 dB at any frequency
  TWIDDLE_WINDOW_SINE,            ///< The square root of Hann
} TwiddleWindow;

/// The window's height at `position`, from 0 (start) to 1 (end). It is 1 in the middle.
TWIDDLE_API TWIDDLE_REALTIME double twiddle_window_value(TwiddleWindow window, double position);

/// Writes the periodic form, the one for use with an FFT: sample n is the value at n / size.
TWIDDLE_API TWIDDLE_REALTIME void twiddle_window_fill(TwiddleWindow window, float* samples, size_t size);

/// The mean height. A sine of amplitude A peaks at A * gain * size / 2 in the FFT.
TWIDDLE_API TWIDDLE_REALTIME double twiddle_window_coherent_gain(TwiddleWindow window);

/// The mean squared height. White noise of variance V has a power of V * gain * size in each bin.
TWIDDLE_API TWIDDLE_REALTIME double twiddle_window_power_gain(TwiddleWindow window);

/// The equivalent noise bandwidth in bins: the power gain over the squared coherent gain.
TWIDDLE_API TWIDDLE_REALTIME double twiddle_window_noise_bandwidth(TwiddleWindow window);

TWIDDLE_END_DECLS

#endif
