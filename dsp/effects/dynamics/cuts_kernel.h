// From band powers to gains. Each function works on the first `count` bands, and is real-time safe.

#ifndef TWIDDLE_DYNAMICS_CUTS_KERNEL_H
#define TWIDDLE_DYNAMICS_CUTS_KERNEL_H

#include "dsp/effects/dynamics/bands.h"
#include "dsp/simd/isa.h"

/// A power averaged over time.
typedef struct {
  TwiddleBandRow mean;
  TwiddleBandRow squares; ///< The sum of the squared terms of `mean`: large when few frames make it up
} TwiddleBandLevel;

/// Two views of the same powers. In a mean of squares the peaks prevail, in one of decibels the gaps.
typedef struct {
  TwiddleBandRow squared;
  TwiddleBandRow decibels;
} TwiddleBandShape;

/// Decibels by which a band may stand above its neighbours and be no resonance.
typedef struct {
  TwiddleBandRow chance; ///< For a single frame of noise
  TwiddleBandRow note;   ///< At most, for a partial among others
} TwiddleMargins;

/// How an excess in decibels becomes a gain.
typedef struct {
  TwiddleBandRow range; ///< 1 between the low and the high limit, 0 far outside
  TwiddleBandRow slope; ///< Decibels of cut for each of excess
  float max_cut;
  float attack; ///< The share of the way that a cut grows in a frame
  float release;
} TwiddleCutLaw;

typedef struct {
  /// Moves both rows towards their mean, all the way if `share` is 1.
  void (*link)(size_t count, float share, TwiddleBandRow* left, TwiddleBandRow* right);

  /// Moves each level by its `pace` towards `power`.
  void (*average)(size_t count, const TwiddleBandRow* pace, const TwiddleBandRow* power,
                  TwiddleBandLevel* level);

  void (*describe)(size_t count, const TwiddleBandRow* power, TwiddleBandShape* shape);

  /// Tame: how far each level stands above its neighbours, `around`, beyond the margins.
  void (*find_resonance)(size_t count, const TwiddleBandLevel* level, const TwiddleBandShape* around,
                         const TwiddleMargins* margins, TwiddleBandRow* excess);

  /// Unmask: how far `main` is in the way of `side`.
  void (*find_masking)(size_t count, const TwiddleBandRow* main, const TwiddleBandRow* side,
                       TwiddleBandRow* excess);

  /// Moves `cut`, in decibels, one frame on.
  void (*follow)(size_t count, const TwiddleCutLaw* law, const TwiddleBandRow* excess, TwiddleBandRow* cut);

  /// With `listen` at 1, `gain` passes what the cut removes.
  void (*find_gain)(size_t count, const TwiddleBandRow* cut, float listen, TwiddleBandRow* gain);
} TwiddleCutsKernel;

TWIDDLE_DECLARE_KERNELS(TwiddleCutsKernel, twiddle_cuts_kernel);

#endif
