// Brings a file that changes its rate or its channels on the way, as broadcasts and joined files do, back to
// those that it began with.

#ifndef TWIDDLE_PLUGIN_FILES_AUDIO_STEADY_H
#define TWIDDLE_PLUGIN_FILES_AUDIO_STEADY_H

#include "plugin/files/audio/decoder.h"

#include <soxr.h>

/// Start with all zeros.
typedef struct {
  int64_t decoded; ///< Frames that the decoder has given, at whatever rate
  AudioBlock pending;
  bool has_ended;
  soxr_t resampler;
  int resampler_rate;
  float* mapped;
  float* resampled;
} Steady;

/// As the decoder's `next`, but always with the rate and the channels of its `info`.
bool steady_next(Steady* steady, AudioDecoder* decoder, AudioBlock* block, AudioFault* fault);

/// Leaves it as new.
void steady_clear(Steady* steady);

/// A resampler of interleaved floats, for soxr_delete(). Returns NULL if memory runs out.
soxr_t resampler_new(int from, int to, size_t channels);

#endif
