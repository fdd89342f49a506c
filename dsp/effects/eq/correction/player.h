// Plays a correction that can be swapped without a click. It serves one thread at a time.

#ifndef TWIDDLE_EFFECTS_EQ_PLAYER_H
#define TWIDDLE_EFFECTS_EQ_PLAYER_H

#include "dsp/effects/eq/correction/correction.h"

enum { TWIDDLE_CORRECTION_BLOCK = 64 };

/// Begin with the first two members set, and the rest zero. NULL stands for no correction.
typedef struct {
  size_t channels;
  size_t fade_length;
  TwiddleCorrection* current;
  TwiddleCorrection* previous; ///< Heard during a fade, and then kept until it is retired
  size_t fade_left;
  float audio[TWIDDLE_CORRECTION_CHANNELS][TWIDDLE_CORRECTION_BLOCK];
} TwiddleCorrectionPlayer;

/// Frees the corrections that it still owns.
void twiddle_correction_player_destroy(TwiddleCorrectionPlayer* player);

/// Forgets all audio, and keeps the newest correction.
TWIDDLE_REALTIME void twiddle_correction_player_reset(TwiddleCorrectionPlayer* player);

/// Takes over a correction. Returns false, and takes nothing, until the one before the last has been retired.
TWIDDLE_REALTIME bool twiddle_correction_player_install(TwiddleCorrectionPlayer* player,
                                                        TwiddleCorrection* correction, bool at_once);

/// Gives up a correction that is no longer heard, or returns NULL.
TWIDDLE_REALTIME TwiddleCorrection* twiddle_correction_player_retire(TwiddleCorrectionPlayer* player);

/// Filters at most TWIDDLE_CORRECTION_BLOCK frames, and points `signals` at the result.
TWIDDLE_REALTIME void twiddle_correction_player_run(TwiddleCorrectionPlayer* player, const float** signals,
                                                    size_t frames);

#endif
