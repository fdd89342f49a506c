#include "tools/cli/media/tracks.h"

#include "tools/cli/media/decoder.h"

enum { OPUS_RATE = 48000 };

/// How far apart in time the packets of a file's tracks may lie.
#define INTERLEAVE_SECONDS 10.0

static bool is_named(const AVOutputFormat* muxer, const char* name) {
  return strcmp(muxer->name, name) == 0;
}

bool muxer_is_mov(const AVOutputFormat* muxer) {
  return is_named(muxer, "mp4") || is_named(muxer, "ipod") || is_named(muxer, "mov") ||
         is_named(muxer, "3gp");
}

int muxer_unstated_delay(const AVOutputFormat* muxer, enum AVCodecID codec, int delay) {
  const bool is_matroska = is_named(muxer, "matroska") || is_named(muxer, "webm");
  return LIBAVFORMAT_VERSION_MAJOR < 60 && is_matroska && codec == AV_CODEC_ID_OPUS ? delay : 0;
}

static bool holds_one_track(const AVOutputFormat* muxer) {
  return is_named(muxer, "mp3") || is_named(muxer, "flac") ||
         (muxer->video_codec == AV_CODEC_ID_NONE && !is_named(muxer, "ogg"));
}

bool muxer_holds(const AVOutputFormat* muxer, enum AVCodecID codec) {
  if (is_named(muxer, "ogg") || is_named(muxer, "ogv")) {
    return codec == AV_CODEC_ID_VORBIS || codec == AV_CODEC_ID_OPUS || codec == AV_CODEC_ID_FLAC ||
           codec == AV_CODEC_ID_SPEEX || codec == AV_CODEC_ID_THEORA || codec == AV_CODEC_ID_VP8;
  }
  if (holds_one_track(muxer)) {
    return codec == muxer->audio_codec;
  }
  // MPEG's streams give no answer.
  return codec != AV_CODEC_ID_NONE && av.avformat_query_codec(muxer, codec, FF_COMPLIANCE_NORMAL) != 0;
}

static bool can_copy(const Target* target, const AVOutputFormat* muxer, const AVStream* stream,
                     bool wants_covers) {
  const enum AVMediaType type = stream->codecpar->codec_type;
  const enum AVCodecID codec = stream->codecpar->codec_id;
  if (stream_is_cover(stream)) {
    return wants_covers && (codec == AV_CODEC_ID_MJPEG || codec == AV_CODEC_ID_PNG) &&
           stream->codecpar->width > 0 &&
           (is_named(muxer, "mp3") || is_named(muxer, "flac") || is_named(muxer, "matroska") ||
            is_named(muxer, "mp4") || is_named(muxer, "ipod"));
  }
  if (type == AVMEDIA_TYPE_ATTACHMENT) {
    return is_named(muxer, "matroska");
  }
  const bool is_wanted =
      type == AVMEDIA_TYPE_AUDIO ||
      (target->container.holds_video && (type == AVMEDIA_TYPE_VIDEO || type == AVMEDIA_TYPE_SUBTITLE));
  // The text track that holds MP4's chapters comes discarded, and is written anew.
  return is_wanted && stream->discard != AVDISCARD_ALL && !holds_one_track(muxer) &&
         muxer_holds(muxer, codec);
}

/// Matroska keeps a cover as an attached file.
static int attach_cover(const AVStream* cover, AVStream* copy) {
  AVCodecParameters* parameters = copy->codecpar;
  const bool is_png = parameters->codec_id == AV_CODEC_ID_PNG;
  av.av_free(parameters->extradata);
  parameters->extradata = av.av_mallocz((size_t)cover->attached_pic.size + AV_INPUT_BUFFER_PADDING_SIZE);
  if (!parameters->extradata) {
    return AVERROR(ENOMEM);
  }
  memcpy(parameters->extradata, cover->attached_pic.data, (size_t)cover->attached_pic.size);
  parameters->extradata_size = cover->attached_pic.size;
  parameters->codec_type = AVMEDIA_TYPE_ATTACHMENT;
  copy->disposition = 0;
  av.av_dict_set(&copy->metadata, "mimetype", is_png ? "image/png" : "image/jpeg", 0);
  return av.av_dict_set(&copy->metadata, "filename", is_png ? "cover.png" : "cover.jpg",
                        AV_DICT_DONT_OVERWRITE);
}

static int copy_description(const AVStream* stream, AVStream* copy, const AVOutputFormat* muxer) {
  if (av.avcodec_parameters_copy(copy->codecpar, stream->codecpar) < 0 ||
      av.av_dict_copy(&copy->metadata, stream->metadata, 0) < 0) {
    return AVERROR(ENOMEM);
  }
  if (!muxer->codec_tag ||
      av.av_codec_get_id(muxer->codec_tag, stream->codecpar->codec_tag) != stream->codecpar->codec_id) {
    copy->codecpar->codec_tag = 0;
  }
  copy->id = stream->id;
  copy->time_base = stream->time_base;
  copy->avg_frame_rate = stream->avg_frame_rate;
  copy->sample_aspect_ratio = stream->sample_aspect_ratio;
  copy->disposition = stream->disposition;
  if (is_named(muxer, "avi") && stream->avg_frame_rate.num > 0) { // It counts frames, and has no time stamps.
    copy->time_base = av_inv_q(stream->avg_frame_rate);
  }
#if HAS_STREAM_SIDE_DATA
  for (int i = 0; i < stream->nb_side_data; ++i) {
    const AVPacketSideData* data = &stream->side_data[i];
    uint8_t* bytes = av.av_stream_new_side_data(copy, data->type, data->size);
    if (!bytes) {
      return AVERROR(ENOMEM);
    }
    memcpy(bytes, data->data, data->size);
  }
#endif
  return stream_is_cover(stream) && is_named(muxer, "matroska") ? attach_cover(stream, copy) : 0;
}

static void set_times(Tracks* tracks, const Target* target, bool has_others) {
  AVFormatContext* source = tracks->source->format;
  const Stretch* excerpt = &target->wish.excerpt;
  const double first = media_decoder_start(target->source->file.decoder) + excerpt->start;
  tracks->is_excerpt = excerpt->start > 0;
  tracks->origin = first;
  if (has_others && !tracks->is_excerpt) {
    const bool has_own_clock =
        source->iformat->flags & AVFMT_TS_DISCONT && source->start_time != AV_NOPTS_VALUE;
    tracks->origin = has_own_clock ? (double)source->start_time / AV_TIME_BASE : 0;
  }
  tracks->start = first - tracks->origin;
  tracks->end = tracks->start + excerpt->end - excerpt->start;
  tracks->clock = has_others ? -INFINITY : INFINITY;
  if (has_others && tracks->is_excerpt) { // The picture can begin only at a key frame.
    av.av_seek_frame(source, -1, llround(first * AV_TIME_BASE), AVSEEK_FLAG_BACKWARD);
  }
}

int tracks_add(Tracks* tracks, const Target* target, Demuxer* source, bool wants_covers,
               AVFormatContext* output) {
  const unsigned count = source->sound ? source->format->nb_streams : 0;
  *tracks = (Tracks){.source = source,
                     .output = output,
                     .copies = calloc(count + 1, sizeof(AVStream*)),
                     .packet = av.av_packet_alloc()};
  tracks->count = (int)count;
  if (!tracks->copies || !tracks->packet) {
    return AVERROR(ENOMEM);
  }
  bool has_others = false;
  for (unsigned i = 0; i < count; ++i) {
    const AVStream* stream = source->format->streams[i];
    if (stream == source->sound) {
      tracks->sound = av.avformat_new_stream(output, NULL);
    } else if (can_copy(target, output->oformat, stream, wants_covers) &&
               (stream_is_cover(stream) || reader_is_foreign(target->source))) {
      tracks->copies[i] = av.avformat_new_stream(output, NULL);
      if (!tracks->copies[i] || copy_description(stream, tracks->copies[i], output->oformat) < 0) {
        return AVERROR(ENOMEM);
      }
      has_others =
          has_others || (!stream_is_cover(stream) && stream->codecpar->codec_type != AVMEDIA_TYPE_ATTACHMENT);
    }
  }
  tracks->sound = count > 0 ? tracks->sound : av.avformat_new_stream(output, NULL);
  set_times(tracks, target, has_others);
  return tracks->sound ? 0 : AVERROR(ENOMEM);
}

int tracks_write_covers(Tracks* tracks) {
  int status = 0;
  for (unsigned i = 0; status >= 0 && tracks->source->sound && i < tracks->source->format->nb_streams; ++i) {
    const AVStream* copy = tracks->copies[i];
    if (copy && stream_is_cover(copy)) {
      status = av.av_packet_ref(tracks->packet, &tracks->source->format->streams[i]->attached_pic);
      tracks->packet->stream_index = copy->index;
      tracks->packet->pts = tracks->packet->dts = 0;
      status = status < 0 ? status : av.av_interleaved_write_frame(tracks->output, tracks->packet);
    }
  }
  return status;
}

static int copy_packet(Tracks* tracks, const AVStream* stream, const AVStream* copy) {
  AVPacket* packet = tracks->packet;
  const AVCodecParameters* codec = copy->codecpar;
  const int delay = muxer_unstated_delay(tracks->output->oformat, codec->codec_id, codec->initial_padding);
  const int64_t origin = llround((tracks->origin - (double)delay / OPUS_RATE) / av_q2d(stream->time_base));
  packet->pts -= packet->pts == AV_NOPTS_VALUE ? 0 : origin;
  packet->dts -= packet->dts == AV_NOPTS_VALUE ? 0 : origin;
  av.av_packet_rescale_ts(packet, stream->time_base, copy->time_base);
  packet->stream_index = copy->index;
  packet->pos = -1;
  return av.av_interleaved_write_frame(tracks->output, packet);
}

int tracks_advance(Tracks* tracks, double time) {
  AVPacket* packet = tracks->packet;
  int status = 0;
  while (status >= 0 && tracks->clock < fmin(time, tracks->end + INTERLEAVE_SECONDS)) {
    av.av_packet_unref(packet);
    status = av.av_read_frame(tracks->source->format, packet);
    if (status < 0) {
      // The decoder has judged the file's ending.
      tracks->clock = INFINITY;
      return status == AVERROR(ENOMEM) || tracks->source->span.error ? status : 0;
    }
    const AVStream* stream = tracks->source->format->streams[packet->stream_index];
    const int64_t stamp = packet->dts != AV_NOPTS_VALUE ? packet->dts : packet->pts;
    if (stream_is_cover(stream) || packet->stream_index >= tracks->count) {
      continue;
    }
    const double at =
        stamp == AV_NOPTS_VALUE ? tracks->clock : (double)stamp * av_q2d(stream->time_base) - tracks->origin;
    tracks->clock = fmax(tracks->clock, at);
    const bool is_early = tracks->is_excerpt && at < 0 && stream->codecpar->codec_type != AVMEDIA_TYPE_VIDEO;
    const AVStream* copy = tracks->copies[packet->stream_index];
    status = copy && !is_early && at < tracks->end ? copy_packet(tracks, stream, copy) : 0;
  }
  return status;
}

void tracks_free(Tracks* tracks) {
  av.av_packet_free(&tracks->packet);
  free(tracks->copies);
}
