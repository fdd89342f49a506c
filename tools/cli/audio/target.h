// What an output is to be.

#ifndef TWIDDLE_CLI_AUDIO_TARGET_H
#define TWIDDLE_CLI_AUDIO_TARGET_H

#include "tools/cli/audio/reader.h"

typedef struct {
  const char* extension;
  const char* name;
  int format;        ///< libsndfile's container, with a subtype if the name implies one; 0 if it has none
  const char* muxer; ///< FFmpeg's, or NULL
  bool holds_video;
} Container;

/// Seconds of the input.
typedef struct {
  double start;
  double end; ///< INFINITY for the end of the file
} Stretch;

/// What the user asked for. Zeros mean "as the input".
typedef struct {
  const Container* container;
  int samples; ///< libsndfile's subtype
  int rate;
  int bit_rate;
  bool is_mono;
  bool sets_loudness;
  Stretch excerpt;
} Wish;

typedef struct {
  const char* name; ///< Of the output, for messages
  const Reader* source;
  Wish wish;
  Container container;
  SF_INFO info;  ///< Its format has no container unless libsndfile has that one
  int codec;     ///< FFmpeg's, or 0 if libsndfile encodes
  uint32_t mask; ///< Of its speakers, or 0
} Target;

/// Whether a count of samples from the source's start means something else in the output.
static inline bool target_is_retimed(const Target* target) {
  return target->info.samplerate != target->source->info.samplerate || target->wish.excerpt.start > 0;
}

/// Whether tags that speak of the source's times or channels would be wrong in the output.
static inline bool target_is_reshaped(const Target* target) {
  return target_is_retimed(target) || target->info.channels != target->source->info.channels;
}

#endif
