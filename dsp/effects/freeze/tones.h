// Tells apart tones whose peaks overlap in a Hann window's spectrum. Reading each peak alone would put
// close low notes out of tune, or hold two as one. All of this is real-time safe.

#ifndef TWIDDLE_FREEZE_TONES_H
#define TWIDDLE_FREEZE_TONES_H

#include "dsp/effects/freeze/freeze_kernel.h"

#include <complex.h>

enum {
  TWIDDLE_TONES_BINS = 256, ///< Higher up, a whole bin is under 7 cents
  TWIDDLE_TONES_REACH = 8,  ///< Bins on each side that a tone leaks into
  TWIDDLE_TONES_KNOTS = 40, ///< Bounds the time that a capture takes
};

typedef struct {
  double complex bin;                            ///< The frequency. Its imaginary part is the decay.
  double complex weight[TWIDDLE_SOUND_CHANNELS]; ///< Of 1 / (x - x^3), at x bins from the tone
} TwiddleTone;

/// One peak, or two that touch, and the one or two tones that make them.
typedef struct {
  int low; ///< The bins of the peaks
  int high;
  size_t count; ///< 0 if steady tones do not explain the peaks
  double misfit;
  TwiddleTone tones[2];
} TwiddleKnot;

typedef struct {
  size_t count;
  size_t turns; ///< That the knots have had to be fitted
  TwiddleKnot knots[TWIDDLE_TONES_KNOTS];
  double complex rest[TWIDDLE_TONES_BINS + 2 * TWIDDLE_TONES_REACH][TWIDDLE_SOUND_CHANNELS];
} TwiddleTones;

/// Peaks come in rising order, below TWIDDLE_TONES_BINS. Those that find no room are left out.
void twiddle_tones_add_peak(TwiddleTones* tones, size_t peak);

/// Takes the bins of both channels, after the last peak.
void twiddle_tones_begin(TwiddleTones* tones, const TwiddleBins* bins);

/// Makes up to that many fits. Returns true once the knots are filled in.
bool twiddle_tones_resolve(TwiddleTones* tones, size_t fits);

/// The amplitude and phase at the middle of the window.
double complex twiddle_tone_amplitude(const TwiddleTone* tone, size_t channel);

#endif
