// Focus for `live`, which plays only the end of each frame. A short transform of just that end tells whether
// the sound that opened the gains is still there, which spares the two long transforms of focus.h.

#ifndef TWIDDLE_EFFECTS_DENOISE_LIVE_FOCUS_H
#define TWIDDLE_EFFECTS_DENOISE_LIVE_FOCUS_H

#include "dsp/effects/denoise/shared.h"

typedef struct TwiddleLiveFocus TwiddleLiveFocus;

/// For a layout whose latency is less than its size. Returns NULL on failure.
TwiddleLiveFocus* twiddle_live_focus_new(const TwiddleFrame* layout);
void twiddle_live_focus_free(TwiddleLiveFocus* focus);

/// The share of what `gains` keep that is to be played, if they let through a power of `noise` in each
/// channel.
TWIDDLE_REALTIME float twiddle_live_focus_run(const TwiddleLiveFocus* focus, const TwiddleFrame* frame,
                                              const float* gains, const float* noise, float strength,
                                              const TwiddleDenoiseScratch* scratch);

#endif
