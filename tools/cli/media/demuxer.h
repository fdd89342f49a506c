// A file as FFmpeg sees it. FFmpeg gets its bytes and never its name, and may open nothing else.

#ifndef TWIDDLE_CLI_MEDIA_DEMUXER_H
#define TWIDDLE_CLI_MEDIA_DEMUXER_H

#include "tools/cli/media/library.h"

/// Do not move it while it is open.
typedef struct {
  AVFormatContext* format; ///< NULL if it could not be opened
  AVStream* sound;         ///< The track to treat, or NULL

  // Private
  Span span;
  AVIOContext* io;
} Demuxer;

/// `track` counts from 1, and 0 is the main one. Returns FFmpeg's status. Call demuxer_close() in any case.
int demuxer_open(Demuxer* demuxer, int fd, int track);
void demuxer_close(Demuxer* demuxer);

/// Whether its format has this as its first name, such as "mov" for all of that family.
bool demuxer_is(const Demuxer* demuxer, const char* name);

/// The streams of a type, covers aside.
int demuxer_count(const Demuxer* demuxer, enum AVMediaType type);

#endif
