// Freeze's work on bins. Arrays are padded to whole vectors. All of it is real-time safe.

#ifndef TWIDDLE_FREEZE_KERNEL_H
#define TWIDDLE_FREEZE_KERNEL_H

#include "dsp/effects/freeze/sound.h"
#include "dsp/simd/isa.h"

enum {
  TWIDDLE_LOBE_BINS = 16, ///< A partial is drawn into so many bins
  TWIDDLE_SIDE_BINS = 32, ///< A peak is compared with so many bins on each side
};

#define TWIDDLE_RANDOM_STEP 0x9E3779B9U

/// Turns a counter into random bits, in place. It works on a uint32_t, and on a vector of them.
#define TWIDDLE_SCRAMBLE(bits)                                                                               \
  ((bits) = ((bits) ^ (bits) >> 16U) * 0x85EBCA6BU, (bits) = ((bits) ^ (bits) >> 13U) * 0xC2B2AE35U,         \
   (bits) ^= (bits) >> 16U)

/// Any seed works.
static inline uint32_t twiddle_next_random(uint32_t* state) {
  uint32_t bits = *state += TWIDDLE_RANDOM_STEP;
  TWIDDLE_SCRAMBLE(bits);
  return bits;
}

/// The partials of a sound, as they look in frames of one size.
typedef struct {
  _Alignas(64) float shapes[TWIDDLE_SOUND_PARTIALS][TWIDDLE_LOBE_BINS];
  uint32_t steps[TWIDDLE_SOUND_PARTIALS];
  uint32_t phases[TWIDDLE_SOUND_PARTIALS];
  float cosines[TWIDDLE_SOUND_PARTIALS];
  float sines[TWIDDLE_SOUND_PARTIALS];
  int32_t first[TWIDDLE_SOUND_PARTIALS]; ///< The bin where the shape begins, which may be below 0
} TwiddleLobes;

typedef struct {
  float* re;
  float* im;
} TwiddleBins;

typedef struct {
  /// power += |bins|^2
  void (*add_power)(float* power, TwiddleBins bins, size_t count);

  /// Finds the next local maximum from `bin` on that stands well above many bins on both sides, or
  /// returns `end` or more. It reads TWIDDLE_SIDE_BINS and a vector beyond both.
  size_t (*next_peak)(const float* power, size_t bin, size_t end);

  /// Moves each phase at random, by at most `reach` turns either way. That is below 1/2.
  void (*wander)(TwiddleLobes* lobes, size_t count, uint32_t seed, float reach);

  /// Works out the cosines and sines of the phases at `time`, times `gain`.
  void (*turn)(TwiddleLobes* lobes, size_t count, uint32_t time, float gain);

  /// Adds one channel of the partials. `out` has TWIDDLE_LOBE_BINS to spare at both ends.
  void (*add_partials)(TwiddleBins out, const TwiddleLobes* lobes, const TwiddleSound* sound, size_t channel);

  /// out += gain * shape * noise, where the noise has a power of 1 and follows from `seed`. A shape with no
  /// `im` is real.
  void (*add_noise)(TwiddleBins out, TwiddleBins shape, uint32_t seed, float gain, size_t count);

  /// live = gain * live + held, and clears `held`.
  void (*blend)(float* live, float gain, float* held, size_t count);
} TwiddleFreezeKernel;

TWIDDLE_DECLARE_KERNELS(TwiddleFreezeKernel, twiddle_freeze_kernel);

#endif
