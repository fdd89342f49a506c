// The header of a WAV file of plain samples. libsndfile cannot write one to a pipe, nor turn a file into RF64
// once it has grown past 4 GiB.

#ifndef TWIDDLE_CLI_WAV_HEADER_H
#define TWIDDLE_CLI_WAV_HEADER_H

#include "tools/cli/audio/target.h"

typedef struct {
  int chunks; ///< A file in memory with the format and the tags
  int64_t frame_size;
  bool has_fact;
  bool has_room; ///< For the wide sizes of RF64
  bool is_rf64;  ///< Even if it is small
} WavHeader;

/// `frames` is how many there will be, or LENGTH_UNKNOWN. Returns false with errno set.
bool wav_header_init(WavHeader* header, const Target* target, int64_t frames);
void wav_header_destroy(WavHeader* header);

/// Writes to where `to` stands. The size is the same for any number of frames.
bool wav_header_write(const WavHeader* header, int64_t frames, int to);

#endif
