// Bins pooled into bands a fraction of an octave wide, or one bin where that is wider.
//
// A row holds one value for each band. It is padded to whole vectors, and has TWIDDLE_BANDS_REACH zeros on
// either side, so that kernels can read the neighbours of any band.

#ifndef TWIDDLE_DYNAMICS_BANDS_H
#define TWIDDLE_DYNAMICS_BANDS_H

#include <twiddle/stft.h>

#include <stdint.h>

enum {
  TWIDDLE_BANDS_PER_OCTAVE = 16,
  TWIDDLE_BANDS_MAX = 224,  ///< Enough for frames of 2^17 samples
  TWIDDLE_BANDS_REACH = 32, ///< The farthest neighbour
};

typedef struct {
  _Alignas(64) float before[TWIDDLE_BANDS_REACH];
  float at[TWIDDLE_BANDS_MAX];
  float after[TWIDDLE_BANDS_REACH];
} TwiddleBandRow;

typedef struct {
  TwiddleBandRow octave;                ///< log2 of the centre in hertz
  TwiddleBandRow width;                 ///< In octaves
  TwiddleBandRow hertz;                 ///< The bandwidth of the noise that it measures
  TwiddleBandRow scale;                 ///< From summed bins to power per octave, in which pink noise is flat
  TwiddleBandRow step;                  ///< One over the bins from this band's centre to the next
  uint32_t edge[TWIDDLE_BANDS_MAX + 1]; ///< The first bin
  uint32_t centre[TWIDDLE_BANDS_MAX + 1]; ///< The middle bin
  size_t count;
} TwiddleBands;

/// A weighted mean over the neighbours of each band.
typedef struct {
  _Alignas(64) float weights[(2 * TWIDDLE_BANDS_REACH + 1) * TWIDDLE_BANDS_MAX]; ///< In the kernel's order
  TwiddleBandRow scale; ///< One over the sum of the weights
  size_t reach;
} TwiddleBandMean;

/// `bands` starts as zeros.
void twiddle_bands_init(TwiddleBands* bands, const TwiddleFrame* layout, double rate);

/// Fills `to` with the values that `from` has at about the same frequencies.
TWIDDLE_REALTIME void twiddle_bands_carry(const TwiddleBands* from_bands, const TwiddleBandRow* from,
                                          const TwiddleBands* to_bands, TwiddleBandRow* to);

/// Draws a row as a display curve, in straight lines between the bands.
TWIDDLE_REALTIME void twiddle_bands_draw(const TwiddleBands* bands, const TwiddleBandRow* row, float* curve);

#endif
