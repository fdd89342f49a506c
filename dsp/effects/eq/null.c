#include "dsp/effects/eq/null.h"

#include <math.h>

/// Keeps the equations solvable at 0 Hz, where there is no sine.
static const double slack = 1e-6;

static TwiddleEqTone tone_at(const TwiddleEqNull* null, double time) {
  const double turns = null->frequency * time;
  return (TwiddleEqTone){(float)(turns - floor(turns)), (float)null->frequency};
}

void twiddle_eq_null_measure(TwiddleEqNull* null, double time, const float* window, const float* taps,
                             size_t count) {
  null->kernel->correlate(tone_at(null, time), window, taps, count, null->sums);
}

void twiddle_eq_null_cancel(const TwiddleEqNull* null, double time, const float* window, float* taps,
                            size_t count) {
  const double* const sums = null->sums;
  const double both = sums[TWIDDLE_EQ_COSINE_SINE];
  const double cosines = sums[TWIDDLE_EQ_COSINE_COSINE];
  const double sines = sums[TWIDDLE_EQ_SINE_SINE] + slack * cosines;
  const double scale = -1.0 / (cosines * sines - both * both);
  const double cosine = (sines * sums[TWIDDLE_EQ_TAP_COSINE] - both * sums[TWIDDLE_EQ_TAP_SINE]) * scale;
  const double sine = (cosines * sums[TWIDDLE_EQ_TAP_SINE] - both * sums[TWIDDLE_EQ_TAP_COSINE]) * scale;
  null->kernel->add_tone(tone_at(null, time), (float)cosine, (float)sine, window, taps, count);
}
