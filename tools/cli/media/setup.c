#include "tools/cli/media/setup.h"

#include "plugin/files/audio/encodings.h"
#include "tools/cli/console.h"

// From version 7.1, FFmpeg would rather be asked for an encoder's lists than have them read.
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

enum {
  USUAL_CHANNEL_BIT_RATE = 96000,
  MP3_QUALITY = 2, ///< LAME's V2 and Vorbis's q7, as the sound has often been through a codec once already
  VORBIS_QUALITY = 7,
  MEASURED_PACKETS = 20000, ///< About seven minutes
  MOST_LAYOUTS = 32,
  VORBIS_WITH_BASS = 6,
  OPUS_FAMILY_WITH_SPEAKERS = 1,
  OPUS_FAMILY_WITHOUT_SPEAKERS = 255,
  AAC_PROFILE_HE = 4,
  AAC_PROFILE_HE_V2 = 28,
};

/// What an encoder makes of a bit rate may differ this much before it is worth a warning.
#define BIT_RATE_TOLERANCE 0.1

typedef struct {
  int64_t bits_per_second; ///< 0 for the usual quality
  bool is_constant;
} BitRate;

const AVCodec* setup_find_encoder(enum AVCodecID id) {
  const AVCodec* encoder = av.avcodec_find_encoder(id);
  return encoder && !(encoder->capabilities & AV_CODEC_CAP_EXPERIMENTAL) ? encoder : NULL;
}

const int* setup_rates(const AVCodec* encoder) {
  return encoder->supported_samplerates;
}

/// Many containers state no bit rate, and MP3's first frame need not be like the others.
static BitRate measure(const Reader* source) {
  Demuxer demuxer;
  AVPacket* packet = av.av_packet_alloc();
  int64_t bytes = 0;
  int64_t ticks = 0;
  int smallest = INT_MAX;
  int largest = 0;
  const bool is_open =
      demuxer_open(&demuxer, source->fd, source->file.input.track) >= 0 && demuxer.sound && packet;
  for (unsigned i = 0; is_open && i < demuxer.format->nb_streams; ++i) {
    demuxer.format->streams[i]->discard = (int)i == demuxer.sound->index ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
  }
  int64_t first = AV_NOPTS_VALUE;
  for (int count = 0; is_open && count < MEASURED_PACKETS && av.av_read_frame(demuxer.format, packet) >= 0;) {
    if (packet->stream_index == demuxer.sound->index && packet->pts != AV_NOPTS_VALUE) {
      first = count++ == 0 ? packet->pts : first;
      ticks = FFMAX(ticks, packet->pts + packet->duration - first);
      bytes += packet->size;
      smallest = FFMIN(smallest, packet->size);
      largest = FFMAX(largest, packet->size);
    }
    av.av_packet_unref(packet);
  }
  const double seconds = is_open ? (double)ticks * av_q2d(demuxer.sound->time_base) : 0;
  av.av_packet_free(&packet);
  demuxer_close(&demuxer);
  return (BitRate){seconds > 0 ? llround(CHAR_BIT * (double)bytes / seconds) : 0, largest - smallest <= 2};
}

static BitRate choose_bit_rate(const Target* target, const Demuxer* source) {
  const AVCodecParameters* own = source->sound ? source->sound->codecpar : NULL;
  if (target->wish.bit_rate || !format_is_lossy(target->info.format) || !own ||
      (int)own->codec_id != target->codec) {
    return (BitRate){target->wish.bit_rate, true};
  }
  // Vorbis states the rate that stands for its quality.
  const bool is_stated =
      own->bit_rate > 0 && own->codec_id != AV_CODEC_ID_MP3 && own->codec_id != AV_CODEC_ID_AAC;
  BitRate rate = is_stated ? (BitRate){own->bit_rate, true} : measure(target->source);
  rate.bits_per_second = rate.bits_per_second * target->info.channels / target->source->info.channels;
  if (own->codec_id == AV_CODEC_ID_AAC &&
      (own->profile == AAC_PROFILE_HE || own->profile == AAC_PROFILE_HE_V2)) {
    rate.bits_per_second *= 2;
    console_warn("%s gets twice the bit rate of %s, as FFmpeg writes no HE-AAC", target->name,
                 target->source->name);
  }
  return rate;
}

static enum AVSampleFormat choose_sample_format(const Target* target, const AVCodec* encoder) {
  const int bits = format_bits(target->info.format);
  const enum AVSampleFormat wanted = bits == 0    ? AV_SAMPLE_FMT_FLT
                                     : bits == 16 ? AV_SAMPLE_FMT_S16
                                                  : AV_SAMPLE_FMT_S32;
  for (const enum AVSampleFormat* format = encoder->sample_fmts; *format != AV_SAMPLE_FMT_NONE; ++format) {
    if (av.av_get_packed_sample_fmt(*format) == wanted) {
      return *format;
    }
  }
  return *encoder->sample_fmts;
}

static void set_bit_rate(AVCodecContext* codec, BitRate rate, AVDictionary** options) {
  const enum AVCodecID id = codec->codec_id;
  codec->bit_rate = rate.bits_per_second;
  if (rate.bits_per_second == 0 && (id == AV_CODEC_ID_MP3 || id == AV_CODEC_ID_VORBIS)) {
    codec->flags |= AV_CODEC_FLAG_QSCALE;
    codec->global_quality = FF_QP2LAMBDA * (id == AV_CODEC_ID_MP3 ? MP3_QUALITY : VORBIS_QUALITY);
  } else if (rate.bits_per_second == 0 && id != AV_CODEC_ID_OPUS) {
    codec->bit_rate = USUAL_CHANNEL_BIT_RATE * (int64_t)codec->ch_layout.nb_channels;
  } else if (id == AV_CODEC_ID_MP3) {
    av.av_dict_set_int(options, "abr", !rate.is_constant, 0);
  } else if (id == AV_CODEC_ID_OPUS && rate.bits_per_second > 0) {
    av.av_dict_set(options, "vbr", "off", 0); // Else it spends less with each generation.
  }
}

/// `mask` is 0 for no speakers. Returns FFmpeg's status.
static int try_encoder(AVCodecContext** opened, const Target* target, uint64_t mask, BitRate rate,
                       bool has_global_header) {
  const AVCodec* encoder = setup_find_encoder(target->codec);
  AVCodecContext* codec = av.avcodec_alloc_context3(encoder);
  if (!codec) {
    return AVERROR(ENOMEM);
  }
  codec->sample_rate = target->info.samplerate;
  codec->time_base = (AVRational){1, codec->sample_rate};
  codec->sample_fmt = choose_sample_format(target, encoder);
  codec->bits_per_raw_sample = format_bits(target->info.format);
  codec->flags |= has_global_header ? AV_CODEC_FLAG_GLOBAL_HEADER : 0;
  codec->ch_layout = (AVChannelLayout){.order = mask ? AV_CHANNEL_ORDER_NATIVE : AV_CHANNEL_ORDER_UNSPEC,
                                       .nb_channels = target->info.channels,
                                       .u.mask = mask};
  AVDictionary* options = NULL;
  // Left to itself, FFmpeg spares the subwoofer's channel, but version 5 mixes up five or seven speakers.
  if (codec->codec_id == AV_CODEC_ID_OPUS &&
      (!mask || target->info.channels == 5 || target->info.channels == 7)) {
    av.av_dict_set_int(&options, "mapping_family",
                       mask ? OPUS_FAMILY_WITH_SPEAKERS : OPUS_FAMILY_WITHOUT_SPEAKERS, 0);
  }
  if (format_is_lossy(target->info.format)) {
    set_bit_rate(codec, rate, &options);
  }
  const int status = av.avcodec_open2(codec, encoder, &options);
  av.av_dict_free(&options);
  if (status < 0) {
    av.avcodec_free_context(&codec);
  }
  *opened = codec;
  return status;
}

/// The masks to try, the best first. A lossy codec cuts all but the bass from a subwoofer's channel, so none
/// is made up.
static size_t list_layouts(const Target* target, uint64_t masks[MOST_LAYOUTS]) {
  const size_t channels = (size_t)target->info.channels;
  const enum AVCodecID id = target->codec;
  const bool is_lossy = format_is_lossy(target->info.format);
  size_t count = 0;
  if (channels <= 2) {
    masks[count++] = channels == 1 ? AV_CH_LAYOUT_MONO : AV_CH_LAYOUT_STEREO;
    return count;
  }
  if (is_lossy && speakers_are_implied(target->mask, channels)) {
    masks[count++] = speakers_implied(channels);
  }
  if (id == AV_CODEC_ID_OPUS || id == AV_CODEC_ID_VORBIS) {
    masks[count] = 0;
    return count + (id == AV_CODEC_ID_OPUS || channels != VORBIS_WITH_BASS);
  }
  if (target->mask || !is_lossy) {
    masks[count++] = target->mask;
  }
  void* place = NULL;
  for (const AVChannelLayout* layout;
       count < MOST_LAYOUTS && (layout = av.av_channel_layout_standard(&place));) {
    if (layout->nb_channels == (int)channels && !(is_lossy && layout->u.mask & AV_CH_LOW_FREQUENCY)) {
      masks[count++] = layout->u.mask;
    }
  }
  return count;
}

static void warn_of_changes(const Target* target, const AVCodecContext* codec, BitRate rate, bool has_rate) {
  const size_t channels = (size_t)target->info.channels;
  const uint64_t mask = codec->ch_layout.order == AV_CHANNEL_ORDER_NATIVE ? codec->ch_layout.u.mask : 0;
  const bool is_labelled = mask || (codec->codec_id == AV_CODEC_ID_VORBIS && speakers_implied(channels));
  const bool is_kept = target->mask ? mask == target->mask || (mask == speakers_implied(channels) &&
                                                               speakers_are_implied(target->mask, channels))
                                    : !is_labelled && !target->source->file.decoder->is_ambisonic;
  if (channels > 2 && !is_kept) {
    console_warn("%s: %s cannot say what the channels of %s are for; they keep their order", target->name,
                 av.avcodec_get_name(codec->codec_id), target->source->name);
  }
  const double wanted = (double)rate.bits_per_second;
  if (wanted > 0 && (!has_rate || fabs((double)codec->bit_rate / wanted - 1) > BIT_RATE_TOLERANCE)) {
    console_warn("%s cannot have the bit rate of %.0f kbit/s", target->name, wanted / 1000);
  }
}

AVCodecContext* setup_encoder(const Target* target, const Demuxer* source, const AVOutputFormat* muxer,
                              HostError* error) {
  uint64_t masks[MOST_LAYOUTS];
  const size_t count = list_layouts(target, masks);
  const BitRate rate = choose_bit_rate(target, source);
  const bool has_global_header = muxer->flags & AVFMT_GLOBALHEADER;
  const char* name = av.avcodec_get_name(target->codec);
  AVCodecContext* codec = NULL;
  int status = 0;
  bool has_rate = true;
  for (size_t i = 0; !codec && i < count && status != AVERROR(ENOMEM); ++i) {
    status = try_encoder(&codec, target, masks[i], rate, has_global_header);
    has_rate = codec != NULL;
    if (!codec && rate.bits_per_second > 0) {
      status = try_encoder(&codec, target, masks[i], (BitRate){0}, has_global_header);
    }
  }
  if (codec && !has_rate && target->wish.bit_rate) {
    av.avcodec_free_context(&codec);
    host_error_set(error, "%s cannot have %g kbit/s with %d channel%s at %d Hz", name,
                   target->wish.bit_rate / 1000.0, target->info.channels,
                   target->info.channels == 1 ? "" : "s", target->info.samplerate);
  } else if (codec) {
    warn_of_changes(target, codec, rate, has_rate);
  } else if (status == AVERROR(ENOMEM)) {
    host_error_set(error, HOST_OUT_OF_MEMORY);
  } else if (count == 0) {
    host_error_set(error, "%s would take one of these channels for a subwoofer: write Opus, FLAC or WAV",
                   name);
  } else {
    host_error_set(error, "%s cannot hold %d channels at %d Hz", name, target->info.channels,
                   target->info.samplerate);
  }
  return codec;
}
