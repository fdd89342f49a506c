#include "tools/cli/media/comment.h"

#include "plugin/files/audio/id3.h"
#include "plugin/files/audio/ogg_link.h"
#include "tools/cli/audio/labels.h"

#include <unistd.h>

enum { ID3_ROOM = 32, SEARCH_SIZE = 4096 };

#define KEY "COMMENT"
#define STAND_IN "COMMEN~"

static bool is_named(const AVFormatContext* output, const char* name) {
  return strcmp(output->oformat->name, name) == 0;
}

int comment_set_aside(AVFormatContext* output, AVDictionary** tags, char** comment) {
  const AVDictionaryEntry* tag = av.av_dict_get(*tags, KEY, NULL, 0);
  if (!tag || !(is_named(output, "mp3") || is_named(output, "flac") || is_named(output, "ogg"))) {
    return 0;
  }
  *comment = strdup(tag->value);
  if (!*comment) {
    return AVERROR(ENOMEM);
  }
  const bool is_mp3 = is_named(output, "mp3");
  if (is_mp3) {
    output->metadata_header_padding = (int)strlen(*comment) + ID3_ROOM;
  }
  // The stand-in goes first, where it is soon found. The rest keep their order, as chapters need.
  AVDictionary* old = *tags;
  *tags = NULL;
  int status = is_mp3 ? 0 : av.av_dict_set(tags, STAND_IN, *comment, 0);
  for (const AVDictionaryEntry* other = NULL;
       status >= 0 && (other = av.av_dict_get(old, "", other, AV_DICT_IGNORE_SUFFIX));) {
    status = other == tag ? 0 : av.av_dict_set(tags, other->key, other->value, AV_DICT_MULTIKEY);
  }
  av.av_dict_free(&old);
  return status;
}

static bool replace_stand_in(unsigned char* bytes, size_t size) {
  unsigned char* found = memmem(bytes, size, STAND_IN, sizeof STAND_IN - 1);
  errno = EBADMSG;
  return found && memcpy(found, KEY, sizeof KEY - 1);
}

static bool put_back_in_ogg(int fd) {
  OggPages pages = {.fd = fd};
  ogg_page page;
  bool is_found = false;
  while (!is_found && ogg_pages_next(&pages, &page)) {
    is_found = replace_stand_in(page.body, (size_t)page.body_len);
  }
  if (is_found) {
    ogg_page_checksum_set(&page);
  }
  const bool ok =
      is_found && io_write(fd, pages.offset - page.body_len, page.body, (size_t)page.body_len) &&
      io_write(fd, pages.offset - page.body_len - page.header_len, page.header, (size_t)page.header_len);
  ogg_sync_clear(&pages.sync);
  return ok;
}

/// Pictures may come before the comments.
static bool put_back_in_flac(int fd) {
  unsigned char bytes[SEARCH_SIZE];
  int64_t count = 0;
  for (int64_t at = 0; (count = io_read(fd, at, bytes, sizeof bytes)) > 0; at += SEARCH_SIZE / 2) {
    if (replace_stand_in(bytes, (size_t)count)) {
      return io_write(fd, at, bytes, (size_t)count);
    }
  }
  return false;
}

bool comment_put_back(const AVFormatContext* output, const char* comment, int fd) {
  if (is_named(output, "mp3")) {
    return lseek(fd, id3_size(fd) - output->metadata_header_padding, SEEK_SET) >= 0 &&
           labels_write_id3_comment(comment, fd);
  }
  return is_named(output, "ogg") ? put_back_in_ogg(fd) : put_back_in_flac(fd);
}
