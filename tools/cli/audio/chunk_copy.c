#include "tools/cli/audio/chunk_copy.h"

#include "tools/cli/audio/bytes.h"

#include <string.h>

enum { LONGEST_HEAD = 16 << 20 };

bool form_copy_chunk(const Form* form, const Chunk* chunk, int to) {
  return io_copy(form->fd, chunk->start - CHUNK_HEADER_SIZE, CHUNK_HEADER_SIZE + chunk->size, to) &&
         io_write(to, IO_HERE, "", (size_t)(chunk->size % 2));
}

bool chunk_is_tag(const Chunk* chunk) {
  // Structure, padding, and the peaks and checksums of the old samples
  static const char* const ids[] = {"fmt ", "data", "fact", "ds64", "COMM", "SSND", "FVER",
                                    "JUNK", "junk", "PAD ", "FLLR", "PEAK", "levl", "MD5 "};
  for (size_t i = 0; i < sizeof ids / sizeof *ids; ++i) {
    if (strcmp(chunk->id, ids[i]) == 0) {
      return false;
    }
  }
  return true;
}

bool form_copy_tags(const Form* form, int to) {
  for (Chunk chunk = {0}; form_next(form, &chunk);) {
    if (chunk_is_tag(&chunk) && !form_copy_chunk(form, &chunk, to)) {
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
    const int64_t size = ((int64_t)load_little(header + CHUNK_ID_SIZE, sizeof(uint32_t)) + 1) / 2 * 2;
    taken += CHUNK_HEADER_SIZE + size;
    if (taken > LONGEST_HEAD || !io_copy(stream, IO_HERE, size, to)) {
      return false;
    }
  }
}
