#include "tools/cli/audio/reader.h"

#include "tools/cli/audio/formats.h"
#include "tools/cli/audio/id3.h"
#include "tools/cli/audio/ogg.h"
#include "tools/cli/audio/speakers.h"
#include "tools/cli/console.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
  LOG_SIZE = 4096,
  SKIP_SAMPLES = 16384,
  LONGEST_PADDING = 4096,
  LONGEST_TRAILER = 16384, ///< More bytes than this after the audio are taken to be more audio
  MP3_FRAME = 1152,
  PIPE_SIZE = 1 << 20,
};

#define ADVICE "For other audio, use a pipe: ffmpeg -i FILE -f wav - | twiddle ..."

const char* input_name(const char* path) {
  return strcmp(path, "-") == 0 ? "standard input" : path;
}

static bool fail_errno(const Reader* reader, int number, HostError* error) {
  return HOST_FAIL(error, "cannot read %s: %s", reader->name, strerror(number));
}

static bool fail_truncated(const Reader* reader, int64_t frames, int64_t promised, HostError* error) {
  const double rate = reader->info.samplerate;
  return HOST_FAIL(error, "%s is truncated: it ends after %.3f s of the %.3f s that its header promises",
                   reader->name, (double)frames / rate, (double)promised / rate);
}

static bool is_plain_wav(const Reader* reader) {
  return (reader->form.kind == FORM_WAV || reader->form.kind == FORM_RF64) && reader->form.audio.start > 0 &&
         format_sample_size(reader->info.format) > 0;
}

/// Where the format's own header begins, past an ID3 tag that libsndfile would trip over.
static int64_t find_start(int fd) {
  const int64_t tag = id3_size(fd);
  unsigned char bytes[LONGEST_PADDING];
  const int64_t count = io_read(fd, tag, bytes, sizeof bytes);
  int64_t zeros = 0;
  while (zeros < count && bytes[zeros] == 0) {
    ++zeros;
  }
  const bool is_mpeg = zeros < count && bytes[zeros] == UINT8_MAX;
  if (is_mpeg) {
    return zeros > 0 ? tag + zeros : 0;
  }
  return tag;
}

static bool explain_refusal(const Reader* reader, int cause, HostError* error) {
  if (reader->header_span.error) {
    return fail_errno(reader, reader->header_span.error, error);
  }
  if (io_size(reader->fd) == 0) {
    return HOST_FAIL(error, "%s is empty", reader->name);
  }
  if (reader->form.kind != FORM_NONE && reader->form.audio.start == 0) {
    return HOST_FAIL(error, "%s is truncated or damaged: it ends before its audio begins", reader->name);
  }
  if (cause == SF_ERR_UNRECOGNISED_FORMAT) {
    return HOST_FAIL(
        error, "%s is not audio in a format that Twiddle reads, such as WAV, AIFF, FLAC, Ogg or MP3. " ADVICE,
        reader->name);
  }
  if (cause == SF_ERR_UNSUPPORTED_ENCODING || ogg_holds_flac(reader->fd)) {
    return HOST_FAIL(error, "%s uses a codec that Twiddle does not read. " ADVICE, reader->name);
  }
  return HOST_FAIL(error, "%s is truncated, damaged or not audio: %s", reader->name, sf_error_number(cause));
}

static bool open_header(Reader* reader, HostError* error) {
  reader->form = form_read(reader->fd, !reader->is_stream);
  const int64_t start = find_start(reader->fd);
  unsigned char first = 0;
  // Given the size of an MP3 that does not state its length, the decoder guesses one and stops there.
  const bool is_mpeg =
      io_peek(reader->fd, start, &first, 1) && (first == UINT8_MAX || io_has(reader->fd, start, "ID3"));
  const int64_t end = is_mpeg ? mp3_audio_end(reader->fd) : io_size(reader->fd);
  reader->header_span = (Span){.fd = reader->fd, .start = start, .length = end - start, .hides_end = is_mpeg};
  reader->info = (SF_INFO){0};
  int cause = 0;
  reader->header = span_open(&reader->header_span, SFM_READ, &reader->info, &cause);
  reader->samples = reader->header;
  reader->position = 0;
  reader->is_in_ogg_order =
      (reader->info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG && ogg_has_speakers(reader->fd);
  if (reader->form.kind != FORM_NONE && format_is_lossy(reader->info.format)) {
    reader->info.frames = LENGTH_UNKNOWN; // MP3 inside WAV, whose length is such a guess
  }
  return reader->header || explain_refusal(reader, cause, error);
}

/// A recorder that loses power leaves the size from its last update of the header.
static void warn_of_stray_bytes(const Reader* reader) {
  Chunk last = reader->form.audio;
  for (Chunk chunk = last; form_next(&reader->form, &chunk);) {
    last = chunk;
  }
  const int64_t end = last.size == LENGTH_UNKNOWN ? LENGTH_UNKNOWN : last.start + last.size;
  if (io_size(reader->fd) - end > LONGEST_TRAILER && !io_has(reader->fd, end, "ID3")) {
    console_warn("%s: its header does not account for its last %lld bytes, which are left out", reader->name,
                 (long long)(io_size(reader->fd) - end));
  }
}

/// Plain samples are read apart from the header, whose sizes may be missing or too small for them.
static bool open_plain_samples(Reader* reader, HostError* error) {
  const Chunk* audio = &reader->form.audio;
  const int64_t frame_size = reader->info.channels * (int64_t)format_sample_size(reader->info.format);
  const int64_t present = reader->is_stream ? LENGTH_UNKNOWN : io_size(reader->fd) - audio->start;
  const int64_t size = audio->size == LENGTH_UNKNOWN ? present : audio->size;
  if (size / frame_size > present / frame_size) {
    return fail_truncated(reader, present / frame_size, size / frame_size, error);
  }
  warn_of_stray_bytes(reader);
  reader->info.frames = size == LENGTH_UNKNOWN ? LENGTH_UNKNOWN : size / frame_size;
  reader->samples_span = reader->is_stream ? (Span){.fd = reader->stream, .start = IO_HERE, .length = size}
                                           : (Span){.fd = reader->fd, .start = audio->start, .length = size};
  SF_INFO raw = reader->info;
  raw.format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | (raw.format & SF_FORMAT_SUBMASK);
  int cause = 0;
  reader->samples = span_open(&reader->samples_span, SFM_READ, &raw, &cause);
  return reader->samples || explain_refusal(reader, cause, error);
}

/// For the rarer containers, libsndfile shortens the length to fit the file and says so only in its log.
static bool log_tells_of_truncation(SNDFILE* file) {
  char log[LOG_SIZE] = "";
  sf_command(file, SFC_GET_LOG_INFO, log, sizeof log);
  for (const char* at = log; (at = strstr(at, " (should be ")); ++at) {
    const char* number = at;
    while (number > log && number[-1] != ' ') {
      --number;
    }
    const long long promised = strtoll(number, NULL, 10);
    if (promised < INT32_MAX && promised > strtoll(at + strlen(" (should be "), NULL, 10) + 1) {
      return true;
    }
  }
  return false;
}

static bool check_whole(const Reader* reader, HostError* error) {
  const Chunk* audio = &reader->form.audio;
  const int container = reader->info.format & SF_FORMAT_TYPEMASK;
  bool is_cut = false;
  if (reader->form.kind != FORM_NONE) {
    is_cut = audio->size != LENGTH_UNKNOWN && audio->start + audio->size > io_size(reader->fd) + 1;
  } else if (container == SF_FORMAT_OGG) {
    const OggEnding ending = ogg_ending(reader->fd);
    if (ending == OGG_CHAINED) {
      return HOST_FAIL(error, "%s holds several Ogg streams, and only one could be read: split it first",
                       reader->name);
    }
    is_cut = ending == OGG_CUT;
  } else {
    is_cut = log_tells_of_truncation(reader->header);
  }
  return !is_cut || HOST_FAIL(error, "%s is truncated: it ends before its audio does", reader->name);
}

static bool open_audio(Reader* reader, HostError* error) {
  return open_header(reader, error) &&
         (is_plain_wav(reader) ? open_plain_samples(reader, error) : check_whole(reader, error));
}

static void close_audio(Reader* reader) {
  if (reader->samples && reader->samples != reader->header) {
    sf_close(reader->samples);
  }
  if (reader->header) {
    sf_close(reader->header);
  }
  reader->samples = reader->header = NULL;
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

static bool open_stream(Reader* reader, bool must_seek, HostError* error) {
  reader->stream = reader->fd;
  reader->is_stream = true;
  reader->fd = io_memory_file();
  fcntl(reader->stream, F_SETPIPE_SZ, PIPE_SIZE);
  unsigned char header[FORM_HEADER_SIZE] = {0};
  const int64_t count = reader->fd < 0 ? -1 : io_read(reader->stream, IO_HERE, header, sizeof header);
  if (count < 0 || !io_write(reader->fd, IO_HERE, header, (size_t)count)) {
    return fail_errno(reader, errno, error);
  }
  const FormKind kind = form_kind(header);
  if (!must_seek && (kind == FORM_WAV || kind == FORM_RF64) && form_take_head(reader->stream, reader->fd)) {
    if (open_header(reader, NULL) && is_plain_wav(reader)) {
      return open_plain_samples(reader, error);
    }
    close_audio(reader);
  }
  return spool(reader, error) && open_audio(reader, error);
}

static bool open_source(Reader* reader, const char* path, bool must_seek, HostError* error) {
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
  return is_file ? open_audio(reader, error) : open_stream(reader, must_seek, error);
}

Reader* reader_open(const char* path, bool must_seek, HostError* error) {
  Reader* reader = malloc(sizeof *reader);
  if (!reader) {
    host_error_set(error, HOST_OUT_OF_MEMORY);
    return NULL;
  }
  *reader = (Reader){.name = input_name(path), .fd = -1, .stream = -1};
  if (!open_source(reader, path, must_seek, error)) {
    reader_close(reader);
    return NULL;
  }
  return reader;
}

void reader_close(Reader* reader) {
  if (reader) {
    close_audio(reader);
    io_close(reader->fd);
    io_close(reader->stream);
    free(reader);
  }
}

static bool check_read(const Reader* reader, bool is_at_end, HostError* error) {
  if (reader->header_span.error || reader->samples_span.error) {
    return fail_errno(
        reader, reader->header_span.error ? reader->header_span.error : reader->samples_span.error, error);
  }
  const int cause = sf_error(reader->samples);
  const bool is_known = reader->info.frames != LENGTH_UNKNOWN;
  const int64_t unread = reader->header_span.length - reader->header_span.position;
  if (is_at_end && !cause && reader->header_span.hides_end && unread > LONGEST_TRAILER) {
    return HOST_FAIL(
        error, "%s goes on past the %.3f s that can be read: it is damaged, or several MP3 files in one",
        reader->name, (double)reader->position / reader->info.samplerate);
  }
  if (is_at_end && is_known && reader->position < reader->info.frames && (!cause || unread <= 0)) {
    return fail_truncated(reader, reader->position, reader->info.frames, error);
  }
  return !cause || (is_known && reader->position == reader->info.frames) ||
         HOST_FAIL(error, "%s is truncated or damaged near %.3f s: %s", reader->name,
                   (double)reader->position / reader->info.samplerate, sf_error_number(cause));
}

int64_t reader_read(Reader* reader, float* samples, size_t frames, HostError* error) {
  // The MP3 decoder drops all of a read that meets damage, which would misplace it in the message.
  const size_t most = reader->header_span.hides_end ? MP3_FRAME : frames;
  size_t done = 0;
  for (bool is_at_end = false; !is_at_end && done < frames;) {
    const sf_count_t wanted = (sf_count_t)(frames - done < most ? frames - done : most);
    const sf_count_t count =
        sf_readf_float(reader->samples, samples + done * (size_t)reader->info.channels, wanted);
    reader->position += count;
    done += (size_t)count;
    is_at_end = count < wanted;
    if (!check_read(reader, is_at_end, error)) {
      return -1;
    }
  }
  if (reader->is_in_ogg_order) {
    speakers_from_ogg(samples, done, (size_t)reader->info.channels);
  }
  return (int64_t)done;
}

bool reader_seek(Reader* reader, int64_t frame, HostError* error) {
  if (frame == reader->position) {
    return true;
  }
  if (is_plain_wav(reader)) {
    reader->position =
        sf_seek(reader->samples, frame < reader->info.frames ? frame : reader->info.frames, SEEK_SET);
    return reader->position >= 0 || fail_errno(reader, ESPIPE, error);
  }
  // Decoders do not all land on the sample, but they all read their way to it.
  if (frame < reader->position) {
    close_audio(reader);
    if (!open_audio(reader, error)) {
      return false;
    }
  }
  float skipped[SKIP_SAMPLES];
  const int64_t most = SKIP_SAMPLES / reader->info.channels;
  int64_t count = 1;
  while (count > 0 && reader->position < frame) {
    const int64_t left = frame - reader->position;
    count = reader_read(reader, skipped, (size_t)(left < most ? left : most), error);
  }
  return count >= 0;
}
