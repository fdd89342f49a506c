// Denoise's loops over bins, once for each instruction set. Arrays of bins are padded to whole vectors.

#ifndef TWIDDLE_EFFECTS_DENOISE_KERNEL_H
#define TWIDDLE_EFFECTS_DENOISE_KERNEL_H

#include "dsp/simd/array_kernel.h"

#include <stddef.h>

#define TWIDDLE_LOG2_PER_DB 0.33219281f // Of a power
#define TWIDDLE_DENOISE_LOWS_HZ 300.0f
#define TWIDDLE_DENOISE_HIGHS_HZ 3000.0f

/// How a band's shape follows a frame.
typedef struct {
  float scale; ///< One over the band's level
  float flat;  ///< The shape of noise that has none
  float youth; ///< From 1 while the shape is a guess, down to 0
  float step;
  float tone_step;
} TwiddleShapeStep;

/// What the cepstrum expects of each bin, until its next estimate.
typedef struct {
  float* share;         ///< Of its power that is sound
  float* log;           ///< The part of log2 of the signal over the noise that no frame changes
  float frame_weight;   ///< How much a frame's own power counts
  float certain_weight; ///< And how much more, where it is far above the noise
} TwiddlePrior;

/// Each bin's floor is 2^(middle + low + high), where the last two fade out in soft shelves.
typedef struct {
  float bin_width; ///< Hz
  float middle;
  float low;
  float high;
} TwiddleFloor;

typedef struct {
  const TwiddleArrayKernel* arrays;

  /// Writes the power, and returns the highest.
  float (*power)(const float* re, const float* im, float* power, size_t bins);

  /// Fills each band's bins with its value, and up to a vector beyond the last.
  void (*spread)(const float* values, const size_t* edges, size_t bands, float* bins);

  /// Moves the `count` bins of one band. It reads up to a vector beyond them, on both sides of `shape`.
  void (*follow_shape)(const TwiddleShapeStep* step, const float* power, const float* gain, float* shape,
                       float* scratch, size_t count);

  /// Copies the noise, with each tone wider from the bin `first` on. It reads 8 bins beyond both ends.
  void (*widen_tones)(const float* plain, size_t first, float* noise, size_t bins);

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

  /// Writes by how much each gain lifts its bin above the floor.
  void (*above_floor)(const float* gain, const float* floor, float* out, size_t bins);

  /// Leaves the floor's share of the spectrum plus `scale` times that, or with `listen` at 1 the remainder.
  void (*apply)(const float* gain, float scale, const float* floor, float listen, float* re, float* im,
                size_t bins);

  // These take any count, and touch nothing beyond it.
  void (*fade)(float* samples, float from, float to, size_t count);
  float (*dot)(const float* a, const float* b, size_t count);
} TwiddleDenoiseKernel;

TWIDDLE_DECLARE_KERNELS(TwiddleDenoiseKernel, twiddle_denoise_kernel);

static inline const TwiddleDenoiseKernel* twiddle_denoise_pick_kernel(void) {
  const TwiddleIsa isa = twiddle_isa_choose();
  return TWIDDLE_PICK_KERNEL(twiddle_denoise_kernel, isa);
}

#endif
