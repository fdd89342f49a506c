// The first sound is taken for noise, but it may be music. Hum keeps its level and notes do not, so the first
// guess is on trial for some blocks. If it is suspect, what fades is struck from it, and if much does, none
// of it is trusted.

#ifndef TWIDDLE_EFFECTS_DENOISE_TRIAL_H
#define TWIDDLE_EFFECTS_DENOISE_TRIAL_H

#include <twiddle/stft.h>

#include <stdbool.h>

typedef struct TwiddleTrial TwiddleTrial;

/// Returns NULL on failure.
TwiddleTrial* twiddle_trial_new(const TwiddleFrame* layout, double rate);
void twiddle_trial_free(TwiddleTrial* trial);

/// A guess is suspect if it follows silence, or is louder or more tonal than noise is likely to be.
TWIDDLE_REALTIME void twiddle_trial_inspect(TwiddleTrial* trial, const float* guess, bool follows_silence);
TWIDDLE_REALTIME bool twiddle_trial_is_suspect(const TwiddleTrial* trial);

/// Ends the trial, and clears the suspicion.
TWIDDLE_REALTIME void twiddle_trial_reset(TwiddleTrial* trial);

/// Takes each frame of the guess that is full of sound. The others smear its tones.
TWIDDLE_REALTIME void twiddle_trial_hear(TwiddleTrial* trial, const float* power);

/// Lowers `noise` by what a block's mean powers show, or restores it if they show the whole guess again.
/// `scratch` has room for the padded bins twice.
TWIDDLE_REALTIME void twiddle_trial_run(TwiddleTrial* trial, const float* block, float* noise,
                                        float* scratch);

#endif
