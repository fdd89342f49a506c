#include "plugin/files/audio/ending.h"

#include "plugin/files/audio/id3.h"
#include "plugin/files/audio/ogg_link.h"

#include <string.h>

enum {
  HEAD_SIZE = 24,
  AU_AT_OFFSET = 4,
  AU_AT_SIZE = 8,
  CAF_FIRST_CHUNK = 8,
  W64_FIRST_CHUNK = 40,
  W64_ID_SIZE = 16,
  WIDE_SIZE = 8,
};

/// A program that writes to a pipe cannot know a size, and states about the largest that it may.
#define UNKNOWN_SIZE 0x7E000000ULL
#define UNKNOWN_WIDE_SIZE (1ULL << 62)

#define MATROSKA_MARK "\x1A\x45\xDF\xA3"
#define MATROSKA_SEGMENT "\x18\x53\x80\x67"

/// Walks the chunks of CAF or Wave64, whose sizes take eight bytes, to the end of the audio. Wave64 counts a
/// chunk's header in its size, and pads to eight bytes.
static int64_t wide_audio_end(int fd, bool is_w64) {
  const size_t id_size = is_w64 ? W64_ID_SIZE : CHUNK_ID_SIZE;
  unsigned char header[W64_ID_SIZE + WIDE_SIZE];
  for (int64_t at = is_w64 ? W64_FIRST_CHUNK : CAF_FIRST_CHUNK;
       io_peek(fd, at, header, id_size + WIDE_SIZE);) {
    const uint64_t size = (is_w64 ? load_little : load_big)(header + id_size, WIDE_SIZE);
    if (size >= UNKNOWN_WIDE_SIZE || (is_w64 && size == 0)) {
      return 0;
    }
    at += (int64_t)(is_w64 ? size : id_size + WIDE_SIZE + size);
    if (memcmp(header, "data", CHUNK_ID_SIZE) == 0) {
      return at;
    }
    at += is_w64 ? -at & (WIDE_SIZE - 1) : 0;
  }
  return 0;
}

/// MP4 and QuickTime are a row of boxes. Some cameras append bytes that are none.
static int64_t last_box_end(int fd) {
  int64_t end = 0;
  unsigned char header[CHUNK_HEADER_SIZE + WIDE_SIZE] = {0};
  for (int64_t at = 0; io_read(fd, at, header, sizeof header) >= CHUNK_HEADER_SIZE;) {
    uint64_t size = load_big(header, sizeof(uint32_t));
    size = size == 1 ? load_big(header + CHUNK_HEADER_SIZE, WIDE_SIZE) : size;
    if (size < CHUNK_HEADER_SIZE || size >= UNKNOWN_WIDE_SIZE) {
      break;
    }
    const int64_t type = at + (int64_t)sizeof(uint32_t);
    at += (int64_t)size;
    end = io_has(fd, type, "mdat") || io_has(fd, type, "moov") || io_has(fd, type, "moof") ? at : end;
  }
  return end;
}

/// Where a Matroska element with an ID of four bytes ends, or 0 if it was written as a stream.
static int64_t element_end(int fd, int64_t at) {
  unsigned char bytes[WIDE_SIZE];
  if (!io_peek(fd, at + CHUNK_ID_SIZE, bytes, sizeof bytes) || *bytes == 0) {
    return 0;
  }
  size_t width = 1;
  while (!(*bytes >> (WIDE_SIZE - width))) {
    ++width;
  }
  const uint64_t all_ones = (1ULL << 7 * width) - 1;
  const uint64_t size = load_big(bytes, width) & all_ones;
  return size == all_ones ? 0 : at + CHUNK_ID_SIZE + (int64_t)(width + size);
}

/// Where the header says that the audio ends, or 0.
static int64_t stated_end(const AudioInput* input) {
  const Chunk* audio = &input->form.audio;
  unsigned char head[HEAD_SIZE];
  if (input->form.kind != FORM_NONE || !io_peek(input->fd, 0, head, sizeof head)) {
    return audio->size == LENGTH_UNKNOWN ? 0 : audio->start + audio->size;
  }
  const bool is_w64 = io_has(input->fd, 0, "riff");
  if (is_w64 || io_has(input->fd, 0, "caff")) {
    return wide_audio_end(input->fd, is_w64);
  }
  if (io_has(input->fd, sizeof(uint32_t), "ftyp")) {
    return last_box_end(input->fd);
  }
  if (io_has(input->fd, 0, MATROSKA_MARK)) {
    const int64_t segment = element_end(input->fd, 0);
    return io_has(input->fd, segment, MATROSKA_SEGMENT) ? element_end(input->fd, segment) : 0;
  }
  const bool is_little_au = io_has(input->fd, 0, "dns.");
  if (is_little_au || io_has(input->fd, 0, ".snd")) {
    uint64_t (*const load)(const unsigned char*, size_t) = is_little_au ? load_little : load_big;
    const uint64_t size = load(head + AU_AT_SIZE, sizeof(uint32_t));
    return size < UNKNOWN_SIZE ? (int64_t)(load(head + AU_AT_OFFSET, sizeof(uint32_t)) + size) : 0;
  }
  // AVI, big-endian WAV, and AIFF's relatives. The last byte may be a pad that was left out.
  const bool is_riff = io_has(input->fd, 0, "RIFF");
  const uint64_t size = (is_riff ? load_little : load_big)(head + CHUNK_ID_SIZE, sizeof(uint32_t));
  const bool is_chunk = is_riff || io_has(input->fd, 0, "RIFX") || io_has(input->fd, 0, "FORM");
  return is_chunk && size < UNKNOWN_SIZE ? CHUNK_HEADER_SIZE + (int64_t)size - 1 : 0;
}

bool ending_check(const AudioInput* input, AudioFault* fault) {
  bool is_cut = stated_end(input) > io_size(input->fd);
  OggLink link = {.end = id3_size(input->fd)};
  for (link.has_next = io_has(input->fd, link.end, OGG_MARK); link.has_next;) {
    link = ogg_link_read(input->fd, link.end);
    if (link.has_hole) {
      return audio_fail(fault, AUDIO_CUT, "is damaged: a part in its midst fails its checksum");
    }
    is_cut = is_cut || link.is_cut;
  }
  return !is_cut || audio_fail(fault, AUDIO_CUT, "is truncated: it ends before its audio does");
}
