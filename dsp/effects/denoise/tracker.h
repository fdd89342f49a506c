// Follows the noise of one channel. Each frame nudges the bins that seem to hold noise alone. Several times
// a second, the mean of a block of frames corrects what that cannot: a jump in the noise (levels.h), a note
// taken for noise (trial.h), a new hum.

#ifndef TWIDDLE_EFFECTS_DENOISE_TRACKER_H
#define TWIDDLE_EFFECTS_DENOISE_TRACKER_H

#include <twiddle/stft.h>

#include <stdbool.h>

typedef struct TwiddleTracker TwiddleTracker;

/// Returns NULL on failure.
TwiddleTracker* twiddle_tracker_new(const TwiddleFrame* layout, double rate);
void twiddle_tracker_free(TwiddleTracker* tracker);

/// Starts again from `noise`, or from the first sound if that is NULL. `frames_are_whole` is false if the
/// first frames will reach back before the stream.
TWIDDLE_REALTIME void twiddle_tracker_start(TwiddleTracker* tracker, const float* noise,
                                            bool frames_are_whole);

/// Takes a frame's powers, or NULL for digital silence, which tells nothing about the noise.
/// `gain` is the last frame's. `scratch` has room for the padded bins twice.
TWIDDLE_REALTIME void twiddle_tracker_run(TwiddleTracker* tracker, const float* power, const float* gain,
                                          float* scratch);

/// The noise power in each bin, or NULL while it is unknown.
TWIDDLE_REALTIME const float* twiddle_tracker_noise(const TwiddleTracker* tracker);

#endif
