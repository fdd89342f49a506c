// Plays audio through an impulse response that can be swapped. It serves one thread at a time.

#ifndef TWIDDLE_EFFECTS_CONVOLVE_H
#define TWIDDLE_EFFECTS_CONVOLVE_H

#include "dsp/effects/convolve/response.h"

#define TWIDDLE_CONVOLVE_MAX_PREDELAY 0.5 ///< Seconds

/// None of these touches the audio while there is no response.
typedef struct {
  float gain;      ///< dB
  double predelay; ///< Seconds, rounded to whole samples
  bool trim;
  bool normalize;
  bool align; ///< Counts the time to the peak as latency
} TwiddleConvolveSettings;

typedef struct TwiddleConvolve TwiddleConvolve;

/// `channels` is 1 or 2. Returns NULL if memory runs out.
TwiddleConvolve* twiddle_convolve_new(double rate, size_t channels);

/// Also frees the responses that it still owns.
void twiddle_convolve_free(TwiddleConvolve* convolve);

/// These never change, so any thread may ask.
double twiddle_convolve_rate(const TwiddleConvolve* convolve);
size_t twiddle_convolve_channels(const TwiddleConvolve* convolve);

/// Forgets all audio and keeps the newest response. Until the next sample, changes apply at once.
TWIDDLE_REALTIME void twiddle_convolve_reset(TwiddleConvolve* convolve);

TWIDDLE_REALTIME void twiddle_convolve_set(TwiddleConvolve* convolve,
                                           const TwiddleConvolveSettings* settings);

/// Takes over a new response with the same rate and channels, or NULL for none, and fades to it.
/// Returns false, and takes nothing, until the one before the last has been retired.
TWIDDLE_REALTIME bool twiddle_convolve_install(TwiddleConvolve* convolve, TwiddleResponse* response);

/// Gives up a response that is no longer heard, or returns NULL.
TWIDDLE_REALTIME TwiddleResponse* twiddle_convolve_retire(TwiddleConvolve* convolve);

/// Streams 1 to TWIDDLE_CONVOLVE_BLOCK frames. The buffers must not overlap.
TWIDDLE_REALTIME void twiddle_convolve_run(TwiddleConvolve* convolve, const float* const* in,
                                           float* const* out, size_t frames);

/// With `align`, the samples from the start of what is played to its peak; else 0.
TWIDDLE_REALTIME size_t twiddle_convolve_latency(const TwiddleConvolve* convolve);

TWIDDLE_REALTIME size_t twiddle_convolve_max_latency(const TwiddleConvolve* convolve);

/// What `normalize` adds, in dB.
TWIDDLE_REALTIME float twiddle_convolve_normalize_gain(const TwiddleConvolve* convolve);

/// Seconds of sound that follow the last of the input, beyond the latency.
TWIDDLE_REALTIME double twiddle_convolve_tail(const TwiddleConvolve* convolve);

/// Write TWIDDLE_CURVE_POINTS values in dB, or return false if there is no response.
TWIDDLE_REALTIME bool twiddle_convolve_gain_curve(const TwiddleConvolve* convolve, float* points);
TWIDDLE_REALTIME bool twiddle_convolve_envelope(const TwiddleConvolve* convolve, float* points);

#endif
