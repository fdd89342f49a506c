// A gain holds for a whole frame, so a click would let the noise swell for a frame around it. This looks at
// what the gains have kept as a signal in time, and turns down the stretches that hold no more than noise,
// and all of that before a sharp attack.

#ifndef TWIDDLE_EFFECTS_DENOISE_FOCUS_H
#define TWIDDLE_EFFECTS_DENOISE_FOCUS_H

#include "dsp/effects/denoise/denoise_kernel.h"

#include <twiddle/stft.h>

enum { TWIDDLE_FOCUS_STRETCHES = 32 };

typedef struct {
  const TwiddleDenoiseKernel* kernel;
  size_t size;
  float noise_shares[TWIDDLE_FOCUS_STRETCHES]; ///< The energy that each gets from a noise power of 1
} TwiddleFocus;

void twiddle_focus_init(TwiddleFocus* focus, const TwiddleFrame* layout);

/// Changes a frame of each channel: the unscaled inverse of a spectrum in which noise has the total power
/// `noise`. Each channel counts by how far it stands above its own, so that a noisy one cannot turn down a
/// clean one. `strength` is the share of the noise that is subtracted. The result is multiplied by `scale`.
TWIDDLE_REALTIME void twiddle_focus_run(const TwiddleFocus* focus, float* const* signals, size_t channels,
                                        const float* noise, float strength, float scale);

#endif
