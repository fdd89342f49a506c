// Plays the held sound into frames of one size: the newest capture, over what is left of those before.
// A lane serves one thread at a time.

#ifndef TWIDDLE_FREEZE_LANE_H
#define TWIDDLE_FREEZE_LANE_H

#include "dsp/effects/freeze/freeze.h"
#include "dsp/effects/freeze/freeze_kernel.h"
#include "dsp/stream/bank.h"

typedef enum {
  TWIDDLE_FREEZE_RELEASED,  ///< Nothing is held, and what sounds fades out
  TWIDDLE_FREEZE_CAPTURING, ///< The fades stand still until the new sound is ready
  TWIDDLE_FREEZE_HOLDING,
} TwiddleFreezePhase;

/// What all lanes follow. It is the `effect` of their bank.
typedef struct {
  TwiddleSound captured; ///< Whole once the lanes are told to prepare it
  TwiddleHeld held;
  TwiddleFreezeSettings settings;
  TwiddleFreezePhase phase;
  unsigned captures; ///< A lane that sees this change plays `captured`
  unsigned recalls;  ///< One that sees this change drops what it plays, for `held`
  const TwiddleFreezeKernel* kernel;
  double rate;
  size_t channels;
  uint64_t now;
} TwiddleFreezeShared;

typedef struct TwiddleFreezeLane TwiddleFreezeLane;

extern const TwiddleLaneOps twiddle_freeze_lane_ops;

/// Does one short step towards playing `captured`, or returns false if none is left. The steps that have not
/// been done ahead fall into one frame.
TWIDDLE_REALTIME bool twiddle_freeze_lane_prepare(TwiddleFreezeLane* lane);

/// Whether a frame falls into the next so many samples, and is the only one for some time around them.
TWIDDLE_REALTIME bool twiddle_freeze_lane_has_frame_in(const TwiddleFreezeLane* lane, size_t samples);

/// Drops the steps done so far.
TWIDDLE_REALTIME void twiddle_freeze_lane_unprepare(TwiddleFreezeLane* lane);

/// All that sounded before the capture that it is prepared for, as one sound, or NULL if nothing did.
TWIDDLE_REALTIME const TwiddleSound* twiddle_freeze_lane_merged(const TwiddleFreezeLane* lane);

/// Whether it is up to date, and only the newest capture sounds.
TWIDDLE_REALTIME bool twiddle_freeze_lane_has_one_layer(const TwiddleFreezeLane* lane);

/// As twiddle_freeze_curve().
TWIDDLE_REALTIME bool twiddle_freeze_lane_curve(const TwiddleFreezeLane* lane, float* curve);

#endif
