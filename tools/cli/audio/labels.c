#include "tools/cli/audio/labels.h"

#include "plugin/files/audio/id3.h"
#include "tools/cli/console.h"
#include "tools/cli/utf8.h"

#include <stdlib.h>
#include <string.h>

enum { ID3_SIZE_BYTES = 4, ID3_BITS_PER_BYTE = 7 };

#define BYTES(text) text, sizeof(text) - 1

/// The name of the old encoder is left behind. An ID3 frame begins with its encoding, of which 3 is UTF-8.
static const struct {
  int key;
  const char* frame;
  const char* start;
  size_t start_size;
} kinds[] = {
    {SF_STR_TITLE, "TIT2", BYTES("\3")},        {SF_STR_ARTIST, "TPE1", BYTES("\3")},
    {SF_STR_ALBUM, "TALB", BYTES("\3")},        {SF_STR_DATE, "TDRC", BYTES("\3")},
    {SF_STR_TRACKNUMBER, "TRCK", BYTES("\3")},  {SF_STR_GENRE, "TCON", BYTES("\3")},
    {SF_STR_COPYRIGHT, "TCOP", BYTES("\3")},    {SF_STR_LICENSE, "TXXX", BYTES("\3LICENSE\0")},
    {SF_STR_COMMENT, "COMM", BYTES("\3XXX\0")},
};

enum { KINDS = sizeof kinds / sizeof *kinds };

typedef struct {
  char* texts[KINDS]; ///< NULL for those that the source lacks
} Labels;

static Labels read_labels(const Reader* source) {
  // FLAC and MP3 have decoders of their own.
  Span span = {.fd = source->fd, .length = io_size(source->fd)};
  SNDFILE* whole = source->file.decoder->header ? NULL : span_open(&span, SFM_READ, &(SF_INFO){0}, &(int){0});
  SNDFILE* header = whole ? whole : source->file.decoder->header;
  Labels labels = {{0}};
  bool has_guessed = false;
  for (size_t i = 0; i < KINDS; ++i) {
    const char* text = header ? sf_get_string(header, kinds[i].key) : NULL;
    if (!text || !*text) {
      continue;
    }
    char* decoded = utf8_from(text, "UTF-8");
    has_guessed = has_guessed || !decoded;
    decoded = decoded ? decoded : utf8_from(text, "WINDOWS-1252");
    labels.texts[i] = decoded ? decoded : utf8_from(text, "ISO-8859-1"); // It has a letter for every byte.
  }
  if (whole) {
    sf_close(whole);
  }
  if (has_guessed) {
    console_warn("%s: its tags are not UTF-8, and were read as Windows-1252", source->name);
  }
  return labels;
}

static void free_labels(Labels* labels) {
  for (size_t i = 0; i < KINDS; ++i) {
    free(labels->texts[i]);
  }
}

void labels_copy(const Reader* source, SNDFILE* file) {
  Labels labels = read_labels(source);
  for (size_t i = 0; i < KINDS; ++i) {
    if (labels.texts[i]) {
      sf_set_string(file, kinds[i].key, labels.texts[i]);
    }
  }
  free_labels(&labels);
}

static bool write_id3_size(int to, size_t size) {
  unsigned char bytes[ID3_SIZE_BYTES];
  for (size_t i = sizeof bytes; i-- > 0; size >>= ID3_BITS_PER_BYTE) {
    bytes[i] = size & INT8_MAX;
  }
  return io_write(to, IO_HERE, bytes, sizeof bytes);
}

bool labels_write_id3(const Reader* source, int to) {
  Labels labels = read_labels(source);
  size_t total = 0;
  for (size_t i = 0; i < KINDS; ++i) {
    total += labels.texts[i] ? ID3_HEADER_SIZE + kinds[i].start_size + strlen(labels.texts[i]) : 0;
  }
  bool ok = total == 0 || (io_write(to, IO_HERE, BYTES("ID3\4\0\0")) && write_id3_size(to, total));
  for (size_t i = 0; ok && i < KINDS; ++i) {
    const char* text = labels.texts[i];
    ok = !text ||
         (io_write(to, IO_HERE, kinds[i].frame, strlen(kinds[i].frame)) &&
          write_id3_size(to, kinds[i].start_size + strlen(text)) && io_write(to, IO_HERE, BYTES("\0\0")) &&
          io_write(to, IO_HERE, kinds[i].start, kinds[i].start_size) &&
          io_write(to, IO_HERE, text, strlen(text)));
  }
  free_labels(&labels);
  return ok;
}
