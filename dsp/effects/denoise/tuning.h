// The estimators' constants. They were fitted together on speech and music in noise, and interact: after
// changing one, measure all the figures of docs/denoise.md again. A ratio is a power over the noise.

#ifndef TWIDDLE_EFFECTS_DENOISE_TUNING_H
#define TWIDDLE_EFFECTS_DENOISE_TUNING_H

// Tracking the noise
#define FIRST_GUESS_SECONDS 0.1f
#define NOISE_SECONDS 0.4f
#define YOUTH 1.0f         // A young tracker averages over its age divided by this, if that is shorter
#define TYPICAL_SNR 31.6f  // Of a bin that holds sound
#define EVIDENCE_CAP 25.0f // So that one loud bin does not speak for all around it
#define USUAL_MEAN 1.5f    // A mean ratio below this is no evidence of sound
#define PAST_SECONDS 0.08f
#define PAST_WEIGHT 0.25f
#define NEIGHBOUR_WEIGHT 0.25f
#define NOISE_BIAS 1.2f       // Makes up for the loud moments of noise that are taken for sound
#define CREEP_PER_SECOND 0.3f // Under sound, the noise is assumed to rise slowly
#define OCCUPANCY_SECONDS 1.0f
#define HELD_NOTE_SHELTER 0.9f // How much of the creep a bin is spared that holds sound all the time

// The margin over the noise, at a sensitivity of 0. Real rumble wavers most.
#define MARGIN_DB 1.5f
#define RUMBLE_MARGIN_DB 1.5f
#define RUMBLE_HZ 150.0f
#define HIGH_MARGIN_DB 0.0f

// Smoothing the cepstrum. Quefrencies are in seconds.
#define EXCESS_OFFSET 1.0f
#define LEAST_EXCESS 0.0316f
#define MOST_EXCESS 100000.0f
#define ENVELOPE_QUEFRENCY 0.00025f
#define FORMANT_QUEFRENCY 0.00125f
#define ENVELOPE_SECONDS 0.008f
#define FORMANT_SECONDS 0.04f
#define DETAIL_SECONDS 0.3f
#define PITCH_SECONDS 0.008f
#define PITCH_MEMORY_SECONDS 0.2f
#define PITCH_REACH_SECONDS 0.000125f
#define VOICING_THRESHOLD 0.167f
#define CEPSTRUM_BIAS 1.0f // In log2: a mean of logarithms falls short

// The gain
#define DIRECTED_SECONDS 0.2f
#define DIRECTED_WEIGHT 0.2f
#define LEAST_DIRECTED 0.01f
#define SECOND_STEP_WEIGHT 0.2f
#define UNSEEN_SHARE 0.5f   // Of the Wiener estimate's own variance
#define CERTAIN_RATIO 12.0f // Noise hardly ever reaches this, so such a bin opens at once
#define CERTAIN_WEIGHT 0.05f
#define WIENER_KNEE 1.0f
#define DEAD_ZONE                                                                                            \
  0.12f // Lower gains count as 0, so that what is left of the noise is steady at any reduction

// Focus in time
#define FOCUS_STRENGTH 1.0f
#define FOCUS_WIDTH_HZ 468.0f

#endif
