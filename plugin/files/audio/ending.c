#include "plugin/files/audio/ending.h"

#include "plugin/files/audio/id3.h"
#include "plugin/files/audio/ogg_link.h"

#include <limits.h>
#include <string.h>

enum {
  HEAD_SIZE = 24,
  AU_AT_OFFSET = 4,
  AU_AT_SIZE = 8,
  CAF_FIRST_CHUNK = 8,
  W64_FIRST_CHUNK = 40,
  GUID_SIZE = 16,
  WIDE_SIZE = 8,
};

/// A program that writes to a pipe cannot know a size, and states about the largest that it may.
#define UNKNOWN_SIZE 0x7E000000ULL
#define UNKNOWN_WIDE_SIZE (1ULL << 62)

#define ASF_MARK "\x30\x26\xB2\x75\x8E\x66\xCF\x11"
#define MATROSKA_MARK "\x1A\x45\xDF\xA3"
#define MATROSKA_SEGMENT "\x18\x53\x80\x67"

/// The number in a header that gives the size of the audio.
typedef struct {
  int64_t at;
  size_t width; ///< 0 if there is none
  bool is_big;
  int64_t origin; ///< From where it counts
  int64_t end;    ///< Of the audio, or 0 if the number stands for "unknown"
} SizeField;

/// Walks the chunks of CAF or Wave64, whose sizes take eight bytes, to the audio. Wave64 counts a chunk's
/// header in its size, and pads to eight bytes.
static SizeField find_wide_size(int fd, bool is_w64) {
  const size_t id_size = is_w64 ? GUID_SIZE : CHUNK_ID_SIZE;
  unsigned char header[GUID_SIZE + WIDE_SIZE];
  for (int64_t at = is_w64 ? W64_FIRST_CHUNK : CAF_FIRST_CHUNK;
       io_peek(fd, at, header, id_size + WIDE_SIZE);) {
    const uint64_t size = (is_w64 ? load_little : load_big)(header + id_size, WIDE_SIZE);
    const int64_t origin = is_w64 ? at : at + (int64_t)id_size + WIDE_SIZE;
    const int64_t end = size >= UNKNOWN_WIDE_SIZE || (is_w64 && size == 0) ? 0 : origin + (int64_t)size;
    if (memcmp(header, "data", CHUNK_ID_SIZE) == 0) {
      return (SizeField){at + (int64_t)id_size, WIDE_SIZE, !is_w64, origin, end};
    }
    if (end == 0) {
      break;
    }
    at = end + (is_w64 ? -end & (WIDE_SIZE - 1) : 0);
  }
  return (SizeField){0};
}

/// In Wave64, CAF or AU.
static SizeField find_size(int fd) {
  const bool is_w64 = io_has(fd, 0, "riff");
  if (is_w64 || io_has(fd, 0, "caff")) {
    return find_wide_size(fd, is_w64);
  }
  const bool is_big = io_has(fd, 0, ".snd");
  unsigned char head[HEAD_SIZE];
  if (!(is_big || io_has(fd, 0, "dns.")) || !io_peek(fd, 0, head, sizeof head)) {
    return (SizeField){0};
  }
  const uint64_t size = (is_big ? load_big : load_little)(head + AU_AT_SIZE, sizeof(uint32_t));
  const int64_t origin = (int64_t)(is_big ? load_big : load_little)(head + AU_AT_OFFSET, sizeof(uint32_t));
  return (SizeField){AU_AT_SIZE, sizeof(uint32_t), is_big, origin,
                     size < UNKNOWN_SIZE ? origin + (int64_t)size : 0};
}

typedef struct {
  int64_t end;    ///< Of the last box that matters
  bool is_joined; ///< A second file follows, and not in fragments, which would be played
} Boxes;

/// MP4 and QuickTime are a row of boxes. Some cameras append bytes that are none.
static Boxes read_boxes(int fd) {
  Boxes boxes = {0};
  unsigned char header[CHUNK_HEADER_SIZE + WIDE_SIZE] = {0};
  const bool has_boxes = io_has(fd, sizeof(uint32_t), "ftyp");
  int files = 0;
  for (int64_t at = 0; has_boxes && io_read(fd, at, header, sizeof header) >= CHUNK_HEADER_SIZE;) {
    uint64_t size = load_big(header, sizeof(uint32_t));
    size = size == 1 ? load_big(header + CHUNK_HEADER_SIZE, WIDE_SIZE) : size;
    if (size < CHUNK_HEADER_SIZE || size >= UNKNOWN_WIDE_SIZE) {
      break;
    }
    const unsigned char* type = header + sizeof(uint32_t);
    const bool is_index = memcmp(type, "moov", CHUNK_ID_SIZE) == 0;
    const bool is_fragment = memcmp(type, "moof", CHUNK_ID_SIZE) == 0;
    at += (int64_t)size;
    files += memcmp(type, "ftyp", CHUNK_ID_SIZE) == 0;
    boxes.is_joined = !is_fragment && (boxes.is_joined || (is_index && files > 1));
    boxes.end = is_index || is_fragment || memcmp(type, "mdat", CHUNK_ID_SIZE) == 0 ? at : boxes.end;
  }
  return boxes;
}

/// ASF, as in WMA and WMV, is a header and then the packets. Each is a GUID, its size and its contents.
static int64_t asf_packets_end(int fd) {
  int64_t end = 0;
  unsigned char bytes[WIDE_SIZE];
  for (int part = 0; part < 2 && io_peek(fd, end + GUID_SIZE, bytes, sizeof bytes); ++part) {
    const uint64_t size = load_little(bytes, sizeof bytes);
    end += size < UNKNOWN_WIDE_SIZE / 2 ? (int64_t)size : 0;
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
  const SizeField field = find_size(input->fd);
  if (field.width) {
    return field.end;
  }
  if (io_has(input->fd, sizeof(uint32_t), "ftyp")) {
    return read_boxes(input->fd).end;
  }
  if (io_has(input->fd, 0, ASF_MARK)) {
    return asf_packets_end(input->fd);
  }
  if (io_has(input->fd, 0, MATROSKA_MARK)) {
    const int64_t segment = element_end(input->fd, 0);
    return io_has(input->fd, segment, MATROSKA_SEGMENT) ? element_end(input->fd, segment) : 0;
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
  return !is_cut || audio_fail(fault, AUDIO_CUT, "is truncated or damaged: it ends before its audio does");
}

bool ending_is_joined(const AudioInput* input) {
  if (input->form.kind != FORM_NONE) {
    return input->form.is_joined;
  }
  char mark[CHUNK_ID_SIZE + 1] = "";
  const int64_t end = find_size(input->fd).end;
  const int64_t padded = end + (-end & (WIDE_SIZE - 1));
  return read_boxes(input->fd).is_joined ||
         (end > 0 && io_peek(input->fd, 0, mark, CHUNK_ID_SIZE) &&
          (io_has(input->fd, end, mark) || io_has(input->fd, padded, mark)));
}

/// A size too large for its field becomes all ones, which stands for "unknown".
static void state_size(Span* span, SizeField field, int64_t end) {
  const bool fits = field.width == WIDE_SIZE || end - field.origin < CHUNK_SIZE_WRAP;
  const uint64_t size = fits ? (uint64_t)(end - field.origin) : UINT64_MAX;
  span->patch_at = field.at;
  span->patch_size = field.width;
  for (size_t i = 0; i < field.width; ++i) {
    span->patch[field.is_big ? field.width - 1 - i : i] = (unsigned char)(size >> CHAR_BIT * i);
  }
}

static bool mend_form(const Form* form, Span* span) {
  const Chunk* audio = &form->audio;
  const SizeField field = {audio->start - (int64_t)sizeof(uint32_t), sizeof(uint32_t),
                           form->kind == FORM_AIFF, audio->start, 0};
  if (form->is_stale || audio->size == LENGTH_UNKNOWN) {
    state_size(span, field, form->is_stale ? audio->start + audio->size : span->length);
  }
  return form->is_stale;
}

bool ending_mend(const AudioInput* input, Span* span) {
  if (input->form.kind != FORM_NONE) {
    return mend_form(&input->form, span);
  }
  const SizeField field = find_size(input->fd);
  if (field.end == 0 || field.end >= span->length) {
    return false;
  }
  unsigned char bytes[SEQUEL_SIZE];
  if (io_has(input->fd, 0, "riff") && io_peek(input->fd, GUID_SIZE, bytes, WIDE_SIZE) &&
      load_little(bytes, WIDE_SIZE) == (uint64_t)span->length) {
    span->length = field.end; // libsndfile would play the chunks that follow Wave64's audio.
    return false;
  }
  const bool is_stale =
      io_peek(input->fd, field.end, bytes, sizeof bytes) &&
      form_sequel(&input->form, bytes, sizeof bytes, span->length - field.end) == SEQUEL_AUDIO;
  if (is_stale) {
    state_size(span, field, span->length);
  }
  return is_stale;
}
