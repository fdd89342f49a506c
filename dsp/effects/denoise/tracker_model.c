#include "dsp/effects/denoise/tracker_kernel.h"

TWIDDLE_EMBED(tracker_weights, "dsp/effects/denoise/weights.bin");

enum {
  BANDS = TWIDDLE_NOISE_BANDS,
  TRUNK = TWIDDLE_TRACKER_TRUNK,
  HIDDEN = TWIDDLE_TRACKER_HIDDEN,
  HEAD = TWIDDLE_TRACKER_HEAD
};

bool twiddle_tracker_model_read(TwiddleTrackerModel* model) {
  const unsigned char* cursor = tracker_weights;
  model->clues = twiddle_dense_read(&cursor, TWIDDLE_TRACKER_CLUES * BANDS, TRUNK);
  model->feedback = twiddle_dense_read(&cursor, 2 * BANDS, TRUNK);
  model->gru = twiddle_gru_read(&cursor, TRUNK, HIDDEN);
  model->context = twiddle_dense_read(&cursor, HIDDEN, HEAD + TWIDDLE_TRACKER_CONTEXT * BANDS);
  model->band_input = twiddle_pointwise_read(&cursor, TWIDDLE_TRACKER_BAND_INPUTS, HEAD);
  model->band_output = twiddle_pointwise_read(&cursor, HEAD, TWIDDLE_TRACKER_BAND_OUTPUTS);
  for (size_t b = 0; b < TWIDDLE_BANDS; ++b) {
    model->narrowness[b] = 1.0f / (float)(twiddle_bands_edge(b + 1) - twiddle_bands_edge(b));
  }
  return cursor == tracker_weights_end;
}
