// Curves for display: decibels at fixed frequencies, evenly spaced in octaves.

#ifndef TWIDDLE_STREAM_CURVE_H
#define TWIDDLE_STREAM_CURVE_H

#include <twiddle/attributes.h>

#include <stddef.h>

enum { TWIDDLE_CURVE_POINTS = 512 };

#define TWIDDLE_CURVE_LOW_HZ 20.0     ///< The first point
#define TWIDDLE_CURVE_HIGH_HZ 24000.0 ///< The last point
#define TWIDDLE_CURVE_FLOOR_DB (-160.0f)

/// In a level curve a full-scale sine reads 0 dB, and noise reads the power that falls into this bandwidth.
#define TWIDDLE_CURVE_BANDWIDTH_HZ 17.6

/// The frequency of a point, which may be fractional.
TWIDDLE_REALTIME double twiddle_curve_frequency(double point);

/// The reverse.
TWIDDLE_REALTIME double twiddle_curve_point(double frequency);

/// A power in decibels, no lower than the floor.
TWIDDLE_REALTIME float twiddle_curve_decibels(float power);

/// Draws amplitude gains, given for `bins` frequencies from 0 to rate / 2. Where several bins fall on one
/// point the lowest is shown, so that a narrow cut stays visible. Above rate / 2 the last gain continues.
TWIDDLE_REALTIME void twiddle_curve_from_gains(const float* gains, size_t bins, double rate, float* curve);

/// Draws powers times `scale`, likewise, showing the highest. Above rate / 2 is the floor.
TWIDDLE_REALTIME void twiddle_curve_from_powers(const float* powers, size_t bins, double rate, float scale,
                                                float* curve);

/// The same points as powers, not yet in decibels.
TWIDDLE_REALTIME void twiddle_curve_gather_powers(const float* powers, size_t bins, double rate,
                                                  float* points);

/// The `scale` for noise powers from an STFT with that size and noise bandwidth.
TWIDDLE_REALTIME float twiddle_curve_noise_scale(size_t size, float noise_bandwidth, double rate);

#endif
