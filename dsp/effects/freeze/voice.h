// Plays a held sound into frames of one size, which have a Hann window and overlap four times.
// A voice serves one thread at a time.

#ifndef TWIDDLE_FREEZE_VOICE_H
#define TWIDDLE_FREEZE_VOICE_H

#include "dsp/effects/freeze/freeze_kernel.h"

#include <twiddle/attributes.h>

typedef struct {
  TwiddleLobes lobes;
  TwiddleSound sound; ///< Call twiddle_voice_tune() after changing it
  float gain;
  float blur; ///< That the noise shapes were made for
  size_t size;

  // The left channel is one noise times `left`. The right is that noise times `shared`, and another times
  // `own`.
  TwiddleBins left;
  TwiddleBins shared;
  TwiddleBins own;
} TwiddleVoice;

/// What the voices of one frame share.
typedef struct {
  const TwiddleFreezeKernel* kernel;
  size_t channels;
  TwiddleBins out[TWIDDLE_SOUND_CHANNELS]; ///< With TWIDDLE_LOBE_BINS to spare at both ends
  uint32_t random;
  uint32_t middle; ///< The time of the frame's middle
  float hop_seconds;
  float blur;
} TwiddleStage;

/// `voice` starts as zeros. Returns false if memory runs out.
bool twiddle_voice_init(TwiddleVoice* voice, size_t size);

/// Accepts a voice that is all zeros.
void twiddle_voice_destroy(TwiddleVoice* voice);

/// The sound with the phases that blur has led it to.
TWIDDLE_REALTIME void twiddle_voice_copy_sound(const TwiddleVoice* voice, TwiddleSound* sound);

/// Works out how the partials look in a frame.
TWIDDLE_REALTIME void twiddle_voice_tune(TwiddleVoice* voice);

/// Likewise for the noise. Optional: playing does it whenever it is due.
TWIDDLE_REALTIME void twiddle_voice_shape_noise(TwiddleVoice* voice, float blur);

/// Adds one frame to the stage, at the voice's gain times `level`.
TWIDDLE_REALTIME void twiddle_voice_play(TwiddleVoice* voice, TwiddleStage* stage, float level);

#endif
