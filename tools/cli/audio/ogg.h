// The pages of Ogg files, for what libsndfile neither tells nor keeps.

#ifndef TWIDDLE_CLI_OGG_H
#define TWIDDLE_CLI_OGG_H

#include <stdbool.h>

typedef enum { OGG_WHOLE, OGG_CUT, OGG_CHAINED } OggEnding;

/// Whether the file's first stream is its only one, and comes to its end.
OggEnding ogg_ending(int fd);

/// Whether the stream holds FLAC, which libsndfile takes for damage.
bool ogg_holds_flac(int fd);

/// False for Opus whose channels are no set of speakers, such as Ambisonics.
bool ogg_has_speakers(int fd);

/// Copies `encoded` to where `to` stands, with the comments of `source`. Both must use the same codec.
bool ogg_merge(int source, int encoded, int to);

#endif
