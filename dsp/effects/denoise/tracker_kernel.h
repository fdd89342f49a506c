// One step of the noise tracker's model, once for each instruction set. tools/sound/floor_model.py trains it.
//
// A GRU hears all bands: their level, their height over their own minimum and over the noise, and their
// texture. A small layer that the bands share, with a memory for each, then decides for each band.

#ifndef TWIDDLE_EFFECTS_DENOISE_TRACKER_KERNEL_H
#define TWIDDLE_EFFECTS_DENOISE_TRACKER_KERNEL_H

#include "dsp/network/features_kernel.h"
#include "dsp/network/layers_kernel.h"

enum {
  TWIDDLE_NOISE_BANDS = TWIDDLE_POINTWISE_BANDS,
  TWIDDLE_TRACKER_CLUES = 6,   ///< Measures of each band that do not depend on the estimate
  TWIDDLE_TRACKER_MEMORY = 4,  ///< Values that each band keeps
  TWIDDLE_TRACKER_CONTEXT = 3, ///< Values that each band gets from the GRU
  TWIDDLE_TRACKER_TRUNK = 64,
  TWIDDLE_TRACKER_HIDDEN = 96,
  TWIDDLE_TRACKER_HEAD = 24,
  TWIDDLE_TRACKER_BAND_INPUTS = TWIDDLE_TRACKER_CLUES + 5 + TWIDDLE_TRACKER_MEMORY + TWIDDLE_TRACKER_CONTEXT,
  TWIDDLE_TRACKER_BAND_OUTPUTS = 3 + 2 * TWIDDLE_TRACKER_MEMORY,
};

/// The first of bands.h's bands in each noise band, and the end of the last.
static const unsigned char twiddle_noise_band_edges[TWIDDLE_NOISE_BANDS + 1] = {
    0,  1,  3,  5,  7,  9,  11,  14,  17,  20,  24,  28,  33,  39,  46,  54, 64,
    69, 75, 81, 88, 92, 97, 102, 107, 111, 114, 117, 120, 122, 124, 126, 128};

typedef struct {
  TwiddleDense clues;
  TwiddleDense feedback;
  TwiddleGru gru;
  TwiddleDense context;
  TwiddlePointwise band_input;
  TwiddlePointwise band_output;
  float narrowness[TWIDDLE_BANDS]; ///< One over the bins in each of bands.h's bands
} TwiddleTrackerModel;

/// All zeros is the state before the first frame.
typedef struct {
  float log_noise[TWIDDLE_NOISE_BANDS];
  float seeded[TWIDDLE_NOISE_BANDS]; ///< 1 where `log_noise` was set from a profile before the first frame
  float memory[TWIDDLE_TRACKER_MEMORY][TWIDDLE_NOISE_BANDS];
  float hidden[TWIDDLE_TRACKER_HIDDEN];
  float quick[TWIDDLE_BANDS]; ///< Two running means of the fine spectrum's log2
  float slow[TWIDDLE_BANDS];
  float swing[TWIDDLE_NOISE_BANDS];
  TwiddleFeatures features;
} TwiddleTrackerState;

/// Powers are in the units of the tracker's frames.
typedef struct {
  float level[TWIDDLE_NOISE_BANDS];  ///< The noise's power
  float trust[TWIDDLE_NOISE_BANDS];  ///< The share of it that is surely noise
  float alone[TWIDDLE_NOISE_BANDS];  ///< How likely it is that the last frame held noise alone
  float power[TWIDDLE_NOISE_BANDS];  ///< The last frame's
  float excess[TWIDDLE_NOISE_BANDS]; ///< That frame's power over the noise, in log2
} TwiddleNoiseBands;

typedef struct {
  void (*run)(const TwiddleTrackerModel* model, TwiddleTrackerState* state, const float* powers,
              TwiddleNoiseBands* bands);
} TwiddleTrackerKernel;

TWIDDLE_DECLARE_KERNELS(TwiddleTrackerKernel, twiddle_tracker_kernel);

/// Returns false if the built-in weights are of another shape.
bool twiddle_tracker_model_read(TwiddleTrackerModel* model);

#endif
