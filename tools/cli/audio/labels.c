#include "tools/cli/audio/labels.h"

#include "plugin/files/audio/id3.h"
#include "tools/cli/console.h"
#include "tools/cli/media/presence.h"
#include "tools/cli/media/tags.h"
#include "tools/cli/utf8.h"

#include <stdlib.h>
#include <string.h>

enum { ID3_SIZE_BYTES = 4, ID3_BITS_PER_BYTE = 7 };

#define BYTES(text) text, sizeof(text) - 1

/// The name of the old encoder is left behind. An ID3 frame begins with its encoding, of which 3 is UTF-8.
static const struct {
  int key;
  const char* media_key;
  const char* frame;
  const char* start;
  size_t start_size;
} kinds[] = {
    {SF_STR_TITLE, "title", "TIT2", BYTES("\3")},
    {SF_STR_ARTIST, "artist", "TPE1", BYTES("\3")},
    {SF_STR_ALBUM, "album", "TALB", BYTES("\3")},
    {SF_STR_DATE, "date", "TDRC", BYTES("\3")},
    {SF_STR_TRACKNUMBER, "track", "TRCK", BYTES("\3")},
    {SF_STR_GENRE, "genre", "TCON", BYTES("\3")},
    {SF_STR_COPYRIGHT, "copyright", "TCOP", BYTES("\3")},
    {SF_STR_LICENSE, "license", "TXXX", BYTES("\3LICENSE\0")},
    {SF_STR_COMMENT, "comment", "COMM", BYTES("\3XXX\0")},
};

enum { KINDS = sizeof kinds / sizeof *kinds, COMMENT = KINDS - 1 };

typedef struct {
  char* texts[KINDS]; ///< NULL for those that the source lacks
} Labels;

/// Asks libsndfile if it has the file open, else FFmpeg, and without that libsndfile after all.
static Labels read_labels(const Reader* source) {
  const AudioDecoder* decoder = source->file.decoder;
  const bool needs_opening = !decoder->header && !decoder->has_no_tags;
  MediaTags* tags = needs_opening && !media_absence() ? media_tags_read(source) : NULL;
  Span span = {.fd = source->fd, .length = io_size(source->fd)};
  SNDFILE* own = needs_opening && !tags ? span_open(&span, SFM_READ, &(SF_INFO){0}, &(int){0}) : NULL;
  SNDFILE* header = own ? own : decoder->header;
  Labels labels = {{0}};
  bool has_guessed = false;
  for (size_t i = 0; i < KINDS; ++i) {
    const char* text =
        header ? sf_get_string(header, kinds[i].key) : media_tags_get(tags, kinds[i].media_key);
    labels.texts[i] = text && *text ? utf8_guess(text, &has_guessed) : NULL;
  }
  media_tags_free(tags);
  if (own) {
    sf_close(own);
  }
  if (has_guessed) {
    console_warn("%s: " UTF8_GUESS_WARNING, source->name);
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

static bool write_id3_frame(size_t kind, const char* text, int to) {
  return io_write(to, IO_HERE, kinds[kind].frame, strlen(kinds[kind].frame)) &&
         write_id3_size(to, kinds[kind].start_size + strlen(text)) && io_write(to, IO_HERE, BYTES("\0\0")) &&
         io_write(to, IO_HERE, kinds[kind].start, kinds[kind].start_size) &&
         io_write(to, IO_HERE, text, strlen(text));
}

bool labels_write_id3_comment(const char* text, int to) {
  return write_id3_frame(COMMENT, text, to);
}

bool labels_write_id3(const Reader* source, int to) {
  Labels labels = read_labels(source);
  size_t total = 0;
  for (size_t i = 0; i < KINDS; ++i) {
    total += labels.texts[i] ? ID3_HEADER_SIZE + kinds[i].start_size + strlen(labels.texts[i]) : 0;
  }
  bool ok = total == 0 || (io_write(to, IO_HERE, BYTES("ID3\4\0\0")) && write_id3_size(to, total));
  for (size_t i = 0; ok && i < KINDS; ++i) {
    ok = !labels.texts[i] || write_id3_frame(i, labels.texts[i], to);
  }
  free_labels(&labels);
  return ok;
}
