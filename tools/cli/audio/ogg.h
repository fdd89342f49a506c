// Carries the comments of one Ogg file into another byte for byte.

#ifndef TWIDDLE_CLI_AUDIO_OGG_H
#define TWIDDLE_CLI_AUDIO_OGG_H

#include <stdbool.h>

/// Copies `encoded` to where `to` stands, with the comments of `source`. Both must hold one stream, of the
/// same codec.
bool ogg_merge(int source, int encoded, int to);

#endif
