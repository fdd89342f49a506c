// The text tags that libsndfile knows, in UTF-8. It passes on whatever bytes a file holds, but its FLAC
// encoder crashes on those that are not UTF-8, and its MP3 encoder takes them all for Latin-1.

#ifndef TWIDDLE_CLI_LABELS_H
#define TWIDDLE_CLI_LABELS_H

#include "tools/cli/audio/reader.h"

/// Sets the source's text tags on a file that has no samples yet. Not for MP3.
void labels_copy(const Reader* source, SNDFILE* file);

/// Writes them as an ID3v2.4 tag, if there are any, to where `to` stands.
bool labels_write_id3(const Reader* source, int to);

/// Writes one frame of such a tag.
bool labels_write_id3_comment(const char* text, int to);

#endif
