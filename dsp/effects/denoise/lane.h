// Denoise at one frame shape: what the bank calls.

#ifndef TWIDDLE_EFFECTS_DENOISE_LANE_H
#define TWIDDLE_EFFECTS_DENOISE_LANE_H

#include "dsp/effects/denoise/denoise.h"
#include "dsp/stream/bank.h"

/// What all lanes of an instance share, and the `effect` of twiddle_denoise_lane_ops.
typedef struct {
  double rate;
  TwiddleDenoiseSettings settings;
  TwiddleProfile* profile;
  float* scratch; ///< Of twiddle_denoise_scratch_size(), as the lanes take turns
} TwiddleDenoiseShared;

extern const TwiddleLaneOps twiddle_denoise_lane_ops;

/// In floats, for frames up to `size`.
size_t twiddle_denoise_scratch_size(size_t size, size_t channels);

/// `state` is a lane of the bank.
TWIDDLE_REALTIME void twiddle_denoise_lane_gain_curve(const void* state, float* curve);
TWIDDLE_REALTIME bool twiddle_denoise_lane_noise_curve(const void* state, float* curve);

#endif
