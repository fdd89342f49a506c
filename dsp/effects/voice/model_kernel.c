#include "dsp/effects/voice/model_kernel.h"

#include "dsp/network/activations.h"

enum { BANDS = TWIDDLE_BANDS, HIDDEN = TWIDDLE_VOICE_HIDDEN };

static float run(const TwiddleVoiceModel* model, TwiddleVoiceMemory* memory, bool live, float* bands) {
  const TwiddleLayersKernel* layers = &TWIDDLE_KERNEL(twiddle_layers_kernel);
  _Alignas(64) float features[2 * BANDS];
  _Alignas(64) float x[HIDDEN];
  _Alignas(64) float y[3 * BANDS];
  TWIDDLE_KERNEL(twiddle_features_kernel)
      .measure(&memory->features, bands, BANDS, features, features + BANDS);

  layers->dense(&model->input, features, x);
  for (size_t i = 0; i < HIDDEN; ++i) {
    const float sum = x[i] + model->mode.values[2 * i] + (float)live * model->mode.values[2 * i + 1];
    x[i] = sum > 0.0f ? sum : 0.0f;
  }
  for (size_t layer = 0; layer < TWIDDLE_VOICE_GRUS; ++layer) {
    layers->gru(&model->grus[layer], x, memory->hidden[layer]);
    for (size_t i = 0; i < HIDDEN; ++i) {
      x[i] += memory->hidden[layer][i];
    }
  }
  layers->dense(&model->mixer, x, y);
  for (size_t i = 0; i < HIDDEN; i += VEC_LANES) {
    vec_store(x + i, vec_load(x + i) + vec_relu(vec_load(y + i)));
  }

  layers->dense(&model->output, x, y);
  for (size_t b = 0; b < BANDS; b += VEC_LANES) {
    const Vec by_level = vec_fma(vec_load(y + BANDS + b), vec_load(features + b), vec_load(y + b));
    vec_store(bands + b,
              vec_sigmoid(vec_fma(vec_load(y + 2 * BANDS + b), vec_load(features + BANDS + b), by_level)));
  }
  layers->dense(&model->speech, x, y);
  return vec_greatest(vec_sigmoid(vec_set(y[0])));
}

const TwiddleVoiceKernel TWIDDLE_KERNEL(twiddle_voice_kernel) = {run};
