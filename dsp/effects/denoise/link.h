// Tells a stereo image from two unrelated microphones, by whether the sound in the two channels rises and
// falls together: the correlation of their envelopes above the noise, over all bands.

#ifndef TWIDDLE_EFFECTS_DENOISE_LINK_H
#define TWIDDLE_EFFECTS_DENOISE_LINK_H

#include "dsp/effects/denoise/tracker.h"

/// All zeros is the state before any audio, in which the channels count as related.
typedef struct {
  float means[TWIDDLE_DENOISE_CHANNELS][TWIDDLE_NOISE_BANDS];
  float variances[TWIDDLE_DENOISE_CHANNELS][TWIDDLE_NOISE_BANDS];
  float covariance;
  bool is_apart;
} TwiddleLink;

/// Takes the tracker's last frame, of two channels.
TWIDDLE_REALTIME void twiddle_link_run(TwiddleLink* link, const TwiddleTracker* tracker);

#endif
