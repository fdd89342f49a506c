#include "dsp/effects/dynamics/onset.h"

#include <math.h>
#include <stdbool.h>

#define LOWEST_OCTAVE 6.6f   // 100 Hz
#define HIGHEST_OCTAVE 11.0f // 2 kHz. Cuts are lifted in full up to an octave below.
#define LEAST_RISE 8.0f      // A hit multiplies the power by more than noise ever does,
#define FULL_RISE 25.0f      // and by this much it lifts the cuts entirely
#define SILENCE 1e-12f

static float low_power(const TwiddleBands* bands, const TwiddleBandRow* power) {
  float sum = SILENCE;
  for (size_t b = 0; b < bands->count && bands->octave.at[b] < HIGHEST_OCTAVE; ++b) {
    sum += bands->octave.at[b] > LOWEST_OCTAVE ? power->at[b] : 0.0f;
  }
  return sum;
}

void twiddle_onset_lift(TwiddleOnset* onset, const TwiddleBands* bands, const TwiddleBandRow* power,
                        TwiddleBandRow* cut) {
  const float now = low_power(bands, power);
  const bool has_past = onset->frames == TWIDDLE_ONSET_FRAMES;
  const float rise = has_past ? now / fminf(onset->powers[0], onset->powers[1]) : 1.0f;
  const float strength = fminf(fmaxf((rise - LEAST_RISE) / (FULL_RISE - LEAST_RISE), 0.0f), 1.0f);
  // A hit stays in the window after the power has stopped rising.
  const float lift = fmaxf(strength, fmaxf(onset->strengths[0], onset->strengths[1]));
  *onset =
      (TwiddleOnset){{now, onset->powers[0]}, {strength, onset->strengths[0]}, onset->frames + !has_past};
  for (size_t b = 0; lift > 0.0f && b < bands->count && bands->octave.at[b] < HIGHEST_OCTAVE; ++b) {
    cut->at[b] *= 1.0f - lift * fminf(HIGHEST_OCTAVE - bands->octave.at[b], 1.0f);
  }
}
