#include "tools/cli/audio/writer.h"

#include "plugin/files/audio/speakers.h"
#include "tools/cli/audio/bytes.h"
#include "tools/cli/audio/labels.h"
#include "tools/cli/audio/tags.h"
#include "tools/cli/audio/wav_header.h"
#include "tools/cli/console.h"
#include "tools/cli/output.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PIECE_SAMPLES = 32768, LANES = 16, HEADER_ALLOWANCE = 1 << 16, FIRST_WRITE_SIZE = 4096 };

/// Less than this is rounding error in a signal that touches full scale.
#define CLIP_LEVEL 1.0001f

/// From 0, the best, to 1: LAME's V2 and Vorbis's q7, as the sound has often been through a codec once
/// already.
#define MP3_COMPRESSION 0.2
#define VORBIS_COMPRESSION 0.3

/// FLAC's level 4. The encoder costs more than any plugin, and level 5 is a fifth slower to save 1 % of
/// space.
#define FLAC_COMPRESSION 0.5

struct Writer {
  Output output;
  const Reader* source;
  SF_INFO info;
  SNDFILE* file;
  Span span;
  WavHeader wav; ///< In use if its `chunks` is open
  int spool;     ///< Holds the encoded file, or the start of WAV, if it cannot go straight to the output
  bool merges_tags;
  int64_t promised;
  int64_t frames;
  int64_t clipped;
  float peak;
  union {
    float floats[PIECE_SAMPLES];
    int ints[PIECE_SAMPLES];
    short shorts[PIECE_SAMPLES];
  } piece;
};

static bool fail_errno(const Writer* writer, int number, HostError* error) {
  return output_fail(&writer->output, number, error);
}

static bool check_size(const Writer* writer, int64_t bytes, HostError* error) {
  const int container = writer->info.format & SF_FORMAT_TYPEMASK;
  const bool is_boundless = writer->wav.chunks >= 0 || format_is_lossy(writer->info.format) ||
                            container == SF_FORMAT_FLAC || container == SF_FORMAT_W64 ||
                            container == SF_FORMAT_CAF;
  return is_boundless || bytes < UINT32_MAX - HEADER_ALLOWANCE ||
         HOST_FAIL(error, "%s would pass 4 GiB, which %s cannot hold: write plain WAV or FLAC",
                   writer->output.name, format_container_name(writer->info.format));
}

static bool open_encoder(Writer* writer, int format, HostError* error) {
  SF_INFO info = writer->info;
  info.format = format;
  int cause = 0;
  writer->file = span_open(&writer->span, SFM_WRITE, &info, &cause);
  if (writer->span.error) {
    return fail_errno(writer, writer->span.error, error);
  }
  return writer->file || HOST_FAIL(error, "cannot write %s at %d Hz: %s", writer->output.name,
                                   info.samplerate, span_cause(cause));
}

/// SoX recognises a pipe's format only if its first read is a full one, so the header waits for some samples.
static bool release_start(Writer* writer, int64_t least) {
  if (writer->wav.chunks < 0 || writer->span.fd == writer->output.fd || writer->span.length < least) {
    return true;
  }
  writer->span.fd = writer->output.fd;
  return io_copy(writer->spool, 0, LENGTH_UNKNOWN, writer->output.fd);
}

static bool start_wav(Writer* writer, HostError* error) {
  writer->span = (Span){.fd = writer->output.fd, .start = IO_HERE};
  if (writer->output.is_stream) {
    writer->span.fd = writer->spool = io_memory_file();
  }
  if (writer->span.fd < 0 ||
      !wav_header_init(&writer->wav, writer->source, &writer->info, writer->promised) ||
      !wav_header_write(&writer->wav, writer->promised, writer->span.fd)) {
    return fail_errno(writer, errno, error);
  }
  return open_encoder(writer, SF_FORMAT_RAW | SF_ENDIAN_LITTLE | (writer->info.format & SF_FORMAT_SUBMASK),
                      error);
}

static void set_compression(SNDFILE* file, int format) {
  double level = FLAC_COMPRESSION;
  if ((format & SF_FORMAT_SUBMASK) == SF_FORMAT_VORBIS) {
    level = VORBIS_COMPRESSION;
  } else if ((format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG) {
    level = MP3_COMPRESSION;
  } else if ((format & SF_FORMAT_TYPEMASK) != SF_FORMAT_FLAC) {
    return;
  }
  sf_command(file, SFC_SET_COMPRESSION_LEVEL, &level, sizeof level);
}

static bool start_other(Writer* writer, HostError* error) {
  const int format = writer->info.format;
  const int64_t frame_size = writer->info.channels * (int64_t)format_sample_size(format);
  if (writer->promised != LENGTH_UNKNOWN && !check_size(writer, writer->promised * frame_size, error)) {
    return false;
  }
  writer->merges_tags = tags_fit(writer->source, format);
  writer->span = (Span){.fd = writer->output.fd};
  if (writer->merges_tags || writer->output.is_stream) {
    writer->span.fd = writer->spool =
        io_scratch_file(writer->output.is_stream ? NULL : writer->output.folder);
    if (writer->spool < 0) {
      return fail_errno(writer, errno, error);
    }
  }
  if (!writer->merges_tags && (format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG) {
    if (!labels_write_id3(writer->source, writer->span.fd)) {
      return fail_errno(writer, errno, error);
    }
    writer->span.start = io_size(writer->span.fd);
  }
  if (!open_encoder(writer, format, error)) {
    return false;
  }
  set_compression(writer->file, format);
  if (!writer->merges_tags && !tags_translate(writer->source, writer->file, format)) {
    console_warn("%s: %s cannot hold the broadcast time stamp of %s", writer->output.name,
                 format_container_name(format), writer->source->name);
  }
  return true;
}

Writer* writer_open(const char* path, FormatWish wish, const Reader* source, int64_t frames,
                    HostError* error) {
  SF_INFO info;
  if (!format_choose(&source->info, wish, &info, error)) {
    host_error_set(error, "cannot write %s: %s", output_name(path), error->message);
    return NULL;
  }
  Writer* writer = calloc(1, sizeof *writer);
  if (!writer) {
    host_error_set(error, HOST_OUT_OF_MEMORY);
    return NULL;
  }
  writer->source = source;
  writer->info = info;
  writer->promised = frames;
  writer->spool = writer->wav.chunks = -1;
  const bool is_plain_wav = format_is_wav(info.format) && format_sample_size(info.format) > 0;
  if (!output_open(&writer->output, path, error) ||
      !(is_plain_wav ? start_wav : start_other)(writer, error)) {
    writer_free(writer);
    return NULL;
  }
  return writer;
}

/// Copies into the piece, within full scale and with 0 for NaN.
static void limit(Writer* writer, const float* samples, size_t count) {
  float* piece = writer->piece.floats;
  memcpy(piece, samples, count * sizeof *piece);
  for (size_t start = 0; start < count; start += LANES) {
    int outside = 0;
    for (size_t i = 0; i < LANES; ++i) {
      outside |= !(fabsf(piece[start + i]) <= 1);
    }
    for (size_t i = start; outside && i < start + LANES && i < count; ++i) {
      writer->clipped += fabsf(piece[i]) > CLIP_LEVEL;
      writer->peak = fmaxf(writer->peak, fabsf(piece[i]));
      piece[i] = isnan(piece[i]) ? 0 : fmaxf(-1, fminf(piece[i], 1));
    }
  }
  memset(piece + count, 0, (LANES - count % LANES) % LANES * sizeof *piece);
}

/// libsndfile either scales by a step less than it reads with, or rounds down, so a neutral render would
/// differ.
static void quantise(Writer* writer, size_t count, int bits) {
  const double steps = ldexp(1, bits - 1);
  const double to_top = ldexp(1, 32 - bits);
  const double round_to_even = 0x1.8p52;
  for (size_t start = 0; start < count; start += LANES) {
    int rounded[LANES];
    for (size_t i = 0; i < LANES; ++i) {
      const double step = writer->piece.floats[start + i] * steps + round_to_even - round_to_even;
      rounded[i] = (int)((step < steps - 1 ? step : steps - 1) * to_top);
    }
    memcpy(writer->piece.ints + start, rounded, sizeof rounded);
  }
}

static sf_count_t encode(Writer* writer, const float* samples, size_t count) {
  if (format_is_float(writer->info.format)) {
    return sf_write_float(writer->file, samples, (sf_count_t)count);
  }
  limit(writer, samples, count);
  if ((writer->info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG) {
    const size_t channels = (size_t)writer->info.channels;
    speakers_to_ogg(writer->piece.floats, count / channels, channels);
  }
  const int bits = format_bits(writer->info.format);
  if (bits == 0) {
    return sf_write_float(writer->file, writer->piece.floats, (sf_count_t)count);
  }
  quantise(writer, count, bits);
  if (bits != 16) {
    return sf_write_int(writer->file, writer->piece.ints, (sf_count_t)count);
  }
  // These go out in one system call, and the most negative int would wrap in A-law and mu-law.
  for (size_t start = 0; start < count; start += LANES) {
    short narrow[LANES];
    for (size_t i = 0; i < LANES; ++i) {
      narrow[i] = (short)(writer->piece.ints[start + i] >> 16);
    }
    memcpy(writer->piece.shorts + start, narrow, sizeof narrow);
  }
  return sf_write_short(writer->file, writer->piece.shorts, (sf_count_t)count);
}

bool writer_write(Writer* writer, const float* samples, size_t frames, HostError* error) {
  const size_t channels = (size_t)writer->info.channels;
  const size_t most = PIECE_SAMPLES / channels * channels;
  for (size_t left = frames * channels; left > 0;) {
    const size_t count = left < most ? left : most;
    const bool is_written = encode(writer, samples, count) == (sf_count_t)count;
    if (writer->span.error) {
      return fail_errno(writer, writer->span.error, error);
    }
    if (!is_written) {
      return HOST_FAIL(error, "cannot write %s: %s", writer->output.name, sf_strerror(writer->file));
    }
    samples += count;
    left -= count;
  }
  writer->frames += (int64_t)frames;
  return (release_start(writer, FIRST_WRITE_SIZE) || fail_errno(writer, errno, error)) &&
         check_size(writer, writer->span.length, error);
}

static bool finish_wav(Writer* writer) {
  const Output* output = &writer->output;
  const bool can_mend = output->start != IO_HERE;
  const bool has_sizes = can_mend || writer->promised != LENGTH_UNKNOWN;
  if (has_sizes && !io_write(output->fd, IO_HERE, "", (size_t)(writer->span.length % 2))) {
    return false;
  }
  return writer->frames == writer->promised || !can_mend ||
         (lseek(output->fd, output->start, SEEK_SET) >= 0 &&
          wav_header_write(&writer->wav, writer->frames, output->fd) && lseek(output->fd, 0, SEEK_END) >= 0);
}

static bool deliver(Writer* writer) {
  if (writer->wav.chunks >= 0) {
    return release_start(writer, 0) && finish_wav(writer);
  }
  if (writer->merges_tags) {
    return tags_merge(writer->source, writer->spool, writer->output.fd);
  }
  return writer->spool < 0 || io_copy(writer->spool, 0, LENGTH_UNKNOWN, writer->output.fd);
}

bool writer_finish(Writer* writer, HostError* error) {
  if (writer->frames == 0 && writer->span.length == 0 &&
      (writer->info.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_OGG) {
    // FLAC and MP3 write their header with the first samples. Ogg would write it twice.
    sf_command(writer->file, SFC_UPDATE_HEADER_NOW, NULL, 0);
  }
  const int cause = sf_close(writer->file);
  writer->file = NULL;
  if (writer->span.error) {
    return fail_errno(writer, writer->span.error, error);
  }
  if (cause) {
    return HOST_FAIL(error, "cannot write %s: %s", writer->output.name, sf_error_number(cause));
  }
  if (!deliver(writer)) {
    return fail_errno(writer, errno, error);
  }
  if (!output_commit(&writer->output, error)) {
    return false;
  }
  if (writer->clipped > 0) {
    console_warn(
        "%s: %lld sample%s clipped, by up to %.2f dB; lower the level, or write WAV with --bits float",
        writer->output.name, (long long)writer->clipped, writer->clipped == 1 ? "" : "s",
        20 * log10((double)writer->peak));
  }
  return true;
}

void writer_free(Writer* writer) {
  if (!writer) {
    return;
  }
  if (writer->file) {
    sf_close(writer->file);
  }
  wav_header_destroy(&writer->wav);
  io_close(writer->spool);
  output_close(&writer->output);
  free(writer);
}
