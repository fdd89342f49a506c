// Watches the level of broad bands from block to block. A floor that has risen and looks like noise is new
// noise. A band that never comes down to its floor holds music, and there the tracker must not follow.

#ifndef TWIDDLE_EFFECTS_DENOISE_LEVELS_H
#define TWIDDLE_EFFECTS_DENOISE_LEVELS_H

#include "dsp/effects/denoise/denoise_kernel.h"

#include <twiddle/stft.h>

typedef struct TwiddleLevels TwiddleLevels;

/// For blocks of `block_frames`. Returns NULL on failure.
TwiddleLevels* twiddle_levels_new(const TwiddleFrame* layout, double rate, size_t block_frames);
void twiddle_levels_free(TwiddleLevels* levels);

TWIDDLE_REALTIME void twiddle_levels_start(TwiddleLevels* levels, const TwiddleTrackerBins* state);

/// Takes each frame of the block.
TWIDDLE_REALTIME void twiddle_levels_hear(TwiddleLevels* levels, const float* power);

/// Takes a block's mean powers, raises the noise where it has risen, and sets the tracker's freedom.
/// Returns true if the noise has jumped across the spectrum.
TWIDDLE_REALTIME bool twiddle_levels_run(TwiddleLevels* levels, const float* block,
                                         const TwiddleTrackerBins* state);

#endif
