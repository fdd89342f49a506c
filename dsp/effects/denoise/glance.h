// Focus for `live`, which plays only the end of each frame. A short transform of just that end tells whether
// the sound that opened the gains is still there, which spares the two long transforms of focus.h.

#ifndef TWIDDLE_EFFECTS_DENOISE_GLANCE_H
#define TWIDDLE_EFFECTS_DENOISE_GLANCE_H

#include "dsp/effects/denoise/shared.h"

typedef struct TwiddleGlance TwiddleGlance;

/// For a layout whose latency is less than its size. Returns NULL on failure.
TwiddleGlance* twiddle_glance_new(const TwiddleFrame* layout);
void twiddle_glance_free(TwiddleGlance* glance);

/// The share of what `gains` keep that is to be played, if they let through a noise power of `noise`.
TWIDDLE_REALTIME float twiddle_glance_run(const TwiddleGlance* glance, const TwiddleFrame* frame,
                                          const float* gains, float noise,
                                          const TwiddleDenoiseScratch* scratch);

#endif
