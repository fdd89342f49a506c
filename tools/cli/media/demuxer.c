#include "tools/cli/media/demuxer.h"

static AVStream* find_sound(AVFormatContext* format, int track) {
  if (track == 0) {
    // The track that players start with. FFmpeg would go on to prefer the one with the most packets.
    for (unsigned i = 0; i < format->nb_streams; ++i) {
      AVStream* stream = format->streams[i];
      if (stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO &&
          stream->disposition & AV_DISPOSITION_DEFAULT &&
          av.avcodec_find_decoder(stream->codecpar->codec_id)) {
        return stream;
      }
    }
  }
  for (unsigned i = 0; i < format->nb_streams; ++i) {
    if (format->streams[i]->codecpar->codec_type == AVMEDIA_TYPE_AUDIO && --track <= 0) {
      return format->streams[i];
    }
  }
  return NULL;
}

int demuxer_open(Demuxer* demuxer, int fd, int track) {
  *demuxer = (Demuxer){.span = {.fd = fd, .length = io_size(fd)}};
  demuxer->io = media_io_new(&demuxer->span, false);
  demuxer->format = demuxer->io ? av.avformat_alloc_context() : NULL;
  if (!demuxer->format) {
    return AVERROR(ENOMEM);
  }
  demuxer->format->pb = demuxer->io;
  demuxer->format->flags |= AVFMT_FLAG_GENPTS;
  AVDictionary* options = NULL;
  av.av_dict_set(&options, "protocol_whitelist", "none", 0); // A playlist names other files, and addresses.
  int status = options ? av.avformat_open_input(&demuxer->format, "", NULL, &options) : AVERROR(ENOMEM);
  av.av_dict_free(&options);
  if (status >= 0) {
    status = av.avformat_find_stream_info(demuxer->format, NULL);
    demuxer->sound = find_sound(demuxer->format, track);
  }
  return status;
}

void demuxer_close(Demuxer* demuxer) {
  av.avformat_close_input(&demuxer->format);
  media_io_free(demuxer->io);
  *demuxer = (Demuxer){0};
}

bool demuxer_is(const Demuxer* demuxer, const char* name) {
  const char* own = demuxer->format && demuxer->format->iformat ? demuxer->format->iformat->name : "";
  return strcspn(own, ",") == strlen(name) && strncmp(own, name, strlen(name)) == 0;
}

int demuxer_count(const Demuxer* demuxer, enum AVMediaType type) {
  int count = 0;
  for (unsigned i = 0; demuxer->format && i < demuxer->format->nb_streams; ++i) {
    const AVStream* stream = demuxer->format->streams[i];
    count += stream->codecpar->codec_type == type && !stream_is_cover(stream);
  }
  return count;
}
