#include "dsp/effects/voice/model_kernel.h"

TWIDDLE_EMBED(voice_weights, "dsp/effects/voice/weights.bin");

enum { HIDDEN = TWIDDLE_VOICE_HIDDEN };

bool twiddle_voice_model_read(TwiddleVoiceModel* model) {
  const unsigned char* cursor = voice_weights;
  model->input = twiddle_dense_read(&cursor, 2 * TWIDDLE_BANDS, HIDDEN);
  model->mode = twiddle_pointwise_read(&cursor, 1, HIDDEN);
  for (size_t i = 0; i < TWIDDLE_VOICE_GRUS; ++i) {
    model->grus[i] = twiddle_gru_read(&cursor, HIDDEN, HIDDEN);
  }
  model->mixer = twiddle_dense_read(&cursor, HIDDEN, HIDDEN);
  model->output = twiddle_dense_read(&cursor, HIDDEN, 3 * TWIDDLE_BANDS);
  model->speech = twiddle_dense_read(&cursor, HIDDEN, 1);
  return cursor == voice_weights_end;
}
