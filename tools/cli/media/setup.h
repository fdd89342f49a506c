// Opens FFmpeg's encoder for a target, with the source's bit rate and speakers where it can.

#ifndef TWIDDLE_CLI_MEDIA_SETUP_H
#define TWIDDLE_CLI_MEDIA_SETUP_H

#include "tools/cli/audio/target.h"
#include "tools/cli/media/demuxer.h"

/// FFmpeg's own encoders of Opus and Vorbis are experimental, and do not count. Returns NULL if there is
/// none.
const AVCodec* setup_find_encoder(enum AVCodecID id);

/// The rates that it takes, ending with 0, or NULL for any.
const int* setup_rates(const AVCodec* encoder);

/// Warns of what it cannot keep. Returns NULL on failure.
AVCodecContext* setup_encoder(const Target* target, const Demuxer* source, const AVOutputFormat* muxer,
                              HostError* error);

#endif
