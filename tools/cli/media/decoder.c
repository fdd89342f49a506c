#include "tools/cli/media/decoder.h"

#include "plugin/files/audio/encodings.h"
#include "tools/cli/media/demuxer.h"
#include "tools/cli/media/presence.h"

enum { SILENCE_FRAMES = 1024, VORBIS_JITTER_FRAMES = 2048 };

/// How far the samples may stray from their time stamps before silence is put in or sound left out. A jump
/// past the longest gap is a new clock, as broadcasts have them.
#define TOLERATED_SECONDS 0.04
#define LONGEST_GAP_SECONDS 3600.0
#define LONGEST_BROADCAST_GAP_SECONDS 10.0
#define LONGEST_OVERLAP_SECONDS 1.0

typedef struct {
  AudioDecoder base;
  const AudioInput* input;
  Demuxer demuxer;
  AVCodecContext* codec;
  AVPacket* packet;
  AVFrame* frame;
  bool has_frame;
  bool has_begun;
  bool has_error; ///< Since the last frame
  bool has_video;
  double start;
  double clock;    ///< The time of the next sample
  int64_t silence; ///< Frames to give before `frame`
  float* samples;
  size_t room;
} Media;

static int feed(Media* self) {
  AVStream* sound = self->demuxer.sound;
  int status = 0;
  do {
    av.av_packet_unref(self->packet);
    status = av.av_read_frame(self->demuxer.format, self->packet);
  } while (status == AVERROR(EAGAIN) || (status >= 0 && self->packet->stream_index != sound->index));
  if (status == AVERROR(ENOMEM)) {
    return status;
  }
  if (status < 0) {
    // A recording of a stream may end within a packet, but nothing may be left unread.
    self->has_error = status != AVERROR_EOF && self->demuxer.span.position < self->demuxer.span.length;
    return av.avcodec_send_packet(self->codec, NULL);
  }
  return av.avcodec_send_packet(self->codec, self->packet);
}

/// Leaves `has_frame` false at the end.
static bool decode(Media* self, AudioFault* fault) {
  int status = 0;
  while ((status = av.avcodec_receive_frame(self->codec, self->frame)) < 0 && status != AVERROR_EOF) {
    status = status == AVERROR(EAGAIN) ? feed(self) : status;
    if (status == AVERROR(ENOMEM) || self->demuxer.span.error) {
      return audio_fail_errno(fault, self->demuxer.span.error ? self->demuxer.span.error : ENOMEM);
    }
    self->has_error = self->has_error || status < 0;
  }
  self->has_frame = status >= 0;
  // Such a recording may begin within a packet too.
  const bool is_damaged = self->has_error && self->has_begun;
  self->has_error = false;
  return !is_damaged || audio_fail(fault, AUDIO_CUT, "is damaged near %.3f s", self->clock - self->start) ||
         decoder_forgives(&self->base, self->input, fault);
}

/// Returns NaN if the frame has none.
static double frame_time(const Media* self) {
  const int64_t stamp = self->frame->best_effort_timestamp;
  return stamp == AV_NOPTS_VALUE ? NAN : (double)stamp * av_q2d(self->demuxer.sound->time_base);
}

/// Recorders of screens and calls drop packets, and their clocks drift. The picture would fall out of step.
static void follow_time_stamps(Media* self) {
  const int rate = self->frame->sample_rate;
  const double gap = frame_time(self) - self->clock;
  const double jitter = self->codec->codec_id == AV_CODEC_ID_VORBIS ? (double)VORBIS_JITTER_FRAMES / rate : 0;
  if (!(fabs(gap) > TOLERATED_SECONDS + jitter)) {
    return;
  }
  const bool is_broadcast = self->demuxer.format->iformat->flags & AVFMT_TS_DISCONT;
  if (gap > 0 && gap < (is_broadcast ? LONGEST_BROADCAST_GAP_SECONDS : LONGEST_GAP_SECONDS)) {
    self->silence = llround(gap * rate);
  } else if (gap < 0 && gap > -LONGEST_OVERLAP_SECONDS && self->has_video) {
    self->has_frame = false;
  } else {
    self->clock += gap;
  }
}

/// MP4 states where the sound ends within its last packet, and FFmpeg gives the encoder's padding too.
static int frames_before_padding(const Media* self) {
  const AVStream* sound = self->demuxer.sound;
  const AVPacket* packet = self->packet;
  const int64_t start = sound->start_time > 0 ? sound->start_time : 0;
  const double left = (double)(start + sound->duration) * av_q2d(sound->time_base) - frame_time(self);
  const double frames = left * self->frame->sample_rate;
  const bool is_last = demuxer_is(&self->demuxer, "mov") && sound->duration > 0 &&
                       packet->pts != AV_NOPTS_VALUE &&
                       packet->pts + packet->duration >= start + sound->duration;
  return is_last && frames >= 1 && frames < self->frame->nb_samples ? (int)lround(frames)
                                                                    : self->frame->nb_samples;
}

static float sample_at(const uint8_t* plane, size_t index, enum AVSampleFormat format) {
  switch (format) {
  case AV_SAMPLE_FMT_U8:
    return (float)(plane[index] + INT8_MIN) * 0x1p-7f;
  case AV_SAMPLE_FMT_S16:
    return (float)((const int16_t*)plane)[index] * 0x1p-15f;
  case AV_SAMPLE_FMT_S32:
    return (float)((const int32_t*)plane)[index] * 0x1p-31f;
  case AV_SAMPLE_FMT_S64:
    return (float)((const int64_t*)plane)[index] * 0x1p-63f;
  case AV_SAMPLE_FMT_DBL:
    return (float)((const double*)plane)[index];
  default:
    return ((const float*)plane)[index];
  }
}

static void interleave(const AVFrame* frame, size_t frames, float* samples) {
  const size_t channels = (size_t)frame->ch_layout.nb_channels;
  const bool is_planar = av.av_sample_fmt_is_planar(frame->format);
  const enum AVSampleFormat format = av.av_get_packed_sample_fmt(frame->format);
  for (size_t channel = 0; channel < channels; ++channel) {
    const uint8_t* plane = frame->extended_data[is_planar ? channel : 0];
    for (size_t i = 0; i < frames; ++i) {
      samples[i * channels + channel] = sample_at(plane, is_planar ? i : i * channels + channel, format);
    }
  }
}

static bool next(AudioDecoder* decoder, AudioBlock* block, AudioFault* fault) {
  Media* self = (Media*)decoder;
  *block = (AudioBlock){0};
  while (!self->has_frame) {
    if (!decode(self, fault)) {
      return false;
    }
    if (!self->has_frame) {
      return true;
    }
    follow_time_stamps(self);
  }
  const size_t channels = (size_t)self->frame->ch_layout.nb_channels;
  const size_t frames =
      (size_t)(self->silence > 0 ? FFMIN(self->silence, SILENCE_FRAMES) : frames_before_padding(self));
  if (frames * channels > self->room) {
    free(self->samples);
    self->samples = malloc(frames * channels * sizeof(float));
    self->room = self->samples ? frames * channels : 0;
  }
  if (!self->samples) {
    return audio_fail_errno(fault, ENOMEM);
  }
  if (self->silence > 0) {
    memset(self->samples, 0, frames * channels * sizeof(float));
    self->silence -= (int64_t)frames;
  } else {
    interleave(self->frame, frames, self->samples);
    self->has_frame = false;
  }
  self->clock += (double)frames / self->frame->sample_rate;
  *block = (AudioBlock){self->samples, frames, self->frame->sample_rate, channels};
  return true;
}

static void destroy(AudioDecoder* decoder) {
  Media* self = (Media*)decoder;
  av.av_frame_free(&self->frame);
  av.av_packet_free(&self->packet);
  av.avcodec_free_context(&self->codec);
  demuxer_close(&self->demuxer);
  free(self->samples);
}

/// The nearest of libsndfile's subtypes.
static int subtype_of(const AVCodecContext* codec) {
  if (!(av.avcodec_descriptor_get(codec->codec_id)->props & AV_CODEC_PROP_LOSSLESS) ||
      codec->codec_id == AV_CODEC_ID_DTS) {
    return FORMAT_OTHER_LOSSY;
  }
  switch (av.av_get_packed_sample_fmt(codec->sample_fmt)) {
  case AV_SAMPLE_FMT_U8:
  case AV_SAMPLE_FMT_S16:
    return SF_FORMAT_PCM_16;
  case AV_SAMPLE_FMT_S32:
    return codec->bits_per_raw_sample > 0 && codec->bits_per_raw_sample <= 24 ? SF_FORMAT_PCM_24
                                                                              : SF_FORMAT_PCM_32;
  default:
    return SF_FORMAT_FLOAT;
  }
}

/// The first frame tells more than the header, which understates the rate and channels of HE-AAC.
static void describe(Media* self) {
  const Demuxer* demuxer = &self->demuxer;
  const AVChannelLayout* layout = &self->frame->ch_layout;
  const int rate = self->frame->sample_rate;
  const int64_t duration = demuxer->format->duration;
  self->base.estimate = duration > 0 ? av.av_rescale_q(duration, AV_TIME_BASE_Q, (AVRational){1, rate}) : 0;
  const bool counts_frames =
      (demuxer_is(demuxer, "wv") || demuxer_is(demuxer, "ape") || demuxer_is(demuxer, "tta")) &&
      demuxer->sound->duration > 0;
  self->base.info = (SF_INFO){.frames = counts_frames ? demuxer->sound->duration : LENGTH_UNKNOWN,
                              .samplerate = rate,
                              .channels = layout->nb_channels,
                              .format = subtype_of(self->codec)};
  if (layout->order == AV_CHANNEL_ORDER_NATIVE) {
    self->base.speakers = speakers_from_mask(layout->u.mask, (size_t)layout->nb_channels);
  }
  self->has_video = demuxer_count(demuxer, AVMEDIA_TYPE_VIDEO) > 0;
  self->clock = self->start = isnan(frame_time(self)) ? 0 : frame_time(self);
  self->has_begun = true;
  const int tracks = demuxer_count(demuxer, AVMEDIA_TYPE_AUDIO);
  if (tracks > 1 && !self->input->track) {
    snprintf(self->base.note, sizeof self->base.note,
             "has %d sound tracks, of which the main one was treated; --track chooses another", tracks);
  }
}

static bool open_codec(Media* self, AudioFault* fault) {
  const AVStream* sound = self->demuxer.sound;
  const AVCodec* codec = av.avcodec_find_decoder(sound->codecpar->codec_id);
  self->codec = av.avcodec_alloc_context3(codec);
  self->packet = av.av_packet_alloc();
  self->frame = av.av_frame_alloc();
  if (!self->codec || !self->packet || !self->frame ||
      av.avcodec_parameters_to_context(self->codec, sound->codecpar) < 0) {
    return audio_fail_errno(fault, ENOMEM);
  }
  self->codec->pkt_timebase = sound->time_base;
  const int status = av.avcodec_open2(self->codec, codec, NULL);
  if (status == AVERROR(ENOMEM)) {
    return audio_fail_errno(fault, ENOMEM);
  }
  for (unsigned i = 0; i < self->demuxer.format->nb_streams; ++i) {
    self->demuxer.format->streams[i]->discard = (int)i == sound->index ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
  }
  return status >= 0 || audio_fail(fault, AUDIO_FOREIGN, "uses a codec that this FFmpeg cannot read (%s)",
                                   av.avcodec_get_name(sound->codecpar->codec_id));
}

static bool check_sound(const Media* self, int status, AudioFault* fault) {
  const Demuxer* demuxer = &self->demuxer;
  if (status == AVERROR(ENOMEM) || demuxer->span.error) {
    return audio_fail_errno(fault, demuxer->span.error ? demuxer->span.error : ENOMEM);
  }
  if (status < 0 && io_has(self->input->fd, sizeof(uint32_t), "ftyp")) {
    return audio_fail(fault, AUDIO_DAMAGED,
                      "is truncated or damaged: its index is missing, as when a recording is not finished");
  }
  const int tracks = demuxer_count(demuxer, AVMEDIA_TYPE_AUDIO);
  if (status >= 0 && !demuxer->sound && tracks > 0) {
    return audio_fail(fault, AUDIO_DAMAGED, "has only %d sound track%s", tracks, tracks == 1 ? "" : "s");
  }
  if (status >= 0 && !demuxer->sound && demuxer->format->probe_score > AVPROBE_SCORE_EXTENSION) {
    return audio_fail(fault, AUDIO_EMPTY, "has no sound track");
  }
  return status >= 0 && demuxer->sound;
}

bool media_decoder_open(const AudioInput* input, AudioDecoder** decoder, AudioFault* fault) {
  if (media_absence()) {
    return false;
  }
  Media* self = calloc(1, sizeof *self);
  if (!self) {
    return audio_fail_errno(fault, ENOMEM);
  }
  *decoder = &self->base;
  self->base = (AudioDecoder){.next = next, .destroy = destroy};
  self->input = input;
  if (!check_sound(self, demuxer_open(&self->demuxer, input->fd, input->track), fault) ||
      !open_codec(self, fault) || !decode(self, fault) || !self->has_frame) {
    return false;
  }
  describe(self);
  return true;
}

double media_decoder_start(const AudioDecoder* decoder) {
  return decoder->next == next ? ((const Media*)decoder)->start : 0;
}
