// Carries tags from an input to its output. Within one format they are copied byte for byte, pictures and
// private fields too. Between formats, those that libsndfile knows are translated.

#ifndef TWIDDLE_CLI_TAGS_H
#define TWIDDLE_CLI_TAGS_H

#include "tools/cli/audio/reader.h"

/// Whether the source's tags can go into this format as they are.
bool tags_fit(const Reader* source, int format);

/// Sets tags and the speaker layout on a file that has no samples yet. Returns false if the source has a
/// broadcast time stamp that the file cannot hold. MP3 gets its tags from labels_write_id3() instead.
bool tags_translate(const Reader* source, SNDFILE* file, int format);

/// Sets only the speaker layout.
void tags_copy_layout(const Reader* source, SNDFILE* file);

/// Copies `encoded`, a finished file in a format that the tags fit, to where `to` stands, with the source's
/// tags. Not for plain WAV, whose header has them from the start.
bool tags_merge(const Reader* source, int encoded, int to);

#endif
