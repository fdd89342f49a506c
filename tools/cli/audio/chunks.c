#include "tools/cli/audio/chunks.h"

#include <string.h>

enum { LONGEST_HEAD = 16 << 20, SIZE_BYTES = 4, WIDE_SIZE_BYTES = 8 };

/// Programs that cannot seek back write a size just under 2 or 4 GiB, rounded in various ways.
#define PLACEHOLDER_LOW 0x7EFF0000
#define PLACEHOLDER_HIGH 0x80010000
#define PLACEHOLDER_TOP 0xFFFF0000

FormKind form_kind(const unsigned char* header) {
  const unsigned char* type = header + CHUNK_HEADER_SIZE;
  if (memcmp(type, "WAVE", CHUNK_ID_SIZE) == 0 && memcmp(header, "RIFF", CHUNK_ID_SIZE) == 0) {
    return FORM_WAV;
  }
  if (memcmp(type, "WAVE", CHUNK_ID_SIZE) == 0 && memcmp(header, "RF64", CHUNK_ID_SIZE) == 0) {
    return FORM_RF64;
  }
  return memcmp(header, "FORM", CHUNK_ID_SIZE) == 0 && memcmp(type, "AIF", 3) == 0 ? FORM_AIFF : FORM_NONE;
}

static int64_t padded(int64_t size) {
  return size + size % 2;
}

static bool read_chunk(const Form* form, int64_t offset, Chunk* chunk) {
  unsigned char header[CHUNK_HEADER_SIZE];
  if (!io_peek(form->fd, offset, header, sizeof header)) {
    return false;
  }
  for (size_t i = 0; i < CHUNK_ID_SIZE; ++i) {
    if (header[i] < ' ' || header[i] > '~') {
      return false;
    }
  }
  const uint64_t size =
      (form->kind == FORM_AIFF ? load_big : load_little)(header + CHUNK_ID_SIZE, SIZE_BYTES);
  *chunk = (Chunk){.start = offset + CHUNK_HEADER_SIZE, .size = (int64_t)size};
  memcpy(chunk->id, header, CHUNK_ID_SIZE);
  return true;
}

/// Some programs leave out the padding after a chunk of odd size.
static bool step(const Form* form, Chunk* chunk) {
  if (chunk->start == 0) {
    return read_chunk(form, FORM_HEADER_SIZE, chunk);
  }
  if (chunk->size == LENGTH_UNKNOWN) {
    return false;
  }
  const int64_t end = chunk->start + chunk->size;
  Chunk next;
  const bool fits =
      read_chunk(form, end + chunk->size % 2, &next) && next.start + next.size <= io_size(form->fd);
  if (!fits && chunk->size % 2 && read_chunk(form, end, chunk)) {
    return true;
  }
  return read_chunk(form, end + chunk->size % 2, chunk);
}

static int64_t read_wide_size(const Form* form, size_t index) {
  unsigned char bytes[WIDE_SIZE_BYTES];
  const int64_t offset = FORM_HEADER_SIZE + CHUNK_HEADER_SIZE + (int64_t)(index * sizeof bytes);
  if (!io_has(form->fd, FORM_HEADER_SIZE, "ds64") || !io_peek(form->fd, offset, bytes, sizeof bytes)) {
    return 0;
  }
  const uint64_t size = load_little(bytes, sizeof bytes);
  return size < LENGTH_UNKNOWN / 2 ? (int64_t)size : 0;
}

static bool is_placeholder(int64_t size) {
  return (size >= PLACEHOLDER_LOW && size <= PLACEHOLDER_HIGH) || size >= PLACEHOLDER_TOP;
}

static int64_t audio_size(const Form* form, bool is_whole) {
  const bool is_wide = form->kind == FORM_RF64;
  Chunk outer = {0};
  read_chunk(form, 0, &outer);
  const int64_t end = CHUNK_HEADER_SIZE + (is_wide ? read_wide_size(form, 0) : outer.size);
  const int64_t size = is_wide ? read_wide_size(form, 1) : form->audio.size;
  if (is_whole && end == io_size(form->fd) && form->audio.start + size <= end) {
    return size;
  }
  const bool has_wrapped = is_whole && io_size(form->fd) - form->audio.start > UINT32_MAX;
  return size == 0 || (!is_wide && (is_placeholder(size) || has_wrapped)) ? LENGTH_UNKNOWN : size;
}

Form form_read(int fd, bool is_whole) {
  unsigned char header[FORM_HEADER_SIZE];
  Form form = {.fd = fd, .kind = io_peek(fd, 0, header, sizeof header) ? form_kind(header) : FORM_NONE};
  for (Chunk chunk = {0}; form.kind != FORM_NONE && step(&form, &chunk);) {
    if (strcmp(chunk.id, form.kind == FORM_AIFF ? "SSND" : "data") == 0) {
      form.audio = chunk;
      form.audio.size = audio_size(&form, is_whole);
      break;
    }
  }
  return form;
}

bool form_next(const Form* form, Chunk* chunk) {
  if (!step(form, chunk)) {
    return false;
  }
  if (chunk->start == form->audio.start) {
    *chunk = form->audio;
    return true;
  }
  return chunk->start + chunk->size <= io_size(form->fd);
}

bool form_find(const Form* form, const char* id, Chunk* chunk) {
  for (*chunk = (Chunk){0}; form_next(form, chunk);) {
    if (strcmp(chunk->id, id) == 0) {
      return true;
    }
  }
  return false;
}

bool form_copy_chunk(const Form* form, const Chunk* chunk, int to) {
  return io_copy(form->fd, chunk->start - CHUNK_HEADER_SIZE, CHUNK_HEADER_SIZE + chunk->size, to) &&
         io_write(to, IO_HERE, "", (size_t)(chunk->size % 2));
}

/// Structure, padding, and the peaks and checksums of the old samples.
static bool is_about_samples(const Chunk* chunk) {
  static const char* const ids[] = {"fmt ", "data", "fact", "ds64", "COMM", "SSND", "FVER",
                                    "JUNK", "junk", "PAD ", "FLLR", "PEAK", "levl", "MD5 "};
  for (size_t i = 0; i < sizeof ids / sizeof *ids; ++i) {
    if (strcmp(chunk->id, ids[i]) == 0) {
      return true;
    }
  }
  return false;
}

bool form_copy_tags(const Form* form, int to) {
  for (Chunk chunk = {0}; form_next(form, &chunk);) {
    if (!is_about_samples(&chunk) && !form_copy_chunk(form, &chunk, to)) {
      return false;
    }
  }
  return true;
}

bool form_take_head(int stream, int to) {
  for (int64_t taken = 0;;) {
    unsigned char header[CHUNK_HEADER_SIZE];
    const int64_t count = io_read(stream, IO_HERE, header, sizeof header);
    if (count <= 0 || !io_write(to, IO_HERE, header, (size_t)count) || count < CHUNK_HEADER_SIZE) {
      return false;
    }
    if (memcmp(header, "data", CHUNK_ID_SIZE) == 0) {
      return true;
    }
    const int64_t size = padded((int64_t)load_little(header + CHUNK_ID_SIZE, SIZE_BYTES));
    taken += CHUNK_HEADER_SIZE + size;
    if (taken > LONGEST_HEAD || !io_copy(stream, IO_HERE, size, to)) {
      return false;
    }
  }
}
