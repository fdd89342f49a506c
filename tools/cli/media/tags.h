// A source's text tags, under FFmpeg's names.

#ifndef TWIDDLE_CLI_MEDIA_TAGS_H
#define TWIDDLE_CLI_MEDIA_TAGS_H

#include "tools/cli/audio/reader.h"

typedef struct AVDictionary MediaTags;

/// Returns NULL if there are none.
MediaTags* media_tags_read(const Reader* source);

/// Both take NULL too.
const char* media_tags_get(const MediaTags* tags, const char* key);
void media_tags_free(MediaTags* tags);

#endif
