// Translates tags, chapters and covers between FFmpeg's formats.

#ifndef TWIDDLE_CLI_MEDIA_METADATA_H
#define TWIDDLE_CLI_MEDIA_METADATA_H

#include "tools/cli/media/tracks.h"

/// The tags of the recording, without those of its old encoding. Free them with av_dict_free().
AVDictionary* metadata_collect(const Demuxer* source);

/// A chapter's times in an output that has this stretch of the source. Returns false if it lies outside.
bool metadata_place_chapter(const AVChapter* chapter, Stretch stretch, Stretch* placed);

/// Gives an output that has its streams the source's metadata. Returns FFmpeg's status.
int metadata_translate(const Target* target, const Demuxer* source, const Tracks* tracks,
                       AVFormatContext* output);

#endif
