// The estimators' constants. They were fitted together on speech and music in noise, and interact: after
// changing one, measure all the figures of docs/denoise.md again. A ratio is a power over the noise.

#ifndef TWIDDLE_EFFECTS_DENOISE_TUNING_H
#define TWIDDLE_EFFECTS_DENOISE_TUNING_H

// Tracking the noise
#define FIRST_GUESS_SECONDS 0.145f
#define NOISE_SECONDS 0.348f
#define YOUTH 1.18f        // A young tracker averages over its age divided by this, if that is shorter
#define TYPICAL_SNR 35.0f  // Of a bin that holds sound
#define EVIDENCE_CAP 25.0f // So that one loud frame does not speak for long
#define USUAL_MEAN 1.5f    // A mean ratio below this is no evidence of sound
#define PAST_SECONDS 0.0892f
#define PAST_WEIGHT 0.1f
#define GAIN_WEIGHT 3.57f
#define NOISE_BIAS 1.09f        // Makes up for the loud moments of noise that are taken for sound
#define CREEP_PER_SECOND 0.248f // Under sound, the noise is assumed to rise slowly
#define OCCUPANCY_SECONDS 1.07f
#define HELD_NOTE_SHELTER 0.882f // How much of the creep a bin is spared that holds sound all the time

// Reviewing each block
#define CEILING 8.0f      // A block of noise is hardly ever this far below its mean
#define ABOVE 3.0f        // A bin's block is clearly not the known noise
#define TONE_DRIFT 1.45f  // A steady tone's blocks stay within this factor
#define ONSET_BLOCKS 3.0f // A tone that is younger may still grow
#define TONE_BLOCKS 48.0f // A tone that is steady for longer, 8 s, is noise

// The level of a band, in log2 of the power
#define RISEN 0.85f         // Its floor is this far above the noise
#define SAME_LEVEL 1.8f     // Recent blocks, or two pauses, are within this
#define PEAKY 0.5f          // Its mean over the noise exceeds its geometric mean by this
#define FLUTTER 0.6f        // It varies by this from frame to frame, beyond chance
#define FLUTTER_STEP 0.25f  // The weight of a block in the mean of that
#define LONE_DOUBT 0.45f    // The share of those three limits that a band must keep to if no other agrees
#define CAUTIOUS_LIFT 0.65f // Of the way to a floor that shows only in pauses
#define JUMP_SHARE 0.33f    // Of the bands; a chord does not raise so many evenly

// Sheltering music, which has no pauses
#define AT_FLOOR 0.6f           // A band within this of the noise pauses
#define BUSY_BLOCKS 13.0f       // After so many blocks without a pause the tracker slows,
#define SHELTER 0.04f           // by this much for each further one,
#define MOST_BUSY_BLOCKS 240.0f // up to so many

// The trial of the first guess
#define LOUDEST_NOISE_DB (-23.0f) // Above the rumble, of full scale
#define TONE_HEIGHT 25.0f         // Over the bins on both sides
#define TONAL_SHARE 0.25f         // Noise has less of its amplitude in tones
#define NOTE_HEIGHT 20.0f         // Over the valley beside it; a lower peak wavers too much to judge
#define HUM_DRIFT 1.15f           // Hum stays within this factor,
#define CHANCE_DRIFT 4.0f         // or within this many times the amplitude of its valley
#define FADED_SHARE 0.05f         // If more has faded, the guess was no noise
#define GONE_DRIFT 2.0f           // If notes that have faded by this factor
#define GONE_SHARE 0.3f           // make up so much of it, a guess becomes suspect
#define CHANGED_SHARE 0.05f       // If less has faded or is covered, the guess has returned whole
#define VALLEY_BIAS 1.5f          // From the valleys of a block to the noise, erring low

// The margin over the noise, at a sensitivity of 0. Real rumble wavers most.
#define MARGIN_DB 0.45f
#define RUMBLE_MARGIN_DB 1.17f
#define RUMBLE_HZ 160.0f
#define HIGH_MARGIN_DB 1.76f
#define PAUSE_MARGIN_DB 1.6f  // More, while the frames hold next to no sound
#define PRESENCE_KNEE 0.0493f // The mean squared gain at which half of that is gone
#define PRESENCE_SECONDS 0.04f

// Smoothing the cepstrum. Quefrencies are in seconds.
#define EXCESS_OFFSET 1.08f
#define LEAST_EXCESS 0.0196f
#define MOST_EXCESS 100000.0f
#define ENVELOPE_QUEFRENCY 0.000216f
#define FORMANT_QUEFRENCY 0.00152f
#define ENVELOPE_SECONDS 0.00358f
#define FORMANT_SECONDS 0.0176f
#define DETAIL_SECONDS 0.51f
#define PITCH_SECONDS 0.00723f
#define PITCH_MEMORY_SECONDS 0.128f
#define PITCH_REACH_SECONDS 6.25e-05f
#define VOICING_THRESHOLD 0.176f
#define CEPSTRUM_BIAS 1.01f // In log2: a mean of logarithms falls short

// The gain
#define STEEPNESS 0.906f
#define SECOND_STEP_WEIGHT 0.213f
#define UNSEEN_SHARE 0.507f // Of the Wiener estimate's own variance
#define CERTAIN_RATIO 9.0f  // Noise hardly ever reaches this, so such a bin opens at once
#define CERTAIN_WEIGHT 0.05f
#define WIENER_KNEE 0.985f
#define DEAD_ZONE 0.102f // Lower gains count as 0, so that the rest is steady at any reduction

// In `live`, an onset fills little of a frame when it must be played, and the cepstrum may not have seen it.
#define LIVE_MARGIN_DB (-0.3f)
#define LIVE_SECOND_STEP_WEIGHT 0.55f
#define LIVE_CERTAIN_WEIGHT 0.3f
#define ONSET_RISE 1.5f   // Sound that has grown by this factor since the last estimate,
#define ONSET_SOUND 0.01f // and by this mean squared gain, calls for a new one at once

// Focus in time
#define FOCUS_STRENGTH 1.19f
#define FOCUS_WIDTH_HZ 468.0f

#endif
