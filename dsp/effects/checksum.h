// A check on stored bytes, cheap enough for the audio thread.

#ifndef TWIDDLE_EFFECTS_CHECKSUM_H
#define TWIDDLE_EFFECTS_CHECKSUM_H

#include <stdint.h>
#include <string.h>

/// Each 32-bit word counts with an odd weight, so that a change to any one of them shows.
static inline uint32_t twiddle_checksum(const void* bytes, size_t size) {
  uint32_t sum = 0;
  for (size_t i = 0; i < size / sizeof(uint32_t); ++i) {
    uint32_t word = 0;
    memcpy(&word, (const char*)bytes + i * sizeof(word), sizeof(word));
    sum += (2 * (uint32_t)i + 1) * word;
  }
  return sum;
}

#endif
