#include "plugin/files/audio/id3.h"

#include "plugin/files/audio/io.h"

enum {
  ID3_AT_FLAGS = 5,
  ID3_AT_SIZE = 6,
  ID3_HAS_FOOTER = 0x10,
  APE_FOOTER_SIZE = 32,
  APE_AT_SIZE = 12,
};

int64_t id3_size(int fd) {
  int64_t total = 0;
  unsigned char header[ID3_HEADER_SIZE];
  while (io_has(fd, total, "ID3") && io_peek(fd, total, header, sizeof header)) {
    int64_t size = 0;
    for (size_t i = ID3_AT_SIZE; i < sizeof header; ++i) {
      size = size << 7 | (header[i] & INT8_MAX);
    }
    total += size + (header[ID3_AT_FLAGS] & ID3_HAS_FOOTER ? 2 * ID3_HEADER_SIZE : ID3_HEADER_SIZE);
  }
  return total;
}

int64_t mp3_audio_end(int fd) {
  int64_t start = io_size(fd);
  start -= io_has(fd, start - ID3_V1_SIZE, "TAG") ? ID3_V1_SIZE : 0;
  unsigned char size[sizeof(uint32_t)];
  if (io_has(fd, start - APE_FOOTER_SIZE, "APETAGEX") &&
      io_peek(fd, start - APE_FOOTER_SIZE + APE_AT_SIZE, size, sizeof size) &&
      (int64_t)load_little(size, sizeof size) < start) {
    start -= (int64_t)load_little(size, sizeof size);
    start -= io_has(fd, start - APE_FOOTER_SIZE, "APETAGEX") ? APE_FOOTER_SIZE : 0;
  }
  return start;
}
