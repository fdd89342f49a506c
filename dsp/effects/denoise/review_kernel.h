// The loops with which each block is reviewed, once for each instruction set.

#ifndef TWIDDLE_EFFECTS_DENOISE_REVIEW_KERNEL_H
#define TWIDDLE_EFFECTS_DENOISE_REVIEW_KERNEL_H

#include "dsp/simd/isa.h"

#include <stddef.h>

/// The first guess beside a block. Its arrays are padded to whole vectors with zeros.
typedef struct {
  const float* guess;
  const float* block;
  const float* valleys;
  size_t bins;
} TwiddleEvidence;

/// Sums of the guess's amplitudes.
typedef struct {
  float all;
  float faded;
  float gone;    ///< Notes that have faded beyond doubt
  float covered; ///< By louder sound
} TwiddleFading;

typedef struct {
  // These take bins that are padded to whole vectors.

  /// A tone that never fades is hum, whatever louder sound passes over it. `ages` count blocks.
  void (*adopt_tones)(const float* block, float* levels, float* ages, float* noise, size_t bins);

  /// From the bin `first` up, by the valleys of the guess.
  TwiddleFading (*weigh_fading)(const TwiddleEvidence* evidence, size_t first);

  /// Lowers `noise` to `clear` where a peak of the guess has faded.
  void (*strike_notes)(const TwiddleEvidence* evidence, const float* clear, float* noise);

  /// Lowers `noise` to the valleys of the block, except where the block is as it was guessed, like hum.
  void (*keep_to_valleys)(const TwiddleEvidence* evidence, float* noise);

  /// Takes any count, and may read up to a vector beyond it.
  float (*sum_of_logs)(const float* values, size_t count);

  /// For each value, the lowest of it and the `reach` that follow. It touches nothing beyond `count`.
  void (*lowest_ahead)(const float* values, size_t reach, float* lowest, size_t count);
} TwiddleReviewKernel;

TWIDDLE_DECLARE_KERNELS(TwiddleReviewKernel, twiddle_review_kernel);

static inline const TwiddleReviewKernel* twiddle_review_pick_kernel(void) {
  const TwiddleIsa isa = twiddle_isa_choose();
  return TWIDDLE_PICK_KERNEL(twiddle_review_kernel, isa);
}

#endif
