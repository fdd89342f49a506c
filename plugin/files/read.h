// Reads an impulse response from a file, or says why not. Never on the audio thread.

#ifndef TWIDDLE_PLUGIN_FILES_READ_H
#define TWIDDLE_PLUGIN_FILES_READ_H

#include "plugin/adapter.h"

enum { SOUND_MAX_CHANNELS = 4 };

typedef struct {
  int status; ///< A value of the `status` output
  char reason[ADAPTER_REASON_SIZE];
} Refusal;

/// Fills in a refusal, and returns false.
__attribute__((format(printf, 3, 4))) bool refuse(Refusal* refusal, int status, const char* format, ...);

typedef struct {
  double rate;
  size_t frames;
  size_t channel_count;
  float* channels[SOUND_MAX_CHANNELS];
} Sound;

/// Reads 1, 2 or 4 channels of finite samples, not all zero. Call sound_free() whether it succeeds or not.
bool sound_read(Sound* sound, const char* path, Refusal* refusal);

void sound_free(Sound* sound);

#endif
