#include "dsp/effects/denoise/link.h"

#include "dsp/stream/extremes.h"

#include <math.h>

#define NOISE_REACH 2.0f     // In log2 of the power: noise alone seldom rises further over its mean
#define LEAST_SOUND 8.0f     // The sum over the bands beyond that, in a frame that tells anything
#define MEAN_STEP 0.15f      // 0.2 s, so that syllables and notes count, and who takes turns does not
#define EVIDENCE_STEP 0.008f // 4 s of sound
#define APART_BELOW 0.25f    // Unrelated sounds stay within about 0.15 of 0,
#define LINKED_ABOVE 0.4f    // and even microphones far apart in one hall pass 0.5.
#define FAINT_SHARE 0.02f // A channel whose envelope moves less than this share of the other's has no sound.

enum { BANDS = TWIDDLE_NOISE_BANDS };

void twiddle_link_run(TwiddleLink* link, const TwiddleTracker* tracker) {
  float changes[TWIDDLE_DENOISE_CHANNELS][BANDS];
  float sound = 0.0f;
  for (size_t c = 0; c < TWIDDLE_DENOISE_CHANNELS; ++c) {
    const TwiddleTrackedNoise* noise = twiddle_tracker_noise(tracker, c);
    for (size_t b = 0; b < BANDS; ++b) {
      const float envelope =
          noise->is_silent ? 0.0f : twiddle_greater(noise->bands.excess[b] - NOISE_REACH, 0.0f);
      changes[c][b] = envelope - link->means[c][b];
      link->means[c][b] += MEAN_STEP * changes[c][b];
      sound += envelope;
    }
  }
  if (sound < LEAST_SOUND) {
    return;
  }
  float covariance = 0.0f;
  float most = 0.0f; // What the covariance would be if they were one sound
  for (size_t b = 0; b < BANDS; ++b) {
    for (size_t c = 0; c < TWIDDLE_DENOISE_CHANNELS; ++c) {
      link->variances[c][b] += EVIDENCE_STEP * (changes[c][b] * changes[c][b] - link->variances[c][b]);
    }
    covariance += changes[0][b] * changes[1][b];
    most += sqrtf(link->variances[0][b] * link->variances[1][b]) +
            FAINT_SHARE * FAINT_SHARE * (link->variances[0][b] + link->variances[1][b]);
  }
  link->covariance += EVIDENCE_STEP * (covariance - link->covariance);
  link->is_apart = link->covariance < (link->is_apart ? LINKED_ABOVE : APART_BELOW) * most;
}
