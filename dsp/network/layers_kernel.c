#include "dsp/network/layers_kernel.h"

#include "dsp/network/activations.h"
#include "dsp/simd/vec_dot.h"

#define LEAST_PEAK 1e-20f

enum { BLOCK = TWIDDLE_DENSE_BLOCK, BANDS = TWIDDLE_POINTWISE_BANDS };

/// Returns the value of one step.
static float quantise(const float* restrict in, size_t count, int16_t* restrict out) {
  Vec peaks = vec_set(LEAST_PEAK);
  for (size_t i = 0; i < count; i += VEC_LANES) {
    peaks = vec_max(vec_abs(vec_load(in + i)), peaks);
  }
  const float step = vec_greatest(peaks) / INT16_MAX;
  const float scale = 1.0f / step;
  for (size_t i = 0; i < count; ++i) {
    out[i] = (int16_t)(int32_t)(in[i] * scale);
  }
  return step;
}

static void dense(const TwiddleDense* layer, const float* in, float* out) {
  int16_t inputs[TWIDDLE_DENSE_MAX_INPUTS];
  const size_t count = layer->inputs;
  const float step = quantise(in, count, inputs);
  const int8_t* weights = layer->weights;
  for (size_t first = 0; first < layer->outputs; first += BLOCK) {
    VecInt sums[BLOCK / VEC_LANES] = {0};
    for (size_t i = 0; i < count; i += 2, weights += 2 * BLOCK) {
      UNROLLED for (size_t v = 0; v < BLOCK / VEC_LANES; ++v) {
        sums[v] += vec_dot_pairs(weights + 2 * v * VEC_LANES, inputs + i);
      }
    }
    UNROLLED for (size_t v = 0; v < BLOCK / VEC_LANES; ++v) {
      const size_t o = first + v * VEC_LANES;
      vec_store(out + o, vec_fma(vec_from_int(sums[v]), step * vec_load(layer->scales + o),
                                 vec_load(layer->biases + o)));
    }
  }
}

static void gru(const TwiddleGru* layer, const float* in, float* state) {
  _Alignas(64) float driven[3 * TWIDDLE_GRU_MAX_SIZE];
  _Alignas(64) float recurrent[3 * TWIDDLE_GRU_MAX_SIZE];
  const size_t size = layer->recurrence.inputs;
  dense(&layer->drive, in, driven);
  dense(&layer->recurrence, state, recurrent);
  for (size_t i = 0; i < 2 * size; i += VEC_LANES) {
    vec_store(driven + i, vec_sigmoid(vec_load(driven + i) + vec_load(recurrent + i)));
  }
  for (size_t i = 0; i < size; i += VEC_LANES) {
    const Vec candidate =
        vec_fma(vec_load(driven + i), vec_load(recurrent + 2 * size + i), vec_load(driven + 2 * size + i));
    vec_store(state + i, vec_approach(vec_load(state + i), vec_tanh(candidate), vec_load(driven + size + i)));
  }
}

static void pointwise(const TwiddlePointwise* layer, const float* in, float* out) {
  const float* value = layer->values;
  for (size_t o = 0; o < layer->outputs; ++o, value += layer->inputs + 1) {
    Vec sums[BANDS / VEC_LANES];
    UNROLLED for (size_t v = 0; v < BANDS / VEC_LANES; ++v) {
      sums[v] = vec_set(value[0]);
    }
    for (size_t i = 0; i < layer->inputs; ++i) {
      UNROLLED for (size_t v = 0; v < BANDS / VEC_LANES; ++v) {
        sums[v] = vec_fma(vec_set(value[1 + i]), vec_load(in + i * BANDS + v * VEC_LANES), sums[v]);
      }
    }
    UNROLLED for (size_t v = 0; v < BANDS / VEC_LANES; ++v) {
      vec_store(out + o * BANDS + v * VEC_LANES, sums[v]);
    }
  }
}

const TwiddleLayersKernel TWIDDLE_KERNEL(twiddle_layers_kernel) = {dense, gru, pointwise};
