// What a profile shares with its views.

#ifndef TWIDDLE_EFFECTS_DENOISE_PROFILE_INTERNAL_H
#define TWIDDLE_EFFECTS_DENOISE_PROFILE_INTERNAL_H

#include "dsp/effects/denoise/profile.h"

/// Frames, about 45 minutes. From here on the mean is a running one: a smaller weight drowns in the rounding
/// of a float, and a plain mean is 2 dB low after 16 days.
enum { TWIDDLE_PROFILE_LONGEST_MEAN = 1 << 16 };

struct TwiddleProfile {
  TwiddleStft* stft;
  double rate;
  size_t channels;
  size_t size;
  size_t bins;
  float* density;
  size_t heard;    ///< Samples since the measurement began or resumed
  size_t measured; ///< Frames in the mean
  bool is_held;
  unsigned edition;
};

#endif
