// The pair of windows that makes overlap-add exact.

#ifndef TWIDDLE_STREAM_STFT_WINDOWS_H
#define TWIDDLE_STREAM_STFT_WINDOWS_H

#include <twiddle/stft.h>

/// Writes `size` analysis and `latency` synthesis samples for a shape with its defaults filled in. They
/// carry all scaling, also the FFT's. Returns the analysis window's noise bandwidth in bins.
float twiddle_stft_design_windows(const TwiddleStftConfig* shape, float* analysis, float* synthesis);

#endif
