// Gives a steady tone's leakage the gain of the tone, as a phase vocoder locks the phases around a peak.
//
// A gain that changes across the bins of one sine bends its window, so that the frames no longer add up to a
// constant, and sidebands appear at the frame rate. For bands_kernel.c alone.

#ifndef TWIDDLE_DYNAMICS_LEAKAGE_H
#define TWIDDLE_DYNAMICS_LEAKAGE_H

#include "dsp/effects/dynamics/bands_kernel.h"
#include "dsp/simd/vec.h"

#include <math.h>

// Three bins from its peak a sine has 30 dB less power or better, under the Hann window. Where there is much
// more, the sound around it hides any sideband.
#define PURE_SHARE 0.002f
#define IMPURE_SHARE 0.01f

// A bin is locked if it has at most so many times the power that can leak there, and left alone from the
// next.
#define OWN_EXCESS 2.0f
#define FOREIGN_EXCESS 8.0f

#define TAPER_BINS 7.0f // The lock fades out over the last of the reach, as a step would make sidebands too
#define FLAT_GAIN 1e-5f // Gains that differ by less need no lock
#define FAINTEST_PEAK 1e-20f

enum { MAIN_LOBE_REACH = 2, FIRST_SIDELOBE = 3, SIDEBAND_BINS = 4 /* The frame rate */ };

/// The gain that the tone would have had without the lock, so that it stays as loud.
static inline float gain_of_tone(const float* power, const float* gain) {
  float sum = 0.0f;
  float weights = 0.0f;
  for (int k = -MAIN_LOBE_REACH; k <= MAIN_LOBE_REACH; ++k) {
    sum += power[k] * gain[k];
    weights += power[k];
  }
  return sum / weights;
}

static inline bool is_flat_around(const float* gain) {
  float change = 0.0f;
  for (int k = -2 * SIDEBAND_BINS; k <= 2 * SIDEBAND_BINS; k += SIDEBAND_BINS) {
    change += fabsf(gain[k] - *gain);
  }
  return change < FLAT_GAIN;
}

/// Both arrays point at the peak.
static inline void lock_tone(const float* power, float* gain) {
  const float impurity = fmaxf(power[-FIRST_SIDELOBE], power[FIRST_SIDELOBE]) / *power;
  const float purity = fminf((IMPURE_SHARE - impurity) / (IMPURE_SHARE - PURE_SHARE), 1.0f);
  const float locked = gain_of_tone(power, gain);
  const Vec zero = vec_set(0.0f);
  const Vec one = vec_set(1.0f);
  for (int k = -TWIDDLE_LEAKAGE_REACH; k < TWIDDLE_LEAKAGE_REACH; k += VEC_LANES) {
    // Leakage falls as 1 / (x^3 - x), and is greatest from a tone half a bin off, where that is 1 / 0.375.
    const Vec distance = vec_abs(vec_lane_numbers() + (float)k);
    const Vec x = distance - 0.5f;
    const Vec fall = (x * x * x - x) * (1.0f / 0.375f);
    const Vec excess = vec_load(power + k) * (1.0f / *power) * fall * fall;
    const Vec own = vec_clamp((FOREIGN_EXCESS - excess) * (1.0f / (FOREIGN_EXCESS - OWN_EXCESS)), zero, one);
    const Vec near = vec_min(((float)TWIDDLE_LEAKAGE_REACH - distance) * (1.0f / TAPER_BINS), one);
    const Vec before = vec_load(gain + k);
    vec_store(gain + k, vec_fma(own * near * near * (3.0f - 2.0f * near) * purity, locked - before, before));
  }
}

/// Each array has TWIDDLE_LEAKAGE_REACH values before it, and as many after its padding.
static inline void lock_leakage(const float* power, float* gain, size_t bins) {
  const Vec zero = vec_set(0.0f);
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    const float* at = power + k;
    const Vec here = vec_load(at);
    const Vec sides = vec_max(vec_load(at - FIRST_SIDELOBE), vec_load(at + FIRST_SIDELOBE));
    Vec found = vec_select(vec_less(sides + FAINTEST_PEAK, here * IMPURE_SHARE), here, zero);
    found = vec_select(vec_less(found, vec_load(at + 1)), zero, found);
    found = vec_select(vec_greater(found, vec_load(at - 1)), found, zero);
    if (!vec_any(vec_greater(found, zero))) {
      continue;
    }
    float peaks[VEC_LANES];
    vec_store(peaks, found);
    for (size_t lane = 0; lane < VEC_LANES; ++lane) {
      // Lower still, a tone beats with its mirror image.
      if (peaks[lane] > 0.0f && k + lane >= FIRST_SIDELOBE && !is_flat_around(gain + k + lane)) {
        lock_tone(at + lane, gain + k + lane);
      }
    }
  }
}

#endif
