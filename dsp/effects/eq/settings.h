// What the EQ's bands are set to.

#ifndef TWIDDLE_EFFECTS_EQ_SETTINGS_H
#define TWIDDLE_EFFECTS_EQ_SETTINGS_H

#include "dsp/effects/eq_curve.h"

/// Nominal lengths are powers of two, in taps at 44.1 or 48 kHz.
enum { TWIDDLE_EQ_SHORTEST = 1024, TWIDDLE_EQ_LONGEST = 32768 };

typedef struct {
  TwiddleEqBand bands[TWIDDLE_EQ_BANDS]; ///< Those for left or right act before those for mid or side
  size_t length;                         ///< Nominal
  bool minimum_phase;
} TwiddleEqSettings;

/// A band that does nothing.
#define TWIDDLE_EQ_NO_BAND ((TwiddleEqBand){.type = TWIDDLE_EQ_BELL, .frequency = 1000.0f, .q = 1.0f})

/// Stereo has up to four filters: left or right, each followed by mid or side. Whether a band is in one.
static inline bool twiddle_eq_band_is_in(const TwiddleEqBand* band, bool is_right, bool is_side) {
  return band->channel == TWIDDLE_EQ_BOTH ||
         band->channel == (is_right ? TWIDDLE_EQ_RIGHT : TWIDDLE_EQ_LEFT) ||
         band->channel == (is_side ? TWIDDLE_EQ_SIDE : TWIDDLE_EQ_MID);
}

#endif
