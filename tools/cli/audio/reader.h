// Reads a file or a pipe by its name, with messages that name it.

#ifndef TWIDDLE_CLI_AUDIO_READER_H
#define TWIDDLE_CLI_AUDIO_READER_H

#include "plugin/files/audio/audio_file.h"
#include "tools/host/error.h"

enum { MOST_CHANNELS = 128 };

typedef struct {
  const char* name; ///< For messages
  SF_INFO info;     ///< `frames` is what the source states, or LENGTH_UNKNOWN
  bool is_stream;   ///< Samples come from a pipe as they arrive
  bool is_piped;    ///< They came from one, even if they now lie in a scratch file
  int fd;           ///< The file, or the head of a stream
  AudioFile file;

  // Private
  int stream;
} Reader;

typedef struct {
  bool must_seek; ///< Without it, a pipe that carries plain WAV is read as it arrives
  bool salvages;
  int track; ///< From 1, or 0 for the main one
} ReaderOptions;

/// "standard input" for "-", else the path.
const char* input_name(const char* path);

/// A pipe that is not read as it arrives goes to a scratch file first.
Reader* reader_open(const char* path, ReaderOptions options, HostError* error);

/// Whether FFmpeg reads it. Its format then has no container.
bool reader_is_foreign(const Reader* reader);

/// Takes NULL too.
void reader_close(Reader* reader);

/// Reads interleaved frames, fewer than asked for only at the end. Returns -1 if the source is damaged.
int64_t reader_read(Reader* reader, float* samples, size_t frames, HostError* error);

/// Goes to a frame, or to the end if that comes first.
bool reader_seek(Reader* reader, int64_t frame, HostError* error);

/// Warns of what was odd about the source, once it has been read.
void reader_warn(const Reader* reader);

#endif
