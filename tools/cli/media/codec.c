#include "tools/cli/media/codec.h"

#include "plugin/files/audio/encodings.h"
#include "tools/cli/media/setup.h"
#include "tools/cli/media/tracks.h"
#include "tools/cli/path.h"

bool media_own_container(const Reader* source, Container* container) {
  static const char* const twins[][2] = {{"mov", "mp4"}, {"aac", "adts"}};
  const AVOutputFormat* muxer =
      *path_extension(source->name) ? av.av_guess_format(NULL, source->name, NULL) : NULL;
  Demuxer demuxer;
  if (demuxer_open(&demuxer, source->fd, 0) >= 0 && !muxer) {
    muxer = av.av_guess_format(demuxer_is(&demuxer, "matroska") ? "matroska" : demuxer.format->iformat->name,
                               NULL, NULL);
    for (size_t i = 0; i < sizeof twins / sizeof *twins; ++i) {
      muxer = demuxer_is(&demuxer, twins[i][0]) ? av.av_guess_format(twins[i][1], NULL, NULL) : muxer;
    }
  }
  demuxer_close(&demuxer);
  if (!muxer || muxer->flags & AVFMT_NOFILE || muxer->audio_codec == AV_CODEC_ID_NONE) {
    return false;
  }
  *container = (Container){"", muxer->name, 0, muxer->name, true};
  return true;
}

static enum AVCodecID own_codec(const Reader* source) {
  switch (source->info.format & SF_FORMAT_SUBMASK) {
  case SF_FORMAT_VORBIS:
    return AV_CODEC_ID_VORBIS;
  case SF_FORMAT_OPUS:
    return AV_CODEC_ID_OPUS;
  case SF_FORMAT_MPEG_LAYER_III:
    return AV_CODEC_ID_MP3;
  default:
    break;
  }
  enum AVCodecID id = AV_CODEC_ID_NONE;
  if (reader_is_foreign(source)) {
    Demuxer demuxer;
    demuxer_open(&demuxer, source->fd, source->file.input.track);
    id = demuxer.sound ? demuxer.sound->codecpar->codec_id : id;
    demuxer_close(&demuxer);
  }
  return id;
}

static bool is_lossless(enum AVCodecID id) {
  return av.avcodec_descriptor_get(id)->props & AV_CODEC_PROP_LOSSLESS;
}

static enum AVCodecID lossless_codec(const char* muxer, int samples) {
  if (strcmp(muxer, "mp4") == 0 || strcmp(muxer, "ipod") == 0) {
    return AV_CODEC_ID_ALAC;
  }
  if (strcmp(muxer, "flac") == 0 || strcmp(muxer, "ogg") == 0 ||
      (strcmp(muxer, "matroska") == 0 && samples != SF_FORMAT_FLOAT)) {
    return AV_CODEC_ID_FLAC;
  }
  return samples == SF_FORMAT_FLOAT   ? AV_CODEC_ID_PCM_F32LE
         : format_bits(samples) == 16 ? AV_CODEC_ID_PCM_S16LE
                                      : AV_CODEC_ID_PCM_S24LE;
}

static enum AVCodecID choose_codec(const Target* target, const AVOutputFormat* muxer) {
  static const struct {
    const char* muxer;
    enum AVCodecID codec;
  } usual[] = {{"ogg", AV_CODEC_ID_VORBIS}, {"webm", AV_CODEC_ID_OPUS}, {"matroska", AV_CODEC_ID_OPUS}};
  const Wish* wish = &target->wish;
  if ((target->container.format & SF_FORMAT_SUBMASK) == SF_FORMAT_OPUS) {
    return AV_CODEC_ID_OPUS;
  }
  // --bits asks for no loss.
  const enum AVCodecID lossless = lossless_codec(
      muxer->name, wish->samples ? wish->samples : target->source->info.format & SF_FORMAT_SUBMASK);
  if (wish->samples && muxer_holds(muxer, lossless)) {
    return lossless;
  }
  const enum AVCodecID own = own_codec(target->source);
  // MP4 can hold Opus, Vorbis and FLAC, but its usual players cannot.
  const bool is_exotic = !reader_is_foreign(target->source) || own == AV_CODEC_ID_OPUS ||
                         own == AV_CODEC_ID_VORBIS || own == AV_CODEC_ID_FLAC;
  if (setup_find_encoder(own) && muxer_holds(muxer, own) && !(wish->bit_rate && is_lossless(own)) &&
      !(is_exotic && muxer_is_mov(muxer))) {
    return own;
  }
  if (strcmp(muxer->name, "matroska") == 0 && !wish->bit_rate) {
    return lossless;
  }
  for (size_t i = 0; i < sizeof usual / sizeof *usual; ++i) {
    if (strcmp(muxer->name, usual[i].muxer) == 0) {
      return usual[i].codec;
    }
  }
  return strncmp(muxer->name, "3g", 2) == 0 ? AV_CODEC_ID_AAC : muxer->audio_codec;
}

/// The nearest of libsndfile's subtypes.
static int choose_samples(const Target* target, enum AVCodecID id) {
  if (!is_lossless(id)) {
    return id == AV_CODEC_ID_VORBIS ? SF_FORMAT_VORBIS
           : id == AV_CODEC_ID_OPUS ? SF_FORMAT_OPUS
           : id == AV_CODEC_ID_MP3  ? SF_FORMAT_MPEG_LAYER_III
                                    : FORMAT_OTHER_LOSSY;
  }
  if (id == AV_CODEC_ID_PCM_F32LE || id == AV_CODEC_ID_PCM_F32BE) {
    return SF_FORMAT_FLOAT;
  }
  const int fixed = av.av_get_bits_per_sample(id);
  const int bits =
      fixed ? fixed : format_bits(target->wish.samples ? target->wish.samples : target->source->info.format);
  return fixed == 32 ? SF_FORMAT_PCM_32 : bits == 8 || bits == 16 ? SF_FORMAT_PCM_16 : SF_FORMAT_PCM_24;
}

bool media_choose(Target* target, HostError* error) {
  const char* name = target->container.name;
  const AVOutputFormat* muxer = av.av_guess_format(target->container.muxer, NULL, NULL);
  const AVCodec* encoder = muxer ? setup_find_encoder(choose_codec(target, muxer)) : NULL;
  if (!encoder) {
    return HOST_FAIL(error, "this FFmpeg has no encoder for %s: choose another format with --format", name);
  }
  const int samples = choose_samples(target, encoder->id);
  if (target->wish.samples && target->wish.samples != samples) {
    return HOST_FAIL(error, "%s cannot hold the samples that --bits asks for", name);
  }
  target->codec = (int)encoder->id;
  target->info.format = (target->container.format & SF_FORMAT_TYPEMASK) | samples;
  target->info.samplerate = format_fit_rate(target->info.samplerate, setup_rates(encoder));
  return !target->wish.bit_rate || format_is_lossy(samples) ||
         HOST_FAIL(error, "%s is lossless%s, so it takes no --bitrate", name,
                   target->wish.samples ? " with --bits" : "");
}
