// The samples of an impulse response, on their way from a file. Never on the audio thread.

#ifndef TWIDDLE_PLUGIN_FILES_SOUND_H
#define TWIDDLE_PLUGIN_FILES_SOUND_H

#include "plugin/files/refusal.h"

enum {
  SOUND_TRUE_STEREO = 4, ///< Left to left, left to right, right to left, right to right
  SOUND_MAX_CHANNELS = 16,
};

typedef struct {
  double rate;
  size_t frames;
  size_t channel_count;
  float* channels[SOUND_MAX_CHANNELS];
} Sound;

/// Gives each channel room for `frames`, with silence after those that it has.
bool sound_reserve(Sound* sound, size_t frames, Refusal* refusal);

/// Frees the channels from `count` on.
void sound_keep_channels(Sound* sound, size_t count);

void sound_free(Sound* sound);

/// Refuses a rate, or a length at that rate, that Convolve does not take.
bool sound_check_size(double rate, double frames, Refusal* refusal);

/// That, and that the samples are finite and not all zero.
bool sound_check(const Sound* sound, Refusal* refusal);

#endif
