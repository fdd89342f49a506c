// The taps of an impulse response, for each way from an input to an output.

#ifndef TWIDDLE_EFFECTS_CONVOLVE_TAPS_H
#define TWIDDLE_EFFECTS_CONVOLVE_TAPS_H

#include <math.h>
#include <stddef.h>

enum { TWIDDLE_CONVOLVE_CHANNELS = 2 };

typedef struct {
  double rate;
  size_t channels; ///< Inputs, and as many outputs: 1 or 2
  size_t length;
  const float* paths[TWIDDLE_CONVOLVE_CHANNELS * TWIDDLE_CONVOLVE_CHANNELS]; ///< As for a convolver
} TwiddleTaps;

/// The highest of all paths at one tap.
static inline float twiddle_taps_height(const TwiddleTaps* taps, size_t n) {
  float highest = 0.0f;
  for (size_t p = 0; p < taps->channels * taps->channels; ++p) {
    const float tap = taps->paths[p] ? fabsf(taps->paths[p][n]) : 0.0f;
    highest = tap > highest ? tap : highest;
  }
  return highest;
}

/// The first tap from `start` on that is higher than `height`, or else `end`.
static inline size_t twiddle_taps_first_above(const TwiddleTaps* taps, size_t start, size_t end,
                                              double height) {
  while (start < end && twiddle_taps_height(taps, start) <= height) {
    ++start;
  }
  return start;
}

#endif
