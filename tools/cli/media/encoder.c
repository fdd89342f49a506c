#include "tools/cli/media/encoder.h"

#include "plugin/files/audio/encodings.h"
#include "tools/cli/media/comment.h"
#include "tools/cli/media/metadata.h"
#include "tools/cli/media/setup.h"

enum { PCM_FRAME_SIZE = 4096 };

struct MediaEncoder {
  Demuxer source;
  Tracks tracks;
  AVFormatContext* output;
  AVIOContext* io;
  AVCodecContext* codec;
  AVFrame* frame;
  AVPacket* packet;
  int bits; ///< That samples are rounded to, if the codec takes no floats
  int capacity;
  int filled;
  int64_t position; ///< Of the frame being filled, in samples from the first
  int64_t start;    ///< The output's time of the first
  int lead; ///< Frames of silence still to put before the sound, or if negative, frames of it to leave out
  char* comment;
  int fd;
};

static int write_packets(MediaEncoder* self) {
  AVPacket* packet = self->packet;
  const AVStream* sound = self->tracks.sound;
  int status = 0;
  while (status >= 0 && (status = av.avcodec_receive_packet(self->codec, packet)) >= 0) {
    if (packet->pts != AV_NOPTS_VALUE) {
      packet->dts = packet->pts += self->start;
      status = tracks_advance(&self->tracks, (double)packet->pts / self->codec->sample_rate);
    }
    av.av_packet_rescale_ts(packet, self->codec->time_base, sound->time_base);
    packet->stream_index = sound->index;
    status = status < 0 ? status : av.av_interleaved_write_frame(self->output, packet);
  }
  return status == AVERROR(EAGAIN) || status == AVERROR_EOF ? 0 : status;
}

static int send_frame(MediaEncoder* self) {
  self->frame->nb_samples = self->filled;
  self->frame->pts = self->position;
  self->position += self->filled;
  self->filled = 0;
  int status = av.avcodec_send_frame(self->codec, self->frame);
  status = status < 0 ? status : write_packets(self);
  return status < 0 ? status : av.av_frame_make_writable(self->frame);
}

static void store_sample(uint8_t* plane, size_t index, enum AVSampleFormat format, int bits, float sample) {
  if (format == AV_SAMPLE_FMT_FLT) {
    ((float*)plane)[index] = sample;
    return;
  }
  if (format == AV_SAMPLE_FMT_DBL) {
    ((double*)plane)[index] = sample;
    return;
  }
  const int64_t steps = (int64_t)1 << (bits - 1);
  const int64_t step = FFMIN(llrintf(sample * (float)steps), steps - 1);
  if (format == AV_SAMPLE_FMT_S32) {
    ((int32_t*)plane)[index] = (int32_t)(step * ((int64_t)1 << (32 - bits)));
  } else if (format == AV_SAMPLE_FMT_S16) {
    ((int16_t*)plane)[index] = (int16_t)step;
  } else {
    plane[index] = (uint8_t)(step + steps);
  }
}

bool media_encoder_write(MediaEncoder* encoder, const float* samples, size_t frames, HostError* error) {
  const AVFrame* frame = encoder->frame;
  const size_t channels = (size_t)frame->ch_layout.nb_channels;
  const bool is_planar = av.av_sample_fmt_is_planar(frame->format);
  const enum AVSampleFormat format = av.av_get_packed_sample_fmt(frame->format);
  for (const float* end = samples + frames * channels; samples < end;) {
    if (encoder->lead < 0) {
      ++encoder->lead;
      samples += channels;
      continue;
    }
    const bool is_silent = encoder->lead > 0;
    encoder->lead -= is_silent;
    const size_t at = (size_t)encoder->filled++;
    for (size_t channel = 0; channel < channels; ++channel) {
      store_sample(frame->extended_data[is_planar ? channel : 0], is_planar ? at : at * channels + channel,
                   format, encoder->bits, is_silent ? 0 : *samples++);
    }
    if (encoder->filled == encoder->capacity && !media_check(send_frame(encoder), error)) {
      return false;
    }
  }
  return true;
}

static int make_frame(MediaEncoder* self, const Target* target) {
  const AVCodecContext* codec = self->codec;
  const enum AVSampleFormat format = av.av_get_packed_sample_fmt(codec->sample_fmt);
  const bool is_narrower = format_bits(target->info.format) == 24;
  self->bits = format == AV_SAMPLE_FMT_U8 ? 8 : format == AV_SAMPLE_FMT_S16 ? 16 : is_narrower ? 24 : 32;
  self->capacity = codec->frame_size > 0 ? codec->frame_size : PCM_FRAME_SIZE;
  self->frame = av.av_frame_alloc();
  self->packet = av.av_packet_alloc();
  if (!self->frame || !self->packet) {
    return AVERROR(ENOMEM);
  }
  self->frame->format = codec->sample_fmt;
  self->frame->sample_rate = codec->sample_rate;
  self->frame->nb_samples = self->capacity;
  self->frame->ch_layout = codec->ch_layout;
  return av.av_frame_get_buffer(self->frame, 0);
}

static int write_header(MediaEncoder* self, const Target* target) {
  AVFormatContext* output = self->output;
  AVDictionary* options = NULL;
  if (muxer_is_mov(output->oformat)) {
    // MP4 gives the sound's length in this unit. Phones have tags that only QuickTime's newer list holds.
    av.av_dict_set_int(&options, "movie_timescale", target->info.samplerate, 0);
    if (av.av_dict_get(output->metadata, "com.", NULL, AV_DICT_IGNORE_SUFFIX)) {
      av.av_dict_set(&options, "movflags", "use_metadata_tags", 0);
    }
    output->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL; // For Dolby Vision and spherical video
  }
  if (strcmp(output->oformat->name, "adts") == 0 && output->metadata) {
    av.av_dict_set_int(&options, "write_id3v2", 1, 0);
  }
  if (strcmp(output->oformat->name, "flac") == 0 && target->info.channels > 2) { // Else it implies speakers.
    char mask[sizeof "0xFFFFFFFF"];
    snprintf(mask, sizeof mask, "0x%X", target->mask);
    av.av_dict_set(&output->metadata, FLAC_MASK_KEY, mask, 0);
  }
  output->max_interleave_delta =
      AV_TIME_BASE; // It would hold ten seconds of video while it waits for a subtitle.
  const int status = av.avformat_write_header(output, &options);
  av.av_dict_free(&options);
  return status;
}

/// Keeps the sound where it was, in formats that cannot tell a player of a codec's delay. A source of that
/// kind begins with the delay of its own encoder, so ours takes its place. WMA's decoder drops more than it
/// was given.
static int choose_lead(const MediaEncoder* self, const Target* target) {
  const enum AVCodecID id = self->codec->codec_id;
  const AVOutputFormat* muxer = self->output->oformat;
  if (id == AV_CODEC_ID_WMAV1 || id == AV_CODEC_ID_WMAV2) {
    return self->codec->frame_size;
  }
  const AVCodecParameters* own = self->source.sound ? self->source.sound->codecpar : NULL;
  const bool is_told = muxer_is_mov(muxer) || strcmp(muxer->name, "mp3") == 0 || id == AV_CODEC_ID_OPUS ||
                       id == AV_CODEC_ID_VORBIS;
  const bool has_own_delay = own && own->codec_id == id && own->initial_padding == 0 &&
                             target->wish.excerpt.start == 0 && !demuxer_is(&self->source, "mov") &&
                             !(demuxer_is(&self->source, "mp3") && id == AV_CODEC_ID_MP3);
  return !is_told && has_own_delay ? -self->codec->initial_padding : 0;
}

static int start(MediaEncoder* self, const Target* target, bool wants_tags) {
  int status = tracks_add(&self->tracks, target, &self->source, wants_tags, self->output);
  if (status < 0) {
    return status;
  }
  self->lead = choose_lead(self, target);
  self->start =
      llround(self->tracks.start * target->info.samplerate) - self->lead +
      muxer_unstated_delay(self->output->oformat, self->codec->codec_id, self->codec->initial_padding);
  self->tracks.sound->time_base = self->codec->time_base;
  status = av.avcodec_parameters_from_context(self->tracks.sound->codecpar, self->codec);
  self->tracks.sound->codecpar->initial_padding = self->lead < 0 ? 0 : self->codec->initial_padding;
  if (status >= 0 && wants_tags && self->source.sound) {
    status = metadata_translate(target, &self->source, &self->tracks, self->output);
    AVDictionary** tags = self->output->metadata ? &self->output->metadata : &self->tracks.sound->metadata;
    status = status < 0 ? status : comment_set_aside(self->output, tags, &self->comment);
  }
  status = status < 0 ? status : make_frame(self, target);
  status = status < 0 ? status : write_header(self, target);
  return status < 0 ? status : tracks_write_covers(&self->tracks);
}

MediaEncoder* media_encoder_open(const Target* target, bool wants_tags, Span* span, HostError* error) {
  MediaEncoder* self = calloc(1, sizeof *self);
  if (!self) {
    host_error_set(error, HOST_OUT_OF_MEMORY);
    return NULL;
  }
  // FFmpeg need not know the source's format.
  const int opened = demuxer_open(&self->source, target->source->fd, target->source->file.input.track);
  self->fd = span->fd;
  self->io = media_io_new(span, true);
  bool ok = media_check(!self->io || opened == AVERROR(ENOMEM) ? AVERROR(ENOMEM) : 0, error) &&
            media_check(av.avformat_alloc_output_context2(&self->output, NULL, target->container.muxer, NULL),
                        error);
  if (ok) {
    self->output->pb = self->io;
    self->codec = setup_encoder(target, &self->source, self->output->oformat, error);
  }
  if (!self->codec || !media_check(start(self, target, wants_tags), error)) {
    media_encoder_free(self);
    return NULL;
  }
  return self;
}

bool media_encoder_finish(MediaEncoder* encoder, HostError* error) {
  int status = encoder->filled > 0 ? send_frame(encoder) : 0;
  status = status < 0 ? status : av.avcodec_send_frame(encoder->codec, NULL);
  status = status < 0 ? status : write_packets(encoder);
  status = status < 0 ? status : tracks_advance(&encoder->tracks, INFINITY);
  status = status < 0 ? status : av.av_write_trailer(encoder->output);
  av.avio_flush(encoder->io);
  if (status >= 0 && encoder->comment && !comment_put_back(encoder->output, encoder->comment, encoder->fd)) {
    status = AVERROR(errno);
  }
  return media_check(status, error);
}

void media_encoder_free(MediaEncoder* encoder) {
  if (!encoder) {
    return;
  }
  tracks_free(&encoder->tracks);
  av.av_frame_free(&encoder->frame);
  av.av_packet_free(&encoder->packet);
  av.avcodec_free_context(&encoder->codec);
  av.avformat_free_context(encoder->output);
  media_io_free(encoder->io);
  demuxer_close(&encoder->source);
  free(encoder->comment);
  free(encoder);
}
