#include "tools/cli/audio/ogg.h"

#include "tools/cli/audio/io.h"

#include <errno.h>
#include <string.h>

enum {
  AT_FLAGS = 5,
  AT_GRANULE = 6,
  AT_SERIAL = 14,
  AT_NUMBER = 18,
  AT_CHECKSUM = 22,
  AT_SEGMENT_COUNT = 26,
  AT_SEGMENTS = 27,
  AT_FIRST_PACKET = 28, ///< It is alone on its page, in one segment
  AT_OPUS_FAMILY = AT_FIRST_PACKET + 18,
  FULL = 255, ///< The most segments in a page, and the size of a segment that does not end its packet
  FLAG_CONTINUED = 1,
  FLAG_FIRST = 2,
  FLAG_LAST = 4,
};

#define CHECKSUM_POLYNOMIAL 0x04C11DB7U

typedef struct {
  unsigned char bytes[AT_SEGMENTS + FULL + FULL * FULL];
  size_t size;
} Page;

static size_t head_size(const Page* page) {
  return AT_SEGMENTS + (size_t)page->bytes[AT_SEGMENT_COUNT];
}

static size_t sum_segments(const Page* page, size_t count) {
  size_t sum = 0;
  for (size_t i = 0; i < count; ++i) {
    sum += page->bytes[AT_SEGMENTS + i];
  }
  return sum;
}

static bool read_head(int fd, int64_t offset, Page* page) {
  const int64_t count = io_read(fd, offset, page->bytes, AT_SEGMENTS + FULL);
  if (count < AT_SEGMENTS || memcmp(page->bytes, "OggS", 4) != 0 || count < (int64_t)head_size(page)) {
    errno = count < 0 ? errno : EBADMSG;
    return false;
  }
  page->size = head_size(page) + sum_segments(page, page->bytes[AT_SEGMENT_COUNT]);
  return true;
}

OggEnding ogg_ending(int fd) {
  Page page;
  const int64_t size = io_size(fd);
  bool has_ended = false;
  for (int64_t at = 0; read_head(fd, at, &page); at += (int64_t)page.size) {
    if (has_ended && page.bytes[AT_FLAGS] & FLAG_FIRST) {
      return OGG_CHAINED;
    }
    has_ended = page.bytes[AT_FLAGS] & FLAG_LAST && at + (int64_t)page.size <= size;
  }
  return has_ended ? OGG_WHOLE : OGG_CUT;
}

bool ogg_holds_flac(int fd) {
  return io_has(fd, 0, "OggS") && io_has(fd, AT_FIRST_PACKET, "\177FLAC");
}

bool ogg_has_speakers(int fd) {
  unsigned char family = 0;
  return !io_has(fd, AT_FIRST_PACKET, "OpusHead") || (io_peek(fd, AT_OPUS_FAMILY, &family, 1) && family <= 1);
}

typedef struct {
  int to;
  uint32_t serial;
  uint32_t number;
  uint32_t checksums[UINT8_MAX + 1];
} Binder;

static void fill_checksums(uint32_t* table) {
  for (uint32_t byte = 0; byte <= UINT8_MAX; ++byte) {
    uint32_t sum = byte << 24;
    for (int bit = 0; bit < 8; ++bit) {
      sum = sum << 1 ^ (sum >> 31 ? CHECKSUM_POLYNOMIAL : 0);
    }
    table[byte] = sum;
  }
}

static bool write_page(Binder* binder, Page* page) {
  store_little(page->bytes + AT_SERIAL, sizeof(uint32_t), binder->serial);
  store_little(page->bytes + AT_NUMBER, sizeof(uint32_t), binder->number++);
  store_little(page->bytes + AT_CHECKSUM, sizeof(uint32_t), 0);
  uint32_t sum = 0;
  for (size_t i = 0; i < page->size; ++i) {
    sum = sum << 8 ^ binder->checksums[sum >> 24 ^ page->bytes[i]];
  }
  store_little(page->bytes + AT_CHECKSUM, sizeof(uint32_t), sum);
  return io_write(binder->to, IO_HERE, page->bytes, page->size);
}

/// Cuts a page of header packets down to the segments from `first` up to `end`.
static void keep_segments(Page* page, size_t first, size_t end) {
  const size_t skipped = sum_segments(page, first);
  const size_t size = sum_segments(page, end) - skipped;
  const unsigned char* body = page->bytes + head_size(page) + skipped;
  memmove(page->bytes + AT_SEGMENTS, page->bytes + AT_SEGMENTS + first, end - first);
  page->bytes[AT_SEGMENT_COUNT] = (unsigned char)(end - first);
  memmove(page->bytes + head_size(page), body, size);
  page->size = head_size(page) + size;
  if (first > 0) {
    page->bytes[AT_FLAGS] &= (unsigned char)~FLAG_CONTINUED;
  }
  // A page on which no packet ends has no position.
  const bool ends_packet = sum_segments(page, end - first) < (end - first) * FULL;
  store_little(page->bytes + AT_GRANULE, sizeof(uint64_t), ends_packet ? 0 : UINT64_MAX);
}

/// Copies the packets numbered from `from` up to `until`, on pages of their own.
static bool copy_packets(Binder* binder, int fd, int64_t from, int64_t until) {
  Page page;
  const int64_t size = io_size(fd);
  int64_t packet = 0;
  for (int64_t at = 0; packet < until && at < size;) {
    if (!read_head(fd, at, &page) || !io_peek(fd, at, page.bytes, page.size)) {
      return false;
    }
    at += (int64_t)page.size;
    const size_t count = page.bytes[AT_SEGMENT_COUNT];
    size_t first = 0;
    size_t end = 0;
    for (size_t i = 0; i < count; ++i) {
      first += packet < from;
      end += packet < until;
      packet += page.bytes[AT_SEGMENTS + i] < FULL;
    }
    if (count > 0 && first == end) {
      continue;
    }
    if (end - first < count) {
      keep_segments(&page, first, end);
    }
    if (!write_page(binder, &page)) {
      return false;
    }
  }
  return true;
}

bool ogg_merge(int source, int encoded, int to) {
  unsigned char serial[sizeof(uint32_t)] = {0};
  io_peek(source, AT_SERIAL, serial, sizeof serial);
  Binder binder = {.to = to, .serial = (uint32_t)load_little(serial, sizeof serial)};
  fill_checksums(binder.checksums);
  // In Vorbis and Opus alike, the comments are the second packet.
  return copy_packets(&binder, encoded, 0, 1) && copy_packets(&binder, source, 1, 2) &&
         copy_packets(&binder, encoded, 2, LENGTH_UNKNOWN);
}
