// Denoise's loops over bins, once for each instruction set. Arrays of bins are padded to whole vectors.

#ifndef TWIDDLE_EFFECTS_DENOISE_KERNEL_H
#define TWIDDLE_EFFECTS_DENOISE_KERNEL_H

#include "dsp/simd/isa.h"

#include <stddef.h>

#define TWIDDLE_LEAST_POWER 1e-24f      // Keeps ratios finite
#define TWIDDLE_LOG2_PER_DB 0.33219281f // Of a power

typedef struct {
  float* noise;
  float* recent;    ///< The power over the noise, averaged over the last frames
  float* occupancy; ///< The share of the last second in which the bin held sound
  float* block_sum; ///< The power, summed since the block began
  float* freedom;   ///< The share of the usual pace at which the noise may move
  float noise_step;
  float recent_step;
  float occupancy_step;
  float pace;
} TwiddleTrackerBins;

/// What the cepstrum expects of each bin, until its next estimate.
typedef struct {
  float* share;         ///< Of its power that is sound
  float* log;           ///< The part of log2 of the signal over the noise that no frame changes
  float frame_weight;   ///< How much a frame's own power counts
  float certain_weight; ///< And how much more, where it is far above the noise
} TwiddlePrior;

/// Each bin's floor is 2^(middle + low * low_shape + high * high_shape).
typedef struct {
  const float* low_shape;
  const float* high_shape;
  float middle;
  float low;
  float high;
} TwiddleFloor;

typedef struct {
  /// Writes the power, and returns the highest.
  float (*power)(const float* re, const float* im, float* power, size_t bins);

  void (*track)(const TwiddleTrackerBins* state, const float* power, const float* gain, float* scratch,
                size_t bins);

  /// Writes the power over the noise, times `weights` and `scale`, plus `sum` unless that is NULL.
  void (*add_ratio)(const float* power, const float* noise, const float* weights, float scale,
                    const float* sum, float* ratio, size_t bins);

  /// The signal over the noise as this frame alone tells it, as log2.
  void (*log_excess)(const float* ratio, float* log, size_t bins);

  /// Filters `count` values with an odd number of `taps`, and returns where the result is highest.
  size_t (*find_peak)(const float* values, size_t count, const float* taps, size_t tap_count, float* height);

  /// Moves `smoothed` towards `now` by `steps`, and the steps towards their resting values by `recovery`.
  void (*smooth)(const float* now, float* smoothed, float* steps, const float* resting, float recovery,
                 size_t count);

  /// Completes a prior whose `log` holds the cepstrum's estimate.
  void (*prepare_gain)(const TwiddlePrior* prior, size_t bins);

  /// Writes gains from 0 for noise to 1 for sound.
  void (*gain)(const TwiddlePrior* prior, const float* ratio, float* gain, size_t bins);

  /// Returns the noise power that the gains let through, and how many bins wide it is in effect.
  float (*passed_noise)(const float* gain, const float* noise, float* width, size_t bins);

  void (*floor)(const TwiddleFloor* shape, float* floor, size_t bins);

  /// Leaves in `part` the floor's share of it plus the rest of `kept`, or with `listen` at 1 the remainder.
  void (*blend)(float* part, const float* kept, const float* floor, float listen, size_t bins);

  /// The same, where what is kept is the spectrum times `gain` and `scale`.
  void (*apply)(const float* gain, float scale, const float* floor, float listen, float* re, float* im,
                size_t bins);

  // These take any count, and touch nothing beyond it.
  void (*multiply)(const float* a, const float* b, float* product, size_t count);
  void (*fade)(float* samples, float from, float to, size_t count);
  float (*dot)(const float* a, const float* b, size_t count);
} TwiddleDenoiseKernel;

TWIDDLE_DECLARE_KERNELS(TwiddleDenoiseKernel, twiddle_denoise_kernel);

static inline const TwiddleDenoiseKernel* twiddle_denoise_pick_kernel(void) {
  const TwiddleIsa isa = twiddle_isa_choose();
  return TWIDDLE_PICK_KERNEL(twiddle_denoise_kernel, isa);
}

#endif
