// Freeze: holds a moment of sound for ever. An instance serves one thread at a time.

#ifndef TWIDDLE_EFFECTS_FREEZE_H
#define TWIDDLE_EFFECTS_FREEZE_H

#include "dsp/effects/freeze/sound.h"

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

enum { TWIDDLE_HELD_LAYERS = 2 };

/// All that is held: the newest capture and, with `layer`, the sum of those before it.
typedef struct {
  size_t count;
  TwiddleSound sounds[TWIDDLE_HELD_LAYERS];
} TwiddleHeld;

/// Takes one or two channels. Returns NULL if memory runs out. Configure it before it runs.
TwiddleFreeze* twiddle_freeze_new(double rate, size_t channels);

/// Accepts NULL.
void twiddle_freeze_free(TwiddleFreeze* freeze);

/// Forgets the input. If `freeze` stays on, the held sound goes on.
TWIDDLE_REALTIME void twiddle_freeze_reset(TwiddleFreeze* freeze);

TWIDDLE_REALTIME void twiddle_freeze_configure(TwiddleFreeze* freeze, const TwiddleFreezeSettings* settings);

TWIDDLE_REALTIME void twiddle_freeze_run(TwiddleFreeze* freeze, const float* const* in, float* const* out,
                                         size_t frames);

/// Empty while `freeze` is off.
TWIDDLE_REALTIME const TwiddleHeld* twiddle_freeze_held(const TwiddleFreeze* freeze);

/// Changes whenever the effect itself has changed what is held.
TWIDDLE_REALTIME unsigned twiddle_freeze_edition(const TwiddleFreeze* freeze);

/// Empties what is held, and returns it to be filled before the next call. If `freeze` is on, or comes on in
/// a moment, that is played in place of a capture.
TWIDDLE_REALTIME TwiddleHeld* twiddle_freeze_recall(TwiddleFreeze* freeze);

TWIDDLE_REALTIME size_t twiddle_freeze_latency(const TwiddleFreeze* freeze);
TWIDDLE_REALTIME size_t twiddle_freeze_max_latency(const TwiddleFreeze* freeze);

/// Draws the level of the held sound. Returns false if there is none.
TWIDDLE_REALTIME bool twiddle_freeze_curve(const TwiddleFreeze* freeze, float* curve);

#endif
