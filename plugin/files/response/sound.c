#include "plugin/files/response/sound.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_SECONDS = 120, MIN_RATE = 1000, MAX_RATE = 768000 };

/// Floats on the scale of 32-bit integers still pass, and no sum of their squares overflows.
#define MAX_SAMPLE 1e10f

bool sound_reserve(Sound* sound, size_t frames, Refusal* refusal) {
  for (size_t c = 0; c < sound->channel_count; ++c) {
    float* const grown = realloc(sound->channels[c], (frames + 1) * sizeof(float));
    if (!grown) {
      return refuse_for_memory(refusal);
    }
    memset(grown + sound->frames, 0, (frames - sound->frames) * sizeof(float));
    sound->channels[c] = grown;
  }
  return true;
}

void sound_keep_channels(Sound* sound, size_t count) {
  for (size_t c = count; c < SOUND_MAX_CHANNELS; ++c) {
    free(sound->channels[c]);
    sound->channels[c] = NULL;
  }
  sound->channel_count = count;
}

void sound_free(Sound* sound) {
  sound_keep_channels(sound, 0);
  *sound = (Sound){0};
}

bool sound_check_size(double rate, double frames, Refusal* refusal) {
  if (!(rate >= MIN_RATE && rate <= MAX_RATE)) {
    return refuse(refusal, FILE_UNUSABLE_RATE, "its sample rate is %.0f Hz, not from %d to %d", rate,
                  MIN_RATE, MAX_RATE);
  }
  return frames <= MAX_SECONDS * rate ||
         refuse(refusal, FILE_TOO_LARGE, "it is too long: the limit is %d seconds", MAX_SECONDS);
}

bool sound_check(const Sound* sound, Refusal* refusal) {
  if (!sound_check_size(sound->rate, (double)sound->frames, refusal)) {
    return false;
  }
  bool is_heard = false;
  for (size_t c = 0; c < sound->channel_count; ++c) {
    for (size_t n = 0; n < sound->frames; ++n) {
      const float height = fabsf(sound->channels[c][n]);
      if (!(height <= MAX_SAMPLE)) {
        return refuse(refusal, FILE_OUT_OF_RANGE,
                      "sample %zu of channel %zu is not finite, or absurdly large", n, c + 1);
      }
      is_heard = is_heard || height >= FLT_MIN;
    }
  }
  return is_heard || refuse(refusal, FILE_EMPTY, "it is empty: it holds %s",
                            sound->frames ? "only silence" : "no samples");
}
