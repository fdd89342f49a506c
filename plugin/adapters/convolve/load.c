#include "plugin/adapters/convolve/load.h"

#include "generated/convolve_controls.h"
#include "plugin/files/resample.h"

// The mean of what the stereo plugin gives for the same sound on both inputs.
static void fold_to_mono(Sound* sound) {
  if (sound->channel_count == 1) {
    return;
  }
  for (size_t n = 0; n < sound->frames; ++n) {
    float sum = 0.0f;
    for (size_t c = 0; c < sound->channel_count; ++c) {
      sum += sound->channels[c][n];
    }
    sound->channels[0][n] = sum / TWIDDLE_CONVOLVE_CHANNELS;
  }
  sound->channel_count = 1;
}

static TwiddleTaps route(const Sound* sound, size_t channels) {
  float* const* const file = sound->channels;
  if (sound->channel_count == SOUND_MAX_CHANNELS) {
    return (TwiddleTaps){sound->rate, channels, sound->frames, {file[0], file[1], file[2], file[3]}};
  }
  return (TwiddleTaps){
      sound->rate, channels, sound->frames, {file[0], NULL, NULL, file[sound->channel_count - 1]}};
}

TwiddleResponse* load_response(const char* path, double rate, size_t channels, Refusal* refusal) {
  Sound sound;
  TwiddleResponse* response = NULL;
  if (sound_read(&sound, path, refusal)) {
    if (channels == 1) {
      fold_to_mono(&sound);
    }
    if (sound_resample(&sound, rate)) {
      const TwiddleTaps taps = route(&sound, channels);
      response = twiddle_response_new(&taps);
    }
    if (!response) {
      refuse(refusal, CONVOLVE_STATUS_IS_OUT_OF_MEMORY, "there is not enough memory to play it");
    }
  }
  sound_free(&sound);
  return response;
}
