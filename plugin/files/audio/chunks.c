#include "plugin/files/audio/chunks.h"

#include <limits.h>
#include <string.h>

enum { SIZE_BYTES = 4, WIDE_SIZE_BYTES = 8 };
enum { AT_CHANNELS = 2, AT_RATE = 4, AT_BYTE_RATE = 8, AT_FRAME_SIZE = 12, AT_BITS = 14, FORMAT_SIZE = 16 };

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

static bool parse_chunk(const Form* form, const unsigned char* header, int64_t offset, Chunk* chunk) {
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

static bool read_chunk(const Form* form, int64_t offset, Chunk* chunk) {
  unsigned char header[CHUNK_HEADER_SIZE];
  return io_peek(form->fd, offset, header, sizeof header) && parse_chunk(form, header, offset, chunk);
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

Sequel form_sequel(const Form* form, const unsigned char* bytes, size_t count, int64_t room) {
  // These are tags even if the file or its header ends before they do.
  static const char* const marks[] = {"LIST", "id3 ", "ID3 ", "ID3\2", "ID3\3", "ID3\4", "APET",
                                      "bext", "iXML", "cue ", "JUNK",  "smpl",  "_PMX",  "axml"};
  if (count < SEQUEL_SIZE) {
    return SEQUEL_TRAILER;
  }
  for (const unsigned char* at = bytes; at <= bytes + 1; ++at) { // With a pad byte or without
    if (form_kind(at) != FORM_NONE) {
      return SEQUEL_FILE;
    }
    Chunk chunk;
    bool is_chunk = parse_chunk(form, at, 0, &chunk) && chunk.start + chunk.size <= room;
    for (size_t i = 0; i < sizeof marks / sizeof *marks; ++i) {
      is_chunk = is_chunk || memcmp(at, marks[i], CHUNK_ID_SIZE) == 0;
    }
    if (is_chunk) {
      return SEQUEL_TRAILER;
    }
  }
  return SEQUEL_AUDIO;
}

static Sequel read_sequel(const Form* form, int64_t offset) {
  unsigned char bytes[SEQUEL_SIZE];
  const int64_t count = io_read(form->fd, offset, bytes, sizeof bytes);
  // In a file so long, any four letters among the samples would pass for a chunk that fits.
  const int64_t room = io_size(form->fd) - offset;
  return form_sequel(form, bytes, count < 0 ? 0 : (size_t)count, room < INT32_MAX / 4 ? room : 0);
}

/// Some writers count a pad byte that they leave out, or give the size of the whole file or of its outer
/// chunk.
static bool is_miscounted(int64_t size, int64_t present, int64_t file_size) {
  return (size == present + 1 && present % 2) || size == file_size || size == file_size - CHUNK_HEADER_SIZE;
}

static void correct_audio_size(Form* form) {
  Chunk* audio = &form->audio;
  const int64_t present = io_size(form->fd) - audio->start;
  if (is_miscounted(audio->size, present, io_size(form->fd))) {
    audio->size = present;
  }
  for (Sequel sequel = SEQUEL_AUDIO; sequel == SEQUEL_AUDIO && audio->size < present;) {
    sequel = read_sequel(form, audio->start + audio->size);
    form->is_joined = sequel == SEQUEL_FILE;
    if (sequel == SEQUEL_AUDIO) {
      form->is_stale = true;
      audio->size = audio->size + CHUNK_SIZE_WRAP < present ? audio->size + CHUNK_SIZE_WRAP : present;
    }
  }
}

static void find_audio_size(Form* form, bool is_whole) {
  const bool is_wide = form->kind == FORM_RF64;
  Chunk outer = {0};
  read_chunk(form, 0, &outer);
  form->end = CHUNK_HEADER_SIZE + (is_wide ? read_wide_size(form, 0) : outer.size);
  Chunk* audio = &form->audio;
  audio->size = is_wide ? read_wide_size(form, 1) : audio->size;
  const bool is_finished =
      is_whole && form->end == io_size(form->fd) && audio->start + audio->size <= form->end;
  if (!is_finished && (audio->size == 0 || (!is_wide && is_placeholder(audio->size)))) {
    audio->size = LENGTH_UNKNOWN;
  } else if (is_whole) {
    correct_audio_size(form);
  }
}

Form form_read(int fd, bool is_whole) {
  unsigned char header[FORM_HEADER_SIZE];
  Form form = {.fd = fd, .kind = io_peek(fd, 0, header, sizeof header) ? form_kind(header) : FORM_NONE};
  for (Chunk chunk = {0}; form.kind != FORM_NONE && step(&form, &chunk);) {
    if (strcmp(chunk.id, form.kind == FORM_AIFF ? "SSND" : "data") == 0) {
      form.audio = chunk;
      find_audio_size(&form, is_whole);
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

WavFormat form_wav_format(const Form* form) {
  Chunk chunk;
  unsigned char bytes[FORMAT_SIZE];
  if (form->kind == FORM_AIFF || !form_find(form, "fmt ", &chunk) ||
      !io_peek(form->fd, chunk.start, bytes, sizeof bytes)) {
    return (WavFormat){0};
  }
  return (WavFormat){.code = (int64_t)load_little(bytes, 2),
                     .channels = (int64_t)load_little(bytes + AT_CHANNELS, 2),
                     .rate = (int64_t)load_little(bytes + AT_RATE, 4),
                     .byte_rate = (int64_t)load_little(bytes + AT_BYTE_RATE, 4),
                     .frame_size = (int64_t)load_little(bytes + AT_FRAME_SIZE, 2),
                     .sample_size = ((int64_t)load_little(bytes + AT_BITS, 2) + CHAR_BIT - 1) / CHAR_BIT};
}
