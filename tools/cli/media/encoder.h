// Writes compressed sound through FFmpeg, with the source's picture, other tracks and tags.

#ifndef TWIDDLE_CLI_MEDIA_ENCODER_H
#define TWIDDLE_CLI_MEDIA_ENCODER_H

#include "tools/cli/audio/target.h"

typedef struct MediaEncoder MediaEncoder;

/// The span is a file, and outlives the encoder as the target does. A message does not name the output.
MediaEncoder* media_encoder_open(const Target* target, bool wants_tags, Span* span, HostError* error);

/// Takes interleaved frames.
bool media_encoder_write(MediaEncoder* encoder, const float* samples, size_t frames, HostError* error);
bool media_encoder_finish(MediaEncoder* encoder, HostError* error);

/// Takes NULL too.
void media_encoder_free(MediaEncoder* encoder);

#endif
