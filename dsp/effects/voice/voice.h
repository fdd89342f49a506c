// Keeps a voice and turns down all else, by the gains that a learned model (model_kernel.h) gives each band.
// All channels get the same gains, so the image stays. It serves one thread at a time.

#ifndef TWIDDLE_EFFECTS_VOICE_H
#define TWIDDLE_EFFECTS_VOICE_H

#include <twiddle/attributes.h>

#include <stdbool.h>
#include <stddef.h>

typedef struct TwiddleVoiceFilter TwiddleVoiceFilter;

typedef struct {
  float reduction; ///< dB
  bool listen;
  bool live;
} TwiddleVoiceSettings;

/// For 1 or 2 channels. Returns NULL on failure.
TwiddleVoiceFilter* twiddle_voice_filter_new(double rate, size_t channels);

void twiddle_voice_filter_free(TwiddleVoiceFilter* filter);

TWIDDLE_REALTIME void twiddle_voice_filter_reset(TwiddleVoiceFilter* filter);

/// Must come between a reset and the first audio.
TWIDDLE_REALTIME void twiddle_voice_filter_configure(TwiddleVoiceFilter* filter,
                                                     const TwiddleVoiceSettings* settings);

/// `in` and `out` must not overlap.
TWIDDLE_REALTIME void twiddle_voice_filter_run(TwiddleVoiceFilter* filter, const float* const* in,
                                               float* const* out, size_t frames);

TWIDDLE_REALTIME size_t twiddle_voice_filter_latency(const TwiddleVoiceFilter* filter);
TWIDDLE_REALTIME size_t twiddle_voice_filter_max_latency(const TwiddleVoiceFilter* filter);

/// How likely it is that someone speaks, from 0 to 1.
TWIDDLE_REALTIME float twiddle_voice_filter_speech(const TwiddleVoiceFilter* filter);

/// Writes a display curve, or returns false if there is none yet.
TWIDDLE_REALTIME bool twiddle_voice_filter_gain_curve(const TwiddleVoiceFilter* filter, float* curve);

#endif
