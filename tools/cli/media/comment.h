// FFmpeg writes a comment where few players look: as DESCRIPTION in FLAC and Ogg, and as a user's own text in
// MP3. So it is kept from FFmpeg, and put in its place once the file is finished.

#ifndef TWIDDLE_CLI_MEDIA_COMMENT_H
#define TWIDDLE_CLI_MEDIA_COMMENT_H

#include "tools/cli/media/library.h"

/// Takes the comment out of an output's tags, and leaves room for it. `*comment` is for free(), and stays
/// NULL if there is none or the format needs no help. Returns FFmpeg's status.
int comment_set_aside(AVFormatContext* output, AVDictionary** tags, char** comment);

/// Returns false with errno set.
bool comment_put_back(const AVFormatContext* output, const char* comment, int fd);

#endif
