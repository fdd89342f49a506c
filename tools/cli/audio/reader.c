#include "tools/cli/audio/reader.h"

#include "tools/cli/audio/bytes.h"
#include "tools/cli/audio/chunk_copy.h"
#include "tools/cli/console.h"
#include "tools/cli/media/decoder.h"
#include "tools/cli/media/presence.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PIPE_SIZE = 1 << 20 };

const char* input_name(const char* path) {
  return strcmp(path, "-") == 0 ? "standard input" : path;
}

static bool fail_errno(const Reader* reader, int number, HostError* error) {
  return HOST_FAIL(error, "cannot read %s: %s", reader->name, strerror(number));
}

static bool explain(const Reader* reader, const AudioFault* fault, HostError* error) {
  if (fault->kind == AUDIO_FOREIGN && media_absence()) {
    return HOST_FAIL(error,
                     "%s is not audio that Twiddle reads without FFmpeg, and %s. A pipe works too: ffmpeg -i "
                     "FILE -f wav - | twiddle ...",
                     reader->name, media_absence());
  }
  return HOST_FAIL(error, "%s %s%s", reader->name, fault->reason,
                   fault->kind == AUDIO_CUT ? ". To render what is there, add --salvage" : "");
}

static bool open_file(Reader* reader, ReaderOptions options, HostError* error) {
  AudioFault fault;
  const AudioOptions audio = {options.salvages, media_decoder_open, options.track};
  return audio_file_open(&reader->file, reader->fd, audio, &fault) || explain(reader, &fault, error);
}

/// Replaces the head of a stream with a scratch file that holds all of it.
static bool spool(Reader* reader, HostError* error) {
  const int whole = io_scratch_file(NULL);
  if (whole < 0 || !io_copy(reader->fd, 0, LENGTH_UNKNOWN, whole) ||
      !io_copy(reader->stream, IO_HERE, LENGTH_UNKNOWN, whole)) {
    host_error_set(error, "cannot copy %s to a scratch file in %s: %s", reader->name, io_scratch_folder(),
                   strerror(errno));
    io_close(whole);
    return false;
  }
  io_close(reader->fd);
  reader->fd = whole;
  reader->is_stream = false;
  return true;
}

static bool open_stream(Reader* reader, ReaderOptions options, HostError* error) {
  reader->stream = reader->fd;
  reader->is_stream = reader->is_piped = true;
  reader->fd = io_memory_file();
  fcntl(reader->stream, F_SETPIPE_SZ, PIPE_SIZE);
  unsigned char header[FORM_HEADER_SIZE] = {0};
  const int64_t count = reader->fd < 0 ? -1 : io_read(reader->stream, IO_HERE, header, sizeof header);
  if (count < 0 || !io_write(reader->fd, IO_HERE, header, (size_t)count)) {
    return fail_errno(reader, errno, error);
  }
  const FormKind kind = form_kind(header);
  if (!options.must_seek && (kind == FORM_WAV || kind == FORM_RF64) &&
      form_take_head(reader->stream, reader->fd)) {
    AudioFault fault;
    if (audio_file_open_stream(&reader->file, reader->fd, reader->stream,
                               (AudioOptions){.salvages = options.salvages}, &fault)) {
      return true;
    }
    audio_file_close(&reader->file);
  }
  return spool(reader, error) && open_file(reader, options, error);
}

static bool open_source(Reader* reader, const char* path, ReaderOptions options, HostError* error) {
  reader->fd = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
  struct stat status;
  if (reader->fd < 0 || fstat(reader->fd, &status) != 0) {
    return fail_errno(reader, errno, error);
  }
  if (S_ISDIR(status.st_mode)) {
    return HOST_FAIL(error, "%s is a folder, not an audio file", reader->name);
  }
  if (isatty(reader->fd)) {
    return HOST_FAIL(error, "%s is a terminal: pipe audio into it, or name a file", reader->name);
  }
  const bool is_file = S_ISREG(status.st_mode) && lseek(reader->fd, 0, SEEK_CUR) == 0;
  return (is_file ? open_file : open_stream)(reader, options, error);
}

static bool check_limits(const Reader* reader, ReaderOptions options, HostError* error) {
  const SF_INFO* info = &reader->info;
  if (info->channels > MOST_CHANNELS) {
    return HOST_FAIL(error, "%s has %d channels, and the limit is %d", reader->name, info->channels,
                     MOST_CHANNELS);
  }
  return options.track <= 1 || reader_is_foreign(reader) ||
         HOST_FAIL(error, "%s has only one sound track", reader->name);
}

bool reader_is_foreign(const Reader* reader) {
  return !(reader->info.format & SF_FORMAT_TYPEMASK);
}

Reader* reader_open(const char* path, ReaderOptions options, HostError* error) {
  Reader* reader = malloc(sizeof *reader);
  if (!reader) {
    host_error_set(error, HOST_OUT_OF_MEMORY);
    return NULL;
  }
  *reader = (Reader){.name = input_name(path), .fd = -1, .stream = -1};
  if (!open_source(reader, path, options, error) || !reader->file.decoder) {
    reader_close(reader);
    return NULL;
  }
  reader->info = reader->file.decoder->info;
  if (!check_limits(reader, options, error)) {
    reader_close(reader);
    return NULL;
  }
  return reader;
}

void reader_close(Reader* reader) {
  if (reader) {
    audio_file_close(&reader->file);
    io_close(reader->fd);
    io_close(reader->stream);
    free(reader);
  }
}

int64_t reader_read(Reader* reader, float* samples, size_t frames, HostError* error) {
  AudioFault fault;
  const int64_t count = audio_file_read(&reader->file, samples, frames, &fault);
  if (count < 0) {
    explain(reader, &fault, error);
  }
  return count;
}

bool reader_seek(Reader* reader, int64_t frame, HostError* error) {
  AudioFault fault;
  return audio_file_seek(&reader->file, frame, &fault) || explain(reader, &fault, error);
}

void reader_warn(const Reader* reader) {
  if (*reader->file.decoder->note) {
    console_warn("%s %s", reader->name, reader->file.decoder->note);
  }
}
