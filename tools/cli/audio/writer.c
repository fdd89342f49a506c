#include "tools/cli/audio/writer.h"

#include "plugin/files/audio/encodings.h"
#include "tools/cli/audio/bytes.h"
#include "tools/cli/audio/labels.h"
#include "tools/cli/audio/piece.h"
#include "tools/cli/audio/tags.h"
#include "tools/cli/audio/wav_header.h"
#include "tools/cli/console.h"
#include "tools/cli/media/encoder.h"
#include "tools/cli/media/losses.h"
#include "tools/cli/media/presence.h"
#include "tools/cli/media/tags.h"
#include "tools/cli/output.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

enum { HEADER_ALLOWANCE = 1 << 16, FIRST_WRITE_SIZE = 4096, AIFF_AT_FRAMES = 2 };

/// From 0, the best, to 1: LAME's V2 and Vorbis's q7, as the sound has often been through a codec once
/// already.
#define MP3_COMPRESSION 0.2
#define VORBIS_COMPRESSION 0.3

/// FLAC's level 4. The encoder costs more than any plugin, and level 5 is a fifth slower to save 1 % of
/// space.
#define FLAC_COMPRESSION 0.5

struct Writer {
  Output output;
  const Target* target;
  SF_INFO info;
  SNDFILE* file; ///< One of these two encodes
  MediaEncoder* media;
  Span span;
  WavHeader wav; ///< In use if its `chunks` is open
  int spool;     ///< Holds the encoded file, or the start of WAV, if it cannot go straight to the output
  bool merges_tags;
  int64_t promised;
  int64_t frames;
  bool keeps_order; ///< Of the channels, even if it is not that of their speakers' bits
  Piece piece;
};

static bool fail_errno(const Writer* writer, int number, HostError* error) {
  return output_fail(&writer->output, number, error);
}

static bool check_size(const Writer* writer, int64_t bytes, HostError* error) {
  const int container = writer->info.format & SF_FORMAT_TYPEMASK;
  const bool is_boundless = writer->media || writer->wav.chunks >= 0 ||
                            format_is_lossy(writer->info.format) || container == SF_FORMAT_FLAC ||
                            container == SF_FORMAT_W64 || container == SF_FORMAT_CAF;
  return is_boundless || bytes < UINT32_MAX - HEADER_ALLOWANCE ||
         HOST_FAIL(error, "%s would pass 4 GiB, which %s cannot hold: write plain WAV or FLAC",
                   writer->output.name, writer->target->container.name);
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
  // The size that a pipe states may have wrapped around.
  const bool may_grow = writer->target->source->is_stream && writer->output.start != IO_HERE;
  if (writer->span.fd < 0 ||
      !wav_header_init(&writer->wav, writer->target, may_grow ? LENGTH_UNKNOWN : writer->promised) ||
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

/// CAF and AIFF name speakers in any order. Of the others, FLAC and Ogg imply theirs.
static void set_speakers(Writer* writer) {
  const Target* target = writer->target;
  const size_t channels = (size_t)writer->info.channels;
  const int container = writer->info.format & SF_FORMAT_TYPEMASK;
  if (!target->mask || (writer->merges_tags && container != SF_FORMAT_OGG)) {
    writer->keeps_order = true;
    return;
  }
  Speakers own = target->source->file.decoder->speakers;
  Speakers sorted = speakers_from_mask(target->mask, channels);
  const int size = (int)(channels * sizeof *own.map);
  writer->keeps_order = sf_command(writer->file, SFC_SET_CHANNEL_MAP_INFO, own.map, size) == SF_TRUE;
  const bool is_implied = (container == SF_FORMAT_FLAC || container == SF_FORMAT_OGG) &&
                          speakers_are_implied(target->mask, channels);
  if (!writer->keeps_order &&
      sf_command(writer->file, SFC_SET_CHANNEL_MAP_INFO, sorted.map, size) != SF_TRUE && !is_implied &&
      channels > 2) {
    console_warn("%s: %s cannot name the speakers of %s", target->name, target->container.name,
                 target->source->name);
  }
}

static bool start_sndfile(Writer* writer, HostError* error) {
  const int format = writer->info.format;
  const int64_t frame_size = writer->info.channels * (int64_t)format_sample_size(format);
  if (writer->promised != LENGTH_UNKNOWN && !check_size(writer, writer->promised * frame_size, error)) {
    return false;
  }
  if (!writer->merges_tags && (format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG) {
    if (!labels_write_id3(writer->target->source, writer->span.fd)) {
      return fail_errno(writer, errno, error);
    }
    writer->span.start = io_size(writer->span.fd);
  }
  if (!open_encoder(writer, format, error)) {
    return false;
  }
  set_compression(writer->file, format);
  set_speakers(writer);
  if (!writer->merges_tags) {
    tags_translate(writer->target, writer->file);
  }
  return true;
}

/// A failure of the disk reaches here as an encoder's.
static bool check_encoder(const Writer* writer, bool is_fine, HostError* error) {
  if (writer->span.error) {
    return fail_errno(writer, writer->span.error, error);
  }
  return is_fine || HOST_FAIL(error, "cannot write %s: %s", writer->output.name, error->message);
}

bool writer_start(Writer* writer, int64_t frames, HostError* error) {
  writer->promised = frames;
  writer->merges_tags = tags_fit(writer->target, writer->info.format);
  if (format_is_wav(writer->info.format) && format_sample_size(writer->info.format) > 0) {
    return start_wav(writer, error);
  }
  writer->span = (Span){.fd = writer->output.fd};
  if (writer->merges_tags || writer->output.is_stream) {
    writer->span.fd = writer->spool = io_scratch_file(writer_folder(writer));
    if (writer->spool < 0) {
      return fail_errno(writer, errno, error);
    }
  }
  if (!writer->target->codec) {
    return start_sndfile(writer, error);
  }
  writer->media = media_encoder_open(writer->target, !writer->merges_tags, &writer->span, error);
  return check_encoder(writer, writer->media != NULL, error);
}

Writer* writer_open(const char* path, const Target* target, HostError* error) {
  Writer* writer = calloc(1, sizeof *writer);
  if (!writer) {
    host_error_set(error, HOST_OUT_OF_MEMORY);
    return NULL;
  }
  writer->target = target;
  writer->info = target->info;
  writer->spool = writer->wav.chunks = -1;
  if (!output_open(&writer->output, path, error)) {
    writer_free(writer);
    return NULL;
  }
  return writer;
}

const char* writer_folder(const Writer* writer) {
  return writer->output.is_stream ? NULL : writer->output.folder;
}

static bool encode(Writer* writer, size_t count, HostError* error) {
  Piece* piece = &writer->piece;
  const size_t channels = (size_t)writer->info.channels;
  if (!writer->keeps_order) {
    piece_sort(piece, writer->target, count);
  }
  if (writer->media) {
    return media_encoder_write(writer->media, piece->floats, count / channels, error);
  }
  if ((writer->info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG) {
    speakers_to_ogg(piece->floats, count / channels, channels);
  }
  const int bits = format_bits(writer->info.format);
  sf_count_t written = 0;
  if (bits == 0) {
    written = sf_write_float(writer->file, piece->floats, (sf_count_t)count);
  } else if (bits != 16) {
    piece_quantise(piece, count, bits);
    written = sf_write_int(writer->file, piece->ints, (sf_count_t)count);
  } else { // These go out in one system call, and the most negative int would wrap in A-law and mu-law.
    piece_quantise(piece, count, bits);
    piece_narrow(piece, count);
    written = sf_write_short(writer->file, piece->shorts, (sf_count_t)count);
  }
  return written == (sf_count_t)count || HOST_FAIL(error, "%s", sf_strerror(writer->file));
}

bool writer_write(Writer* writer, const float* samples, size_t frames, HostError* error) {
  const size_t channels = (size_t)writer->info.channels;
  const size_t most = PIECE_SAMPLES / channels * channels;
  for (size_t left = frames * channels; left > 0;) {
    const size_t count = left < most ? left : most;
    piece_take(&writer->piece, writer->target, samples, count);
    if (!check_encoder(writer, encode(writer, count, error), error)) {
      return false;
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
  if (!can_mend && has_sizes && writer->frames != writer->promised) {
    console_warn("%s has the wrong length in its header, which a pipe cannot mend: write to a file",
                 output->name);
  }
  if (can_mend && !writer->wav.has_room && writer->span.length >= UINT32_MAX - HEADER_ALLOWANCE &&
      writer->frames > writer->promised) {
    errno = EFBIG;
    return false;
  }
  if (has_sizes && !io_write(output->fd, IO_HERE, "", (size_t)(writer->span.length % 2))) {
    return false;
  }
  return writer->frames == writer->promised || !can_mend ||
         (lseek(output->fd, output->start, SEEK_SET) >= 0 &&
          wav_header_write(&writer->wav, writer->frames, output->fd) && lseek(output->fd, 0, SEEK_END) >= 0);
}

/// libsndfile counts the byte that pads an AIFF's audio as a frame, if a frame is no more than that.
static bool mend_aiff(const Writer* writer) {
  if (writer->media || (writer->info.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_AIFF ||
      writer->frames % 2 == 0 ||
      (size_t)writer->info.channels * format_sample_size(writer->info.format) != 1) {
    return true;
  }
  const Form form = form_read(writer->span.fd, true);
  unsigned char frames[sizeof(uint32_t)];
  unsigned char size[sizeof(uint32_t)];
  store_big(frames, sizeof frames, (uint64_t)writer->frames);
  store_big(size, sizeof size, (uint64_t)(AIFF_SOUND_PREAMBLE + writer->frames));
  Chunk common;
  errno = EIO;
  return form_find(&form, "COMM", &common) &&
         io_write(form.fd, common.start + AIFF_AT_FRAMES, frames, sizeof frames) &&
         io_write(form.fd, form.audio.start - (int64_t)sizeof size, size, sizeof size);
}

static bool deliver(Writer* writer) {
  if (writer->wav.chunks >= 0) {
    return release_start(writer, 0) && finish_wav(writer);
  }
  if (writer->merges_tags) {
    return tags_merge(writer->target, writer->spool, writer->output.fd);
  }
  return writer->spool < 0 || io_copy(writer->spool, 0, LENGTH_UNKNOWN, writer->output.fd);
}

static bool close_encoder(Writer* writer, HostError* error) {
  if (writer->media) {
    return media_encoder_finish(writer->media, error);
  }
  if (writer->frames == 0 && writer->span.length == 0 &&
      (writer->info.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_OGG) {
    // FLAC and MP3 write their header with the first samples. Ogg would write it twice.
    sf_command(writer->file, SFC_UPDATE_HEADER_NOW, NULL, 0);
  }
  const int cause = sf_close(writer->file);
  writer->file = NULL;
  // An encoder that starts with its first samples has not yet said that it cannot. Plain WAV's has no header.
  if (!cause && writer->span.length == 0 && writer->wav.chunks < 0) {
    return HOST_FAIL(error, "%s cannot hold this audio at %d Hz", writer->target->container.name,
                     writer->info.samplerate);
  }
  return !cause || HOST_FAIL(error, "%s", sf_error_number(cause));
}

/// Players would correct the level once more.
static void warn_of_gain_tags(const Target* target) {
  const bool may_have_them =
      target->wish.sets_loudness && target->container.muxer && tags_exist(target->source);
  MediaTags* tags = may_have_them && !media_absence() ? media_tags_read(target->source) : NULL;
  if (media_tags_get(tags, "replaygain_track_gain") || media_tags_get(tags, "r128_track_gain")) {
    console_warn("%s: the ReplayGain tags of %s no longer fit its loudness; remove or renew them",
                 target->name, target->source->name);
  }
  media_tags_free(tags);
}

/// Reads back what was written, to see which of the source's tags and tracks it lacks.
static void warn_of_losses(const Writer* writer) {
  const Target* target = writer->target;
  if (writer->merges_tags || !tags_exist(target->source)) {
    return;
  }
  if (form_find(&target->source->file.input.form, "bext", &(Chunk){0})) {
    console_warn("%s: %s cannot hold the broadcast time stamp of %s", target->name, target->container.name,
                 target->source->name);
  }
  if (!media_absence()) {
    media_warn_of_losses(target, writer->spool >= 0 ? writer->spool : writer->output.fd);
  }
}

bool writer_finish(Writer* writer, HostError* error) {
  if (!check_encoder(writer, close_encoder(writer, error), error) ||
      !((mend_aiff(writer) && deliver(writer)) || fail_errno(writer, errno, error)) ||
      !output_commit(&writer->output, error)) {
    return false;
  }
  piece_warn(&writer->piece, writer->target);
  warn_of_losses(writer);
  warn_of_gain_tags(writer->target);
  return true;
}

void writer_free(Writer* writer) {
  if (!writer) {
    return;
  }
  if (writer->file) {
    sf_close(writer->file);
  }
  media_encoder_free(writer->media);
  wav_header_destroy(&writer->wav);
  io_close(writer->spool);
  output_close(&writer->output);
  free(writer);
}
