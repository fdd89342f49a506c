// What a model is told of each band: its power over the running level, and over its own recent minimum
// (minimum statistics, after R. Martin, 2001). No gain changes either, and the minimum forgets within five
// spans. tools/sound/features.py has the same for training.

#ifndef TWIDDLE_NETWORK_FEATURES_KERNEL_H
#define TWIDDLE_NETWORK_FEATURES_KERNEL_H

#include "dsp/network/bands.h"
#include "dsp/simd/isa.h"

/// A frame whose bands add up to less, -190 dBFS, is digital silence: a model skips it as missing data.
#define TWIDDLE_SILENT_POWER 1e-19f

enum { TWIDDLE_FEATURES_SPANS = 4 };

/// All zeros is the state before the first frame.
typedef struct {
  float smooth[TWIDDLE_BANDS];
  float span_minimum[TWIDDLE_BANDS]; ///< In log2, as are the others
  float minima[TWIDDLE_FEATURES_SPANS][TWIDDLE_BANDS];
  float level;
  unsigned age;      ///< In frames. It stops once all means are running ones.
  unsigned position; ///< In the ring of spans, in frames
} TwiddleFeatures;

typedef struct {
  /// Takes the powers of `count` bands, a multiple of 16, and turns them into their log2.
  void (*measure)(TwiddleFeatures* state, float* powers, size_t count, float* over_level, float* over_floor);
} TwiddleFeaturesKernel;

TWIDDLE_DECLARE_KERNELS(TwiddleFeaturesKernel, twiddle_features_kernel);

/// The step of a running mean that starts as a plain one.
static inline float twiddle_features_step(const TwiddleFeatures* state, float least) {
  const float step = 1.0f / (float)state->age;
  return step > least ? step : least;
}

#endif
