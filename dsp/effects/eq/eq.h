// An equaliser of eight bands, as one long filter of linear or minimum phase, after an optional correction.
// It serves one thread at a time.

#ifndef TWIDDLE_EFFECTS_EQ_H
#define TWIDDLE_EFFECTS_EQ_H

#include "dsp/effects/eq/correction/correction.h"
#include "dsp/effects/eq/settings.h"

typedef struct TwiddleEq TwiddleEq;

/// `channels` is 1 or 2; with 1, every band acts on it. Returns NULL if memory runs out.
TwiddleEq* twiddle_eq_new(double rate, size_t channels);

/// Also frees the corrections that it still owns.
void twiddle_eq_free(TwiddleEq* eq);

/// These never change, so any thread may ask.
double twiddle_eq_rate(const TwiddleEq* eq);
size_t twiddle_eq_channels(const TwiddleEq* eq);

/// Forgets all audio. Settings must follow before the next sample, and apply at once.
TWIDDLE_REALTIME void twiddle_eq_reset(TwiddleEq* eq);

/// The new filter is designed while audio runs, and fades in. Of settings that come faster than that, the
/// latest are taken each time.
TWIDDLE_REALTIME void twiddle_eq_set(TwiddleEq* eq, const TwiddleEqSettings* settings);

/// Takes over a correction with the same rate and channels, or NULL for none, and fades to it.
/// Returns false, and takes nothing, until the one before the last has been retired.
TWIDDLE_REALTIME bool twiddle_eq_install(TwiddleEq* eq, TwiddleCorrection* correction);

/// Gives up a correction that is no longer heard, or returns NULL.
TWIDDLE_REALTIME TwiddleCorrection* twiddle_eq_retire(TwiddleEq* eq);

/// The latency of the latest settings.
TWIDDLE_REALTIME size_t twiddle_eq_latency(const TwiddleEq* eq);

TWIDDLE_REALTIME size_t twiddle_eq_max_latency(const TwiddleEq* eq);

/// Like twiddle_convolver_run().
TWIDDLE_REALTIME void twiddle_eq_run(TwiddleEq* eq, const float* const* in, float* const* out, size_t frames);

/// As twiddle_eq_survey_length(). It follows a change once the new filter has faded in.
TWIDDLE_REALTIME size_t twiddle_eq_needed_length(const TwiddleEq* eq);

/// Writes TWIDDLE_CURVE_POINTS gains in dB, as played: the correction's first channel, and the bands for both
/// channels, left and mid. While it is being asked for, it also follows settings that keep moving.
TWIDDLE_REALTIME void twiddle_eq_curve(TwiddleEq* eq, float* points);

#endif
