// The constants around the tracker's model. They were set on speech and music in noise, and interact: after
// changing one, run the tests and `./waf score` again. A ratio is a power over the noise.

#ifndef TWIDDLE_EFFECTS_DENOISE_TUNING_H
#define TWIDDLE_EFFECTS_DENOISE_TUNING_H

// The factor on the odds that a level is noise
#define EVEN_STAKE 0.02f // It is 1 where the noise has this share of the sound's power.
#define LEAST_STAKE 0.3f
#define MOST_STAKE 2.0f

// A level that a pause has confirmed
#define SURE_TRUST 0.8f
#define SURE_ALONE 0.75f
#define CONFIRMED_DECAY 0.995f // In each frame
#define UNCONFIRMED_RISE 1.2f  // The most by which more is removed, until the next pause
#define FADED_SHARE 0.1f       // A frame with less of the noise's power is faded or muted, and voids it.
#define GONE_SHARE 0.01f       // One with less voids a level that was never confirmed.

// The shape of the noise within a band
#define LIKELY_ALONE 0.35f // A frame counts where noise alone is so likely.
#define SHAPE_FRAMES 64.0f // The most in its mean, which then wavers by half a decibel
#define FLAT_FRAMES 12.0f  // It starts flat, with the weight of so many frames
#define LOUDEST_FRAME 3.0f // Of noise, over its mean
#define YOUNG_FRAMES 24.0f // Until it has so many, every bin counts.
#define SURE_GAIN 0.25f    // After that, one with this gain holds sound,
#define USUAL_LACK 0.7f    // unless the shape adds up to less than this share of the level.
#define TONE_HEIGHT 3.0f   // A tone stands so far above the bins
#define TONE_REACH 4       // that lie this far from it.
#define TONE_STEP 0.2f     // Of the mean at a tone
#define TONE_SKIRT 0.02f   // Of its height, three bins further out
#define TONE_DRIFT 0.015f  // The share by which a tone's pitch may move unseen

// The margin over the noise, at a sensitivity of 0. Real rumble wavers most.
#define MARGIN_DB 0.9f
#define RUMBLE_MARGIN_DB 5.0f
#define RUMBLE_HZ 60.0f
#define HIGH_MARGIN_DB 0.8f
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
#define CERTAIN_RATIO 14.0f // Noise hardly ever reaches this, so such a bin opens at once
#define CERTAIN_WEIGHT 0.05f
#define WIENER_KNEE 0.985f
#define DEAD_ZONE 0.102f // Lower gains count as 0, so that the rest is steady at any reduction

// In `live`, an onset fills little of a frame when it must be played, and the cepstrum may not have seen it.
#define LIVE_MARGIN_DB (-0.3f)
#define LIVE_SECOND_STEP_WEIGHT 0.55f
#define LIVE_CERTAIN_WEIGHT 1.2f
#define ONSET_RISE 1.5f   // Sound that has grown by this factor since the last estimate,
#define ONSET_SOUND 0.01f // and by this mean squared gain, calls for a new one at once

// Focus in time
#define FOCUS_STRENGTH 1.19f
#define FOCUS_WIDTH_HZ 468.0f

// An attack, in the energies of a frame's stretches
#define ATTACK_SHARE 0.1f    // It is the first stretch with so much of the loudest,
#define ATTACK_HEIGHT 8.0f   // if it stands so far above the one before,
#define ATTACK_NOISE 2.5f    // and all before it are within this factor of the noise,
#define ATTACK_RINGING 0.05f // but for the ringing of the gains, as a share of the loudest.
#define ATTACK_EDGE 0.02f    // It starts at the first sample with this share of its energy.

#endif
