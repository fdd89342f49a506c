#include "tools/cli/audio/formats.h"

#include "plugin/files/audio/encodings.h"
#include "tools/cli/audio/tags.h"
#include "tools/cli/media/codec.h"
#include "tools/cli/media/presence.h"

#include <string.h>
#include <strings.h>

enum { FIRST_WITH_BASS = 6, MOST_SPEAKERS_IN_OGG = 8 };

/// Above the first, libvorbis cannot be set up, and libsndfile goes on as if it had been.
enum { HIGHEST_VORBIS_RATE = 200000, HIGHEST_USUAL_VORBIS_RATE = 192000 };

static const Container containers[] = {
    {"wav", "WAV", SF_FORMAT_WAV, NULL, false},
    {"wave", "WAV", SF_FORMAT_WAV, NULL, false},
    {"bwf", "WAV", SF_FORMAT_WAV, NULL, false},
    {"rf64", "RF64", SF_FORMAT_RF64, NULL, false},
    {"w64", "Wave64", SF_FORMAT_W64, NULL, false},
    {"aiff", "AIFF", SF_FORMAT_AIFF, NULL, false},
    {"aif", "AIFF", SF_FORMAT_AIFF, NULL, false},
    {"aifc", "AIFF", SF_FORMAT_AIFF, NULL, false},
    {"caf", "CAF", SF_FORMAT_CAF, NULL, false},
    {"au", "AU", SF_FORMAT_AU, NULL, false},
    {"flac", "FLAC", SF_FORMAT_FLAC, "flac", false},
    {"ogg", "Ogg", SF_FORMAT_OGG, "ogg", true},
    {"oga", "Ogg", SF_FORMAT_OGG, "ogg", false},
    {"opus", "Opus", SF_FORMAT_OGG | SF_FORMAT_OPUS, "ogg", false},
    {"mp3", "MP3", SF_FORMAT_MPEG, "mp3", false},
    {"mp2", "MP2", 0, "mp2", false},
    {"m4a", "M4A", 0, "ipod", false},
    {"m4b", "M4B", 0, "ipod", false},
    {"aac", "AAC", 0, "adts", false},
    {"mp4", "MP4", 0, "mp4", true},
    {"m4v", "MP4", 0, "mp4", true},
    {"mov", "MOV", 0, "mov", true},
    {"mkv", "Matroska", 0, "matroska", true},
    {"mka", "Matroska", 0, "matroska", false},
    {"webm", "WebM", 0, "webm", true},
};

static bool is_listed(const char* extension, const char* const* list) {
  while (*list && strcasecmp(*list, extension) != 0) {
    ++list;
  }
  return *list != NULL;
}

bool format_is_read_only(const char* extension) {
  return is_listed(extension,
                   (const char* const[]){"amr", "3ga", "ape", "dsf", "mpc", "shn", "tak", "weba", NULL});
}

bool format_is_known(const char* extension) {
  static const char* const others[] = {"3g2",  "3gp", "ac3",  "amb", "asf", "avi", "eac3", "flv",
                                       "m2ts", "m4r", "mpeg", "mpg", "mts", "ogv", "snd",  "spx",
                                       "ts",   "tta", "vob",  "wma", "wmv", "wv",  NULL};
  return format_find_container(extension, NULL) || format_is_read_only(extension) ||
         is_listed(extension, others);
}

const Container* format_find_container(const char* extension, HostError* error) {
  for (size_t i = 0; i < sizeof containers / sizeof *containers; ++i) {
    if (strcasecmp(extension, containers[i].extension) == 0) {
      return &containers[i];
    }
  }
  host_error_set(
      error,
      "cannot write the format '%s': use wav, rf64, w64, aiff, caf, au, flac, ogg, opus, mp3, m4a, "
      "aac, mp4, mov, mkv, mka or webm",
      extension);
  return NULL;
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

static Container container_of(int format) {
  const int type = format & SF_FORMAT_TYPEMASK;
  if (type == SF_FORMAT_MPEG && (format & SF_FORMAT_SUBMASK) != SF_FORMAT_MPEG_LAYER_III) {
    return *format_find_container("mp2", NULL);
  }
  for (size_t i = 0; i < sizeof containers / sizeof *containers; ++i) {
    if (containers[i].format == (type == SF_FORMAT_WAVEX ? SF_FORMAT_WAV : type)) {
      return containers[i];
    }
  }
  return (Container){"", "this format", type, NULL, false};
}

/// 8-bit samples are signed in some containers and unsigned in others.
static bool try_samples(SF_INFO* info, int container, int samples) {
  info->format = container | samples;
  if (!sf_format_check(info) && format_bits(samples) == 8) {
    info->format = container | (samples == SF_FORMAT_PCM_S8 ? SF_FORMAT_PCM_U8 : SF_FORMAT_PCM_S8);
  }
  return sf_format_check(info);
}

/// With the source's byte order and kind of header, where it stays in its format.
static int choose_variant(const Target* target) {
  const int wished = target->container.format & SF_FORMAT_TYPEMASK;
  const int own = target->source->info.format & (SF_FORMAT_TYPEMASK | SF_FORMAT_ENDMASK);
  if (wished == SF_FORMAT_WAV && format_is_wav(own)) {
    return own & SF_FORMAT_TYPEMASK;
  }
  if (wished == (own & SF_FORMAT_TYPEMASK)) {
    return own;
  }
  return wished == SF_FORMAT_WAV && target->info.channels > 2 ? SF_FORMAT_WAVEX : wished;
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

/// The lowest rate that loses nothing, or else the highest.
static int fit_rate(int rate, int format) {
  static const int opus[] = {8000, 12000, 16000, 24000, 48000, 0};
  static const int mp3[] = {8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000, 0};
  const int samples = format & SF_FORMAT_SUBMASK;
  if (samples == SF_FORMAT_VORBIS && rate > HIGHEST_VORBIS_RATE) {
    return HIGHEST_USUAL_VORBIS_RATE;
  }
  return format_fit_rate(rate, samples == SF_FORMAT_OPUS             ? opus
                               : samples == SF_FORMAT_MPEG_LAYER_III ? mp3
                                                                     : NULL);
}

static bool choose_for_sndfile(Target* target, HostError* error) {
  SF_INFO* info = &target->info;
  const char* name = target->container.name;
  const int variant = choose_variant(target);
  const int implied = target->container.format & SF_FORMAT_SUBMASK;
  if (!(implied ? try_samples(info, variant, implied)
                : choose_samples(&target->source->info, variant, info))) {
    return HOST_FAIL(error, "%s cannot hold %d channels at %d Hz", name, info->channels, info->samplerate);
  }
  if (target->wish.samples && !try_samples(info, variant & SF_FORMAT_TYPEMASK, target->wish.samples)) {
    return HOST_FAIL(error, "%s cannot hold the samples that --bits asks for", name);
  }
  info->samplerate = fit_rate(info->samplerate, info->format);
  if (target->wish.bit_rate) {
    return format_is_lossy(info->format) ? HOST_FAIL(error, "--bitrate needs FFmpeg, and %s", media_absence())
                                         : HOST_FAIL(error, "%s is lossless, so it takes no --bitrate", name);
  }
  const size_t channels = (size_t)info->channels;
  return variant != SF_FORMAT_OGG || channels < FIRST_WITH_BASS || channels > MOST_SPEAKERS_IN_OGG ||
         speakers_are_implied(target->mask, channels) ||
         HOST_FAIL(error,
                   "without FFmpeg, Ogg would take the fourth channel for a subwoofer: write FLAC or WAV");
}

/// libsndfile starts sooner, and does as well unless there are tags to translate or speakers to name.
static bool suits_sndfile_flac(const Target* target) {
  const int bits = format_bits(target->wish.samples ? target->wish.samples : target->source->info.format);
  return bits == 8 || tags_fit(target, SF_FORMAT_FLAC) ||
         (!tags_exist(target->source) && target->info.channels <= 2);
}

static bool choose_encoder(Target* target, HostError* error) {
  const Container* container = &target->container;
  const bool is_empty =
      target->source->info.frames == 0 && !target->wish.bit_rate; // FFmpeg would not finish it
  if (container->format &&
      (!container->muxer || is_empty || (container->format == SF_FORMAT_FLAC && suits_sndfile_flac(target)) ||
       media_absence())) {
    return choose_for_sndfile(target, error);
  }
  return media_absence() ? HOST_FAIL(error, "%s needs FFmpeg, and %s", container->name, media_absence())
                         : media_choose(target, error);
}

bool format_choose(Target* target, HostError* error) {
  const Reader* source = target->source;
  const Wish* wish = &target->wish;
  const int rate = wish->rate ? wish->rate : source->info.samplerate;
  target->info = (SF_INFO){.samplerate = rate, .channels = wish->is_mono ? 1 : source->info.channels};
  target->mask =
      wish->is_mono ? 0 : speakers_mask(&source->file.decoder->speakers, (size_t)source->info.channels);
  if (wish->container || !reader_is_foreign(source)) {
    target->container = wish->container ? *wish->container : container_of(source->info.format);
  } else if (!media_own_container(source, &target->container)) {
    return HOST_FAIL(error, "the format of %s can only be read: choose another with --format", source->name);
  }
  return choose_encoder(target, error) && (!wish->rate || target->info.samplerate == rate ||
                                           HOST_FAIL(error, "%s cannot hold %d Hz: the nearest is --rate %d",
                                                     target->container.name, rate, target->info.samplerate));
}
