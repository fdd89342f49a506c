// An impulse response, made ready to play. It serves one thread at a time.

#ifndef TWIDDLE_EFFECTS_CONVOLVE_RESPONSE_H
#define TWIDDLE_EFFECTS_CONVOLVE_RESPONSE_H

#include "dsp/effects/convolve/survey.h"
#include "dsp/stream/ramp.h"

#include <twiddle/attributes.h>

#include <stdbool.h>

enum { TWIDDLE_CONVOLVE_BLOCK = 256 };

typedef struct TwiddleResponse TwiddleResponse;

/// Copies the taps, which must be finite. Returns NULL if memory runs out.
TwiddleResponse* twiddle_response_new(const TwiddleTaps* taps);

/// Accepts NULL.
void twiddle_response_free(TwiddleResponse* response);

TWIDDLE_REALTIME const TwiddleSurvey* twiddle_response_survey(const TwiddleResponse* response);

/// Forgets all audio. Until the next sample, trimming applies at once.
TWIDDLE_REALTIME void twiddle_response_reset(TwiddleResponse* response);

/// Leaves out the taps before the onset, or puts them back, with a fade.
TWIDDLE_REALTIME void twiddle_response_trim(TwiddleResponse* response, bool trim);

/// Convolves at most TWIDDLE_CONVOLVE_BLOCK frames in place.
TWIDDLE_REALTIME void twiddle_response_run(TwiddleResponse* response, float* const* audio, size_t frames);

/// Multiplies all channels by a gain that may be moving. `in` and `out` may be the same buffers.
TWIDDLE_REALTIME void twiddle_convolve_scale(TwiddleRamp* gain, const float* const* in, float* const* out,
                                             size_t channels, size_t frames);

#endif
