// Which of FFmpeg's codecs an output gets.

#ifndef TWIDDLE_CLI_MEDIA_CODEC_H
#define TWIDDLE_CLI_MEDIA_CODEC_H

#include "tools/cli/audio/target.h"

/// The container that a foreign source has itself. Returns false if FFmpeg cannot write it.
bool media_own_container(const Reader* source, Container* container);

/// Sets the codec, the format and the rate of a target that has its container.
bool media_choose(Target* target, HostError* error);

#endif
