// Denoise at one frame shape: what the bank calls.

#ifndef TWIDDLE_EFFECTS_DENOISE_LANE_H
#define TWIDDLE_EFFECTS_DENOISE_LANE_H

#include "dsp/effects/denoise/shared.h"
#include "dsp/stream/bank.h"

/// Their `effect` is a TwiddleDenoiseShared.
extern const TwiddleLaneOps twiddle_denoise_lane_ops;

/// `state` is a lane of the bank.
TWIDDLE_REALTIME void twiddle_denoise_lane_gain_curve(const void* state, float* curve);
TWIDDLE_REALTIME bool twiddle_denoise_lane_noise_curve(const void* state, float* curve);

#endif
