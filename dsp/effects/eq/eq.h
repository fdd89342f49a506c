// An equaliser of eight bands, as one long filter of linear or minimum phase. It serves one thread at a time.

#ifndef TWIDDLE_EFFECTS_EQ_H
#define TWIDDLE_EFFECTS_EQ_H

#include "dsp/effects/eq_curve.h"

#include <stdbool.h>
#include <stddef.h>

/// Nominal lengths are powers of two, in taps at 44.1 or 48 kHz.
enum { TWIDDLE_EQ_SHORTEST = 1024, TWIDDLE_EQ_LONGEST = 32768 };

typedef struct {
  TwiddleEqBand bands[TWIDDLE_EQ_BANDS]; ///< Those for left or right act before those for mid or side
  size_t length;                         ///< Nominal
  bool minimum_phase;
} TwiddleEqSettings;

typedef struct TwiddleEq TwiddleEq;

/// `channels` is 1 or 2; with 1, every band acts on it. Returns NULL if memory runs out.
TwiddleEq* twiddle_eq_new(double rate, size_t channels);

void twiddle_eq_free(TwiddleEq* eq);

/// Forgets all audio. Settings must follow before the next sample, and apply at once.
TWIDDLE_REALTIME void twiddle_eq_reset(TwiddleEq* eq);

/// The new filter is designed while audio runs, and fades in. Of settings that come faster than that, the
/// latest are taken each time.
TWIDDLE_REALTIME void twiddle_eq_set(TwiddleEq* eq, const TwiddleEqSettings* settings);

/// The latency of the latest settings.
TWIDDLE_REALTIME size_t twiddle_eq_latency(const TwiddleEq* eq);

TWIDDLE_REALTIME size_t twiddle_eq_max_latency(const TwiddleEq* eq);

/// Like twiddle_convolver_run().
TWIDDLE_REALTIME void twiddle_eq_run(TwiddleEq* eq, const float* const* in, float* const* out, size_t frames);

/// Writes TWIDDLE_CURVE_POINTS gains in dB: all bands together, whichever channels they act on.
TWIDDLE_REALTIME void twiddle_eq_curve(TwiddleEq* eq, float* points);

#endif
