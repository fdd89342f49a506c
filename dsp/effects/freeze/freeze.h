// Freeze: holds a moment of sound for ever. An instance serves one thread at a time.

#ifndef TWIDDLE_EFFECTS_FREEZE_H
#define TWIDDLE_EFFECTS_FREEZE_H

#include <twiddle/attributes.h>

#include <stdbool.h>
#include <stddef.h>

typedef struct TwiddleFreeze TwiddleFreeze;

typedef struct {
  float fade_in; ///< In seconds, above 0
  float fade_out;
  float held;  ///< A gain
  float live;  ///< The input's gain while a sound is held
  float blur;  ///< 0 to 1
  size_t size; ///< Nominal
  bool freeze; ///< Turning it on captures, as soon as there has been enough input since a reset
  bool layer;
} TwiddleFreezeSettings;

/// Takes one or two channels. Returns NULL if memory runs out. Configure it before it runs.
TwiddleFreeze* twiddle_freeze_new(double rate, size_t channels);

/// Accepts NULL.
void twiddle_freeze_free(TwiddleFreeze* freeze);

/// Forgets all audio, the held sound too.
TWIDDLE_REALTIME void twiddle_freeze_reset(TwiddleFreeze* freeze);

TWIDDLE_REALTIME void twiddle_freeze_configure(TwiddleFreeze* freeze, const TwiddleFreezeSettings* settings);

TWIDDLE_REALTIME void twiddle_freeze_run(TwiddleFreeze* freeze, const float* const* in, float* const* out,
                                         size_t frames);

TWIDDLE_REALTIME size_t twiddle_freeze_latency(const TwiddleFreeze* freeze);
TWIDDLE_REALTIME size_t twiddle_freeze_max_latency(const TwiddleFreeze* freeze);

/// Draws the level of the held sound. Returns false if there is none.
TWIDDLE_REALTIME bool twiddle_freeze_curve(const TwiddleFreeze* freeze, float* curve);

#endif
