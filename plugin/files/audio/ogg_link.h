// An Ogg file is a chain of links, in each of which one or more streams run side by side. libsndfile reads
// the first stream of the first link, and says nothing of the rest.

#ifndef TWIDDLE_PLUGIN_FILES_AUDIO_OGG_LINK_H
#define TWIDDLE_PLUGIN_FILES_AUDIO_OGG_LINK_H

#include <ogg/ogg.h>

#include <stdbool.h>
#include <stdint.h>

#define OGG_MARK "OggS"

/// Reads the pages of a file. Start with `{.fd = ..., .offset = ...}`, and end with ogg_sync_clear().
typedef struct {
  int fd;
  int64_t offset; ///< Where the last page ended
  ogg_sync_state sync;
  int64_t taken;
  bool has_skipped; ///< Bytes before the last page were none, or failed their checksum
} OggPages;

/// Returns false at the end. The page is valid until the next call.
bool ogg_pages_next(OggPages* pages, ogg_page* page);

typedef struct {
  int64_t end;
  int streams;
  bool has_speakers; ///< False for Opus whose channels are no set of speakers, such as Ambisonics
  bool has_next;
  bool has_hole;      ///< A page in its midst is damaged
  bool is_cut;        ///< It ends within a page
  bool is_unfinished; ///< It ends after a whole page that is not marked as the last
} OggLink;

OggLink ogg_link_read(int fd, int64_t start);

#endif
