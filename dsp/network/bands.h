// What the models hear: frames of 32 ms, as the power in 128 bands. Up to 2 kHz each band is one bin.

#ifndef TWIDDLE_NETWORK_BANDS_H
#define TWIDDLE_NETWORK_BANDS_H

#include <twiddle/stft.h>

#define TWIDDLE_BANDS_SECONDS 0.032

enum {
  TWIDDLE_BANDS = 128,
  TWIDDLE_BANDS_BINS = 768, ///< Up to 24 kHz
};

/// The size of a frame that holds `samples` and is quick to transform.
size_t twiddle_bands_frame_size(size_t samples);

/// The first bin of a band. TWIDDLE_BANDS gives the end of the last.
TWIDDLE_REALTIME size_t twiddle_bands_edge(size_t band);

/// Adds one channel's powers to `bands`, and returns the sum of those. Bands that the frame lacks get
/// nothing.
TWIDDLE_REALTIME float twiddle_bands_add(const TwiddleFrame* frame, size_t channel, float* bands);

/// Gives each of TWIDDLE_BANDS_BINS bins its band's gain.
TWIDDLE_REALTIME void twiddle_bands_spread(const float* gains, float* bins);

/// Multiplies each bin by its band's gain, and those above the last band by that one's.
TWIDDLE_REALTIME void twiddle_bands_apply(const TwiddleFrame* frame, const float* gains);

#endif
