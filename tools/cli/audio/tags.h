// Carries tags from an input to its output. Within one format they are copied byte for byte, pictures and
// private fields too. Into another that libsndfile writes, those that it knows are translated.

#ifndef TWIDDLE_CLI_AUDIO_TAGS_H
#define TWIDDLE_CLI_AUDIO_TAGS_H

#include "tools/cli/audio/target.h"

/// False if the source surely has none.
bool tags_exist(const Reader* source);

/// Whether the source's tags can go as they are into the target, if it gets this format.
bool tags_fit(const Target* target, int format);

/// Sets tags on a file that has no samples yet. MP3 gets its tags from labels_write_id3() instead.
void tags_translate(const Target* target, SNDFILE* file);

/// Copies the chunks that are tags from a WAV or AIFF to where `to` stands. If the target is reshaped, the
/// time stamp is corrected, and other chunks that would be wrong are left out with a warning.
bool tags_copy_chunks(const Target* target, int to);

/// Copies `encoded`, a finished file in a format that the tags fit, to where `to` stands, with the source's
/// tags. Not for plain WAV, whose header has them from the start.
bool tags_merge(const Target* target, int encoded, int to);

#endif
