// The functions between layers, for *_kernel.c files.

#ifndef TWIDDLE_NETWORK_ACTIVATIONS_H
#define TWIDDLE_NETWORK_ACTIVATIONS_H

#include "dsp/simd/vec_math.h"

VEC_INLINE Vec vec_relu(Vec x) {
  return vec_max(x, vec_set(0.0f));
}

VEC_INLINE Vec vec_sigmoid(Vec x) {
  return 1.0f / (1.0f + vec_exp2(x * -1.44269504f));
}

VEC_INLINE Vec vec_tanh(Vec x) {
  return 2.0f * vec_sigmoid(x + x) - 1.0f;
}

/// The share `step` of the way from `from` to `to`.
VEC_INLINE Vec vec_approach(Vec from, Vec to, Vec step) {
  return vec_fma(step, to - from, from);
}

#endif
