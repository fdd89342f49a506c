#include "plugin/files/audio/list_guard.h"

#include "plugin/files/audio/chunks.h"
#include "plugin/files/audio/id3.h"

#include <string.h>

/// libsndfile reads at most 100 KiB of a header, so fewer parts than MOST_STEPS.
enum { MOST_STEPS = 1 << 16, SCAN_SIZE = 512 };

ListGuard list_guard_of(int fd) {
  return (ListGuard){.fd = fd, .is_big = io_has(fd, id3_size(fd), "RIFX"), .steps_left = MOST_STEPS};
}

static bool is_named(const unsigned char* id, const char* name) {
  return memcmp(id, name, CHUNK_ID_SIZE) == 0;
}

static uint32_t stated_size(const ListGuard* guard, const unsigned char* header) {
  return (uint32_t)(guard->is_big ? load_big : load_little)(header + CHUNK_ID_SIZE, sizeof(uint32_t));
}

/// Walks the parts as libsndfile does.
static bool leads_backwards(ListGuard* guard, int64_t list) {
  unsigned char header[CHUNK_HEADER_SIZE];
  const int64_t length = io_peek(guard->fd, list, header, sizeof header) ? stated_size(guard, header) : 0;
  const int64_t start = list + CHUNK_HEADER_SIZE;
  bool is_exif = false; // libsndfile may leave that at any even offset.
  for (int64_t at = 0; at < length && io_peek(guard->fd, start + at, header, sizeof header);) {
    if (guard->steps_left == 0) {
      return true;
    }
    --guard->steps_left;
    if (!is_exif && (is_named(header, "data") || is_named(header, "\0\0\0"))) {
      break;
    }
    if (!is_exif && (is_named(header, "INFO") || is_named(header, "adtl") || is_named(header, "exif"))) {
      is_exif = is_named(header, "exif");
      at += CHUNK_ID_SIZE;
      continue;
    }
    const uint32_t size = (stated_size(guard, header) + 1) & ~1U;
    if (at + CHUNK_HEADER_SIZE + size >= CHUNK_SIZE_WRAP) {
      return true;
    }
    at += is_exif ? 2 : CHUNK_HEADER_SIZE + (int64_t)size;
  }
  return false;
}

bool list_guard_allows(ListGuard* guard, int64_t offset, int64_t size) {
  enum { OVERLAP = CHUNK_ID_SIZE - 1 };
  unsigned char bytes[OVERLAP + SCAN_SIZE];
  const int64_t end = offset + size;
  for (int64_t at = offset > OVERLAP ? offset - OVERLAP : 0; at + OVERLAP < end; at += SCAN_SIZE) {
    const int64_t count = io_read(guard->fd, at, bytes, sizeof bytes);
    for (int64_t i = 0; i + OVERLAP < count && at + i + OVERLAP < end; ++i) {
      if ((is_named(bytes + i, "LIST") || is_named(bytes + i, "INFO")) && leads_backwards(guard, at + i)) {
        guard->has_refused = true;
        return false;
      }
    }
  }
  return true;
}
