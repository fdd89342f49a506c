// Sorts the pauses of one channel into takes, stretches of a recording that share one noise, in memory that
// does not grow. Between two takes, the splice is put where the bands' powers make it likeliest.

#ifndef TWIDDLE_EFFECTS_DENOISE_TAKES_H
#define TWIDDLE_EFFECTS_DENOISE_TAKES_H

#include "dsp/effects/denoise/tracker_kernel.h"

enum { TWIDDLE_MAX_TAKES = 48 };

typedef struct {
  int64_t start; ///< In the tracker's frames
  float count;   ///< Of the spectra in its means
  float bands[TWIDDLE_NOISE_BANDS];
  float* density;
} TwiddleTake;

typedef struct TwiddleTakes TwiddleTakes;

/// For spectra of so many bins. Returns NULL on failure. Release it with free().
TwiddleTakes* twiddle_takes_new(size_t bins);

/// Takes the band powers of each of the tracker's frames.
void twiddle_takes_hear(TwiddleTakes* takes, const float* bands);

/// Takes a spectrum of noise alone that ends with the last frame.
void twiddle_takes_add_pause(TwiddleTakes* takes, const float* density);

void twiddle_takes_finish(TwiddleTakes* takes);

/// In order of time. The first starts at 0.
const TwiddleTake* twiddle_takes_get(const TwiddleTakes* takes, size_t* count);

#endif
