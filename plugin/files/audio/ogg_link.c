#include "plugin/files/audio/ogg_link.h"

#include "plugin/files/audio/io.h"

#include <string.h>

enum { READ_SIZE = 65536, AT_OPUS_FAMILY = 18 };

#define OPUS_MARK "OpusHead"

bool ogg_pages_next(OggPages* pages, ogg_page* page) {
  for (int64_t skipped = 0;;) {
    const long size = ogg_sync_pageseek(&pages->sync, page);
    if (size > 0) {
      pages->has_skipped = skipped > 0;
      pages->offset += skipped + size;
      pages->taken -= skipped + size;
      return true;
    }
    skipped -= size;
    if (size == 0) {
      char* buffer = ogg_sync_buffer(&pages->sync, READ_SIZE);
      const int64_t count = buffer ? io_read(pages->fd, pages->offset + pages->taken, buffer, READ_SIZE) : -1;
      if (count <= 0) {
        return false;
      }
      ogg_sync_wrote(&pages->sync, (long)count);
      pages->taken += count;
    }
  }
}

static bool names_speakers(const ogg_page* first) {
  return first->body_len <= AT_OPUS_FAMILY || memcmp(first->body, OPUS_MARK, strlen(OPUS_MARK)) != 0 ||
         first->body[AT_OPUS_FAMILY] <= 1;
}

OggLink ogg_link_read(int fd, int64_t start) {
  OggLink link = {.end = start};
  OggPages pages = {.fd = fd, .offset = start};
  int ended = 0;
  bool has_begun = false;
  for (ogg_page page; !link.has_next && ogg_pages_next(&pages, &page);) {
    if (ogg_page_bos(&page) && has_begun) {
      link.has_next = true;
      link.is_cut = pages.has_skipped && ended < link.streams;
      link.end = pages.offset - page.header_len - page.body_len;
      continue;
    }
    if (ogg_page_bos(&page) && link.streams++ == 0) {
      link.has_speakers = names_speakers(&page);
    }
    has_begun = has_begun || !ogg_page_bos(&page);
    ended += ogg_page_eos(&page) != 0;
    link.has_hole = link.has_hole || pages.has_skipped;
    link.end = pages.offset;
  }
  ogg_sync_clear(&pages.sync);
  if (!link.has_next && (ended < link.streams || link.streams == 0)) {
    link.is_cut = link.end < io_size(fd);
    link.is_unfinished = !link.is_cut;
  }
  return link;
}
