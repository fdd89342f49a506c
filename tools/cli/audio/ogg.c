#include "tools/cli/audio/ogg.h"

#include "plugin/files/audio/id3.h"
#include "plugin/files/audio/io.h"
#include "plugin/files/audio/ogg_link.h"
#include "tools/cli/audio/bytes.h"

#include <errno.h>

enum { AT_SERIAL = 14, AT_NUMBER = 18, VORBIS_IDENTIFICATION = 1 };

typedef struct {
  OggPages pages;
  ogg_stream_state stream;
  bool has_begun;
} Packets;

static bool next_packet(Packets* packets, ogg_packet* packet) {
  for (ogg_page page; !packets->has_begun || ogg_stream_packetout(&packets->stream, packet) != 1;) {
    if (!ogg_pages_next(&packets->pages, &page) ||
        (!packets->has_begun && ogg_stream_init(&packets->stream, ogg_page_serialno(&page)) != 0)) {
      errno = EBADMSG;
      return false;
    }
    packets->has_begun = true;
    ogg_stream_pagein(&packets->stream, &page);
  }
  return true;
}

static void free_packets(Packets* packets) {
  ogg_sync_clear(&packets->pages.sync);
  ogg_stream_clear(&packets->stream);
}

static bool write_page(const ogg_page* page, int to) {
  return io_write(to, IO_HERE, page->header, (size_t)page->header_len) &&
         io_write(to, IO_HERE, page->body, (size_t)page->body_len);
}

/// On pages of its own.
static bool write_packet(ogg_stream_state* stream, ogg_packet* packet, int to) {
  packet->granulepos = 0;
  errno = ENOMEM;
  bool ok = ogg_stream_packetin(stream, packet) == 0;
  for (ogg_page page; ok && ogg_stream_flush(stream, &page);) {
    ok = write_page(&page, to);
  }
  return ok;
}

/// In Vorbis and Opus alike, the comments are the second packet, and the audio begins on a new page. Vorbis
/// has a third header.
static bool write_headers(Packets* source, Packets* encoded, ogg_stream_state* stream, int to) {
  ogg_packet packet;
  if (!next_packet(source, &packet) || !next_packet(encoded, &packet) ||
      ogg_stream_init(stream, (int)source->stream.serialno) != 0) {
    return false;
  }
  const bool is_vorbis = packet.bytes > 0 && *packet.packet == VORBIS_IDENTIFICATION;
  return write_packet(stream, &packet, to) && next_packet(encoded, &packet) && next_packet(source, &packet) &&
         write_packet(stream, &packet, to) &&
         (!is_vorbis || (next_packet(encoded, &packet) && write_packet(stream, &packet, to)));
}

bool ogg_merge(int source, int encoded, int to) {
  Packets old = {.pages = {.fd = source, .offset = id3_size(source)}};
  Packets new = {.pages = {.fd = encoded}};
  ogg_stream_state stream = {0};
  bool ok = write_headers(&old, &new, &stream, to);
  for (ogg_page page; ok && ogg_pages_next(&new.pages, &page);) {
    store_little(page.header + AT_SERIAL, sizeof(uint32_t), (uint64_t)stream.serialno);
    store_little(page.header + AT_NUMBER, sizeof(uint32_t), (uint64_t)stream.pageno++);
    ogg_page_checksum_set(&page);
    ok = write_page(&page, to);
  }
  if (ok && new.pages.offset != io_size(encoded)) {
    errno = EIO;
    ok = false;
  }
  free_packets(&old);
  free_packets(&new);
  ogg_stream_clear(&stream);
  return ok;
}
