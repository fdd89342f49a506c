// Reads an audio file or pipe as floats, and finds out when it is not whole.

#ifndef TWIDDLE_CLI_READER_H
#define TWIDDLE_CLI_READER_H

#include "tools/cli/audio/chunks.h"
#include "tools/host/error.h"

typedef struct {
  const char* name;     ///< For messages
  SF_INFO info;         ///< `frames` is LENGTH_UNKNOWN if the source does not say
  int64_t position;     ///< In frames
  bool is_stream;       ///< Samples come from a pipe as they arrive
  bool is_in_ogg_order; ///< In the file: reader_read() gives the channels in WAV's order

  SNDFILE* header; ///< The format and tags, and the samples too unless they are plain WAV
  int fd;          ///< The file, or the head of a stream
  Form form;

  // Private
  SNDFILE* samples;
  int stream;
  Span header_span;
  Span samples_span;
} Reader;

/// "standard input" for "-", else the path.
const char* input_name(const char* path);

/// A pipe that carries plain WAV is read as it arrives, unless `must_seek`. Others go to a scratch file
/// first.
Reader* reader_open(const char* path, bool must_seek, HostError* error);

/// Takes NULL too.
void reader_close(Reader* reader);

/// Reads interleaved frames, fewer than asked for only at the end. Returns -1 if the source is damaged.
int64_t reader_read(Reader* reader, float* samples, size_t frames, HostError* error);

/// Goes to a frame, or to the end if that comes first.
bool reader_seek(Reader* reader, int64_t frame, HostError* error);

#endif
