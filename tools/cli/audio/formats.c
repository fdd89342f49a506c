#include "tools/cli/audio/formats.h"

#include <string.h>
#include <strings.h>

static const struct {
  const char* extension;
  const char* name;
  int format;
} containers[] = {
    {"wav", "WAV", SF_FORMAT_WAV},    {"wave", "WAV", SF_FORMAT_WAV},
    {"bwf", "WAV", SF_FORMAT_WAV},    {"rf64", "RF64", SF_FORMAT_RF64},
    {"w64", "Wave64", SF_FORMAT_W64}, {"aiff", "AIFF", SF_FORMAT_AIFF},
    {"aif", "AIFF", SF_FORMAT_AIFF},  {"aifc", "AIFF", SF_FORMAT_AIFF},
    {"caf", "CAF", SF_FORMAT_CAF},    {"au", "AU", SF_FORMAT_AU},
    {"flac", "FLAC", SF_FORMAT_FLAC}, {"ogg", "Ogg", SF_FORMAT_OGG},
    {"oga", "Ogg", SF_FORMAT_OGG},    {"opus", "Ogg", SF_FORMAT_OGG | SF_FORMAT_OPUS},
    {"mp3", "MP3", SF_FORMAT_MPEG},
};

const char* path_extension(const char* path) {
  const char* dot = strrchr(path, '.');
  return dot && !strchr(dot, '/') ? dot + 1 : "";
}

bool format_parse_container(const char* name, int* container, HostError* error) {
  for (size_t i = 0; i < sizeof containers / sizeof *containers; ++i) {
    if (strcasecmp(name, containers[i].extension) == 0) {
      *container = containers[i].format;
      return true;
    }
  }
  return HOST_FAIL(
      error, "cannot write the format '%s': use wav, rf64, w64, aiff, caf, au, flac, ogg, opus or mp3", name);
}

bool format_parse_samples(const char* name, int* samples, HostError* error) {
  static const struct {
    const char* name;
    int format;
  } names[] = {{"8", SF_FORMAT_PCM_S8},
               {"16", SF_FORMAT_PCM_16},
               {"24", SF_FORMAT_PCM_24},
               {"32", SF_FORMAT_PCM_32},
               {"float", SF_FORMAT_FLOAT}};
  for (size_t i = 0; i < sizeof names / sizeof *names; ++i) {
    if (strcasecmp(name, names[i].name) == 0) {
      *samples = names[i].format;
      return true;
    }
  }
  return HOST_FAIL(error, "--bits takes 8, 16, 24, 32 or float, not '%s'", name);
}

const char* format_container_name(int format) {
  const int container = format & SF_FORMAT_TYPEMASK;
  for (size_t i = 0; i < sizeof containers / sizeof *containers; ++i) {
    if (containers[i].format == (container == SF_FORMAT_WAVEX ? SF_FORMAT_WAV : container)) {
      return containers[i].name;
    }
  }
  return "this format";
}

/// 8-bit samples are signed in some containers and unsigned in others.
static bool try_samples(SF_INFO* info, int container, int samples) {
  info->format = container | samples;
  if (!sf_format_check(info) && format_bits(samples) == 8) {
    info->format = container | (samples == SF_FORMAT_PCM_S8 ? SF_FORMAT_PCM_U8 : SF_FORMAT_PCM_S8);
  }
  return sf_format_check(info);
}

static int choose_container(const SF_INFO* input, int wished) {
  const int own = input->format & (SF_FORMAT_TYPEMASK | SF_FORMAT_ENDMASK);
  if (format_is_wav(wished ? wished : own) && format_is_wav(own) && wished != SF_FORMAT_RF64) {
    return own & SF_FORMAT_TYPEMASK;
  }
  if (!wished || wished == (own & SF_FORMAT_TYPEMASK)) {
    return own;
  }
  return wished == SF_FORMAT_WAV && input->channels > 2 ? SF_FORMAT_WAVEX : wished;
}

static bool choose_samples(const SF_INFO* input, int container, SF_INFO* output) {
  const int own = input->format & SF_FORMAT_SUBMASK;
  const int type = container & SF_FORMAT_TYPEMASK;
  if (type == SF_FORMAT_OGG) {
    return try_samples(output, type, own == SF_FORMAT_OPUS ? own : SF_FORMAT_VORBIS);
  }
  if (type == SF_FORMAT_MPEG) {
    return try_samples(output, type, SF_FORMAT_MPEG_LAYER_III);
  }
  const int nearest = format_bits(own) == 16 ? SF_FORMAT_PCM_16 : SF_FORMAT_PCM_24;
  const bool stays = format_sample_size(own) > 0 || type == (input->format & SF_FORMAT_TYPEMASK);
  return (stays && !format_is_lossy(own) && try_samples(output, container, own)) ||
         try_samples(output, type, nearest);
}

bool format_choose(const SF_INFO* input, FormatWish wish, SF_INFO* output, HostError* error) {
  *output = (SF_INFO){.samplerate = input->samplerate, .channels = input->channels};
  const int container = choose_container(input, wish.container & SF_FORMAT_TYPEMASK);
  const char* name = format_container_name(container);
  const int own = input->format & SF_FORMAT_SUBMASK;
  if (!wish.container && (own == SF_FORMAT_MPEG_LAYER_I || own == SF_FORMAT_MPEG_LAYER_II)) {
    return HOST_FAIL(error, "MPEG layers I and II can only be read: choose another format with --format");
  }
  const int implied = wish.container & SF_FORMAT_SUBMASK;
  if (!(implied ? try_samples(output, container, implied) : choose_samples(input, container, output))) {
    return HOST_FAIL(error, "%s cannot hold %d channels at %d Hz", name, input->channels, input->samplerate);
  }
  return !wish.samples || try_samples(output, container & SF_FORMAT_TYPEMASK, wish.samples) ||
         HOST_FAIL(error, "%s cannot hold the samples that --bits asks for", name);
}
