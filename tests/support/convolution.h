// Filters in double precision, to judge ours by.

#ifndef TWIDDLE_TESTS_CONVOLUTION_H
#define TWIDDLE_TESTS_CONVOLUTION_H

#include <complex.h>
#include <stddef.h>

/// Writes the first `frames` samples of the convolution, each rounded once.
void convolve_exactly(const float* taps, size_t length, const float* in, float* out, size_t frames);

/// The power of the difference between `out` and the exact convolution, relative to that of the latter.
double convolution_error_db(const float* taps, size_t length, const float* in, const float* out,
                            size_t frames);

/// A filter's complex gain at `frequency`, in cycles a sample.
double complex taps_response(const float* taps, size_t length, double frequency);

double taps_gain_db(const float* taps, size_t length, double frequency);

/// The most that is left after taking out a tone at `frequency`, whose level and phase may drift slowly.
/// A step shows at its full height.
double tone_roughness(const float* samples, size_t count, double frequency);

#endif
