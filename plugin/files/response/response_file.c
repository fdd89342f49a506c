#include "plugin/files/response/response_file.h"

#include "dsp/stream/sizes.h"
#include "plugin/files/response/formats.h"
#include "plugin/files/response/pair.h"
#include "plugin/files/response/resample.h"
#include "plugin/files/whole_file.h"

static SoundReader* reader_by_name(const char* path) {
  static const struct {
    const char* extension;
    SoundReader* read;
  } kinds[] = {{"sofa", sofa_read},       {"txt", text_taps_read},   {"csv", text_taps_read},
               {"f32", single_taps_read}, {"dbl", double_taps_read}, {"f64", double_taps_read},
               {"pcm", raw_taps_read},    {"raw", raw_taps_read},    {"bin", raw_taps_read}};
  for (size_t n = 0; n < sizeof kinds / sizeof *kinds; ++n) {
    if (has_extension(path, kinds[n].extension)) {
      return kinds[n].read;
    }
  }
  return recording_read;
}

// Audio is still taken if it has the extension of something else.
static bool read_sound(Sound* sound, const char* path, double rate, Refusal* refusal) {
  SoundReader* const read = reader_by_name(path);
  sound->rate = rate;
  if (!read(sound, path, refusal)) {
    Refusal as_audio = {0};
    sound_free(sound);
    if (read == recording_read || !recording_read(sound, path, &as_audio)) {
      return false;
    }
    *refusal = as_audio;
  }
  return sound_check(sound, refusal);
}

// Mono files become the two sides, and stereo files the two halves of true stereo.
static bool join(Sound* sound, Sound* other, bool other_is_left, Refusal* refusal) {
  if (other->rate != sound->rate || other->channel_count != sound->channel_count) {
    return refuse(refusal, FILE_UNSUPPORTED, "it differs in sample rate or channels");
  }
  const size_t frames = twiddle_max_size(sound->frames, other->frames);
  if (!sound_reserve(sound, frames, refusal) || !sound_reserve(other, frames, refusal)) {
    return false;
  }
  const size_t half = sound->channel_count;
  for (size_t c = 0; c < half; ++c) {
    sound->channels[half + c] = other_is_left ? sound->channels[c] : other->channels[c];
    sound->channels[c] = other_is_left ? other->channels[c] : sound->channels[c];
    other->channels[c] = NULL;
  }
  sound->channel_count = 2 * half;
  sound->frames = frames;
  return true;
}

static bool add_partner(Sound* sound, const char* path, double rate, Refusal* refusal) {
  Partner partner;
  if (sound->channel_count == SOUND_TRUE_STEREO || !partner_find(&partner, path)) {
    return true;
  }
  Sound other = {0};
  Refusal cause = {0};
  const bool ok =
      read_sound(&other, partner.path, rate, &cause) && join(sound, &other, partner.is_left, &cause);
  sound_free(&other);
  const char* const side = partner.is_left ? "left" : "right";
  if (!ok) {
    return refuse(refusal, cause.status, "its partner for the %s, %.200s: %s", side, partner.name,
                  cause.reason);
  }
  remark(refusal, "one of a pair, with %.200s for the %s", partner.name, side);
  return true;
}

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
  sound_keep_channels(sound, 1);
}

static TwiddleTaps route(const Sound* sound, size_t channels) {
  float* const* const file = sound->channels;
  if (sound->channel_count == SOUND_TRUE_STEREO) {
    return (TwiddleTaps){sound->rate, channels, sound->frames, {file[0], file[1], file[2], file[3]}};
  }
  return (TwiddleTaps){
      sound->rate, channels, sound->frames, {file[0], NULL, NULL, file[sound->channel_count - 1]}};
}

TwiddleResponse* response_file_load(const char* path, bool alone, double rate, size_t channels,
                                    Refusal* refusal) {
  Sound sound = {0};
  TwiddleResponse* response = NULL;
  if (read_sound(&sound, path, rate, refusal) &&
      (alone || channels == 1 || add_partner(&sound, path, rate, refusal))) {
    if (channels == 1) {
      fold_to_mono(&sound);
    }
    if (sound_resample(&sound, rate)) {
      const TwiddleTaps taps = route(&sound, channels);
      response = twiddle_response_new(&taps);
    }
    if (!response) {
      refuse_for_memory(refusal);
    }
  }
  sound_free(&sound);
  return response;
}
