#include "tools/cli/audio/tags.h"

#include "plugin/files/audio/id3.h"
#include "plugin/files/audio/speakers.h"
#include "tools/cli/audio/bytes.h"
#include "tools/cli/audio/chunk_copy.h"
#include "tools/cli/audio/formats.h"
#include "tools/cli/audio/labels.h"
#include "tools/cli/audio/ogg.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
  FLAC_MARK_SIZE = 4,
  FLAC_HEADER_SIZE = 4,
  FLAC_LAST_BLOCK = 0x80,
  FLAC_STREAM_INFO = 0,
  FLAC_PADDING = 1,
  FLAC_SEEK_TABLE = 3,
  FLAC_ROOM_FOR_TAGS = 4096,
  HISTORY_SIZE = 16000,
  MOST_CUES = 2500,
};

bool tags_fit(const Reader* source, int format) {
  const int own = source->info.format;
  const int container = format & SF_FORMAT_TYPEMASK;
  if (format_is_wav(format)) {
    return source->file.input.form.kind == FORM_WAV || source->file.input.form.kind == FORM_RF64;
  }
  if (container != (own & SF_FORMAT_TYPEMASK)) {
    return false;
  }
  return container == SF_FORMAT_FLAC || container == SF_FORMAT_MPEG ||
         source->file.input.form.kind == FORM_AIFF || (container == SF_FORMAT_OGG && format == own);
}

static bool copy_command(const Reader* source, SNDFILE* file, int get, int set, size_t size) {
  void* value = calloc(1, size);
  const bool is_lost = value && source->file.decoder->header &&
                       sf_command(source->file.decoder->header, get, value, (int)size) == SF_TRUE &&
                       sf_command(file, set, value, (int)size) != SF_TRUE;
  free(value);
  return !is_lost;
}

void tags_copy_layout(const Reader* source, SNDFILE* file) {
  const AudioDecoder* decoder = source->file.decoder;
  if (*decoder->speakers.map) {
    sf_command(file, SFC_SET_CHANNEL_MAP_INFO, (void*)decoder->speakers.map,
               source->info.channels * (int)sizeof(int));
  }
  if (decoder->is_ambisonic) {
    sf_command(file, SFC_WAVEX_SET_AMBISONIC, NULL, SF_AMBISONIC_B_FORMAT);
  }
}

bool tags_translate(const Reader* source, SNDFILE* file, int format) {
  if ((format & SF_FORMAT_TYPEMASK) != SF_FORMAT_MPEG) {
    labels_copy(source, file);
  }
  tags_copy_layout(source, file);
  copy_command(source, file, SFC_GET_CUE, SFC_SET_CUE, sizeof(SF_CUES_VAR(MOST_CUES)));
  return copy_command(source, file, SFC_GET_BROADCAST_INFO, SFC_SET_BROADCAST_INFO,
                      sizeof(SF_BROADCAST_INFO_VAR(HISTORY_SIZE)));
}

/// Copies the blocks that are tags, or the one that describes the stream. Returns where the audio begins, or
/// -1.
static int64_t copy_flac_blocks(int from, bool wants_tags, int to) {
  int64_t at = id3_size(from) + FLAC_MARK_SIZE;
  for (bool is_last = false; !is_last;) {
    unsigned char header[FLAC_HEADER_SIZE];
    errno = EBADMSG;
    if (!io_peek(from, at, header, sizeof header)) {
      return -1;
    }
    is_last = header[0] & FLAC_LAST_BLOCK;
    header[0] &= FLAC_LAST_BLOCK - 1;
    const int64_t size = (int64_t)load_big(header + 1, sizeof header - 1);
    const bool is_tag = header[0] > FLAC_PADDING && header[0] != FLAC_SEEK_TABLE;
    at += FLAC_HEADER_SIZE;
    if ((wants_tags ? is_tag : header[0] == FLAC_STREAM_INFO) &&
        !(io_write(to, IO_HERE, header, sizeof header) && io_copy(from, at, size, to))) {
      return -1;
    }
    at += size;
  }
  return at;
}

static bool merge_flac(int source, int encoded, int to) {
  if (!io_copy(source, 0, id3_size(source), to) || !io_copy(encoded, 0, FLAC_MARK_SIZE, to)) {
    return false;
  }
  unsigned char padding[FLAC_HEADER_SIZE + FLAC_ROOM_FOR_TAGS] = {FLAC_LAST_BLOCK | FLAC_PADDING};
  store_big(padding + 1, FLAC_HEADER_SIZE - 1, FLAC_ROOM_FOR_TAGS);
  const int64_t audio = copy_flac_blocks(encoded, false, to);
  return audio >= 0 && copy_flac_blocks(source, true, to) >= 0 &&
         io_write(to, IO_HERE, padding, sizeof padding) && io_copy(encoded, audio, LENGTH_UNKNOWN, to);
}

static bool merge_mp3(int source, int encoded, int to) {
  return io_copy(source, 0, id3_size(source), to) &&
         io_copy(encoded, id3_size(encoded), LENGTH_UNKNOWN, to) &&
         io_copy(source, mp3_audio_end(source), LENGTH_UNKNOWN, to);
}

static bool merge_form(const Form* source, int encoded, int to) {
  const int tags = io_memory_file();
  bool ok = tags >= 0 && form_copy_tags(source, tags);
  const int64_t size = io_size(encoded);
  const int64_t total = size + size % 2 + io_size(tags) - CHUNK_HEADER_SIZE;
  if (ok && total > UINT32_MAX) {
    errno = EFBIG;
    ok = false;
  }
  unsigned char header[CHUNK_HEADER_SIZE] = {0};
  ok = ok && io_peek(encoded, 0, header, CHUNK_ID_SIZE);
  (source->kind == FORM_AIFF ? store_big : store_little)(header + CHUNK_ID_SIZE, sizeof(uint32_t),
                                                         (uint64_t)total);
  ok = ok && io_write(to, IO_HERE, header, sizeof header) &&
       io_copy(encoded, sizeof header, LENGTH_UNKNOWN, to) && io_write(to, IO_HERE, "", (size_t)(size % 2)) &&
       io_copy(tags, 0, LENGTH_UNKNOWN, to);
  io_close(tags);
  return ok;
}

bool tags_merge(const Reader* source, int encoded, int to) {
  switch (source->info.format & SF_FORMAT_TYPEMASK) {
  case SF_FORMAT_FLAC:
    return merge_flac(source->fd, encoded, to);
  case SF_FORMAT_MPEG:
    return merge_mp3(source->fd, encoded, to);
  case SF_FORMAT_OGG:
    return ogg_merge(source->fd, encoded, to);
  default:
    return merge_form(&source->file.input.form, encoded, to);
  }
}
