// Voice's model: a dense layer, two residual GRUs and a residual dense layer hear all bands, and give each
// band a line in its own two features, whose sigmoid is the gain. tools/sound/voice_model.py trains it.

#ifndef TWIDDLE_EFFECTS_VOICE_MODEL_KERNEL_H
#define TWIDDLE_EFFECTS_VOICE_MODEL_KERNEL_H

#include "dsp/network/features_kernel.h"
#include "dsp/network/layers_kernel.h"

#define TWIDDLE_VOICE_STEP_SECONDS 0.016

enum { TWIDDLE_VOICE_HIDDEN = 192, TWIDDLE_VOICE_GRUS = 2 };

typedef struct {
  TwiddleDense input;
  TwiddlePointwise mode; ///< What `live` adds to the first layer
  TwiddleGru grus[TWIDDLE_VOICE_GRUS];
  TwiddleDense mixer;
  TwiddleDense output;
  TwiddleDense speech;
} TwiddleVoiceModel;

/// All zeros is the state before the first frame.
typedef struct {
  float hidden[TWIDDLE_VOICE_GRUS][TWIDDLE_VOICE_HIDDEN];
  TwiddleFeatures features;
} TwiddleVoiceMemory;

typedef struct {
  /// Takes one step: turns band powers into gains, and returns how likely it is that someone speaks.
  float (*run)(const TwiddleVoiceModel* model, TwiddleVoiceMemory* memory, bool live, float* bands);
} TwiddleVoiceKernel;

TWIDDLE_DECLARE_KERNELS(TwiddleVoiceKernel, twiddle_voice_kernel);

/// Returns false if the built-in weights are of another shape.
bool twiddle_voice_model_read(TwiddleVoiceModel* model);

#endif
