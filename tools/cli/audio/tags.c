#include "tools/cli/audio/tags.h"

#include "plugin/files/audio/encodings.h"
#include "plugin/files/audio/id3.h"
#include "tools/cli/audio/bytes.h"
#include "tools/cli/audio/chunk_copy.h"
#include "tools/cli/audio/labels.h"
#include "tools/cli/audio/ogg.h"
#include "tools/cli/console.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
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
  BEXT_AT_TIME = 338,
  LIST_SIZE = 128,
  MOST_CUES = 2500,
};

bool tags_exist(const Reader* source) {
  const Form* form = &source->file.input.form;
  for (Chunk chunk = {0}; form->kind != FORM_NONE && form_next(form, &chunk);) {
    if (chunk_is_tag(&chunk)) {
      return true;
    }
  }
  return form->kind == FORM_NONE && !source->file.decoder->has_no_tags;
}

bool tags_fit(const Target* target, int format) {
  const int own = target->source->info.format;
  const Form* form = &target->source->file.input.form;
  // Chunks that do not lead to the audio have wrong sizes, and would damage the output too.
  const FormKind kind = form->audio.start ? form->kind : FORM_NONE;
  const int container = format & SF_FORMAT_TYPEMASK;
  if (format_is_wav(format) || container == SF_FORMAT_AIFF) {
    return container == SF_FORMAT_AIFF ? kind == FORM_AIFF : kind == FORM_WAV || kind == FORM_RF64;
  }
  // Chapters lie among the tags of the others.
  return container == (own & SF_FORMAT_TYPEMASK) && !target_is_reshaped(target) &&
         isinf(target->wish.excerpt.end) &&
         (container == SF_FORMAT_FLAC || container == SF_FORMAT_MPEG ||
          (container == SF_FORMAT_OGG && format == own));
}

void tags_translate(const Target* target, SNDFILE* file) {
  if ((target->info.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_MPEG) {
    labels_copy(target->source, file);
  }
  SNDFILE* header = target->source->file.decoder->header;
  const int size = sizeof(SF_CUES_VAR(MOST_CUES));
  void* cues = header && !target_is_retimed(target) ? calloc(1, (size_t)size) : NULL;
  if (cues && sf_command(header, SFC_GET_CUE, cues, size) == SF_TRUE) {
    sf_command(file, SFC_SET_CUE, cues, size);
  }
  free(cues);
}

static bool would_be_wrong(const Target* target, const Chunk* chunk) {
  const bool is_marker_list =
      strcmp(chunk->id, "LIST") == 0 && io_has(target->source->fd, chunk->start, "adtl");
  const bool counts_samples =
      is_marker_list || strstr("cue ,smpl,plst,cart,acid,MARK,INST,iXML,axml", chunk->id);
  return (counts_samples && target_is_retimed(target)) ||
         (strstr("CHAN,chna,iXML,axml", chunk->id) && target->info.channels != target->source->info.channels);
}

/// The stamp counts samples since midnight.
static bool correct_time_stamp(const Target* target, const Chunk* chunk, int to) {
  unsigned char bytes[sizeof(uint64_t)];
  if (chunk->size < BEXT_AT_TIME + (int64_t)sizeof bytes ||
      !io_peek(target->source->fd, chunk->start + BEXT_AT_TIME, bytes, sizeof bytes)) {
    return true;
  }
  const double seconds = (double)load_little(bytes, sizeof bytes) / target->source->info.samplerate;
  store_little(bytes, sizeof bytes,
               (uint64_t)llround((seconds + target->wish.excerpt.start) * target->info.samplerate));
  return io_write(to, io_size(to) - chunk->size - chunk->size % 2 + BEXT_AT_TIME, bytes, sizeof bytes);
}

bool tags_copy_chunks(const Target* target, int to) {
  const Form* form = &target->source->file.input.form;
  char lost[LIST_SIZE] = "";
  for (Chunk chunk = {0}; form_next(form, &chunk);) {
    if (!chunk_is_tag(&chunk)) {
      continue;
    }
    if (would_be_wrong(target, &chunk)) {
      snprintf(lost + strlen(lost), sizeof lost - strlen(lost), "%s'%s'", *lost ? ", " : "", chunk.id);
    } else if (!form_copy_chunk(form, &chunk, to) ||
               (strcmp(chunk.id, "bext") == 0 && target_is_retimed(target) &&
                !correct_time_stamp(target, &chunk, to))) {
      return false;
    }
  }
  if (*lost) {
    console_warn("%s leaves out the markers or track notes (%s) of %s, as they would no longer fit",
                 target->name, lost, target->source->name);
  }
  return true;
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

static bool merge_form(const Target* target, int encoded, int to) {
  const Form* source = &target->source->file.input.form;
  const int tags = io_memory_file();
  bool ok = tags >= 0 && tags_copy_chunks(target, tags);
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

bool tags_merge(const Target* target, int encoded, int to) {
  const Reader* source = target->source;
  switch (source->info.format & SF_FORMAT_TYPEMASK) {
  case SF_FORMAT_FLAC:
    return merge_flac(source->fd, encoded, to);
  case SF_FORMAT_MPEG:
    return merge_mp3(source->fd, encoded, to);
  case SF_FORMAT_OGG:
    return ogg_merge(source->fd, encoded, to);
  default:
    return merge_form(target, encoded, to);
  }
}
