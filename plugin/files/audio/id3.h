// Where the tags around an MP3's audio end and begin.

#ifndef TWIDDLE_PLUGIN_FILES_AUDIO_ID3_H
#define TWIDDLE_PLUGIN_FILES_AUDIO_ID3_H

#include <stdint.h>

enum { ID3_HEADER_SIZE = 10, ID3_V1_SIZE = 128 };

/// The bytes that ID3v2 tags take at the start of a file.
int64_t id3_size(int fd);

/// Where the APE and ID3v1 tags at the end of an MP3 begin.
int64_t mp3_audio_end(int fd);

#endif
