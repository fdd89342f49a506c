// Writes audio in the likeness of an input: with its tags, rounded to the nearest step and never wrapped.

#ifndef TWIDDLE_CLI_AUDIO_WRITER_H
#define TWIDDLE_CLI_AUDIO_WRITER_H

#include "tools/cli/audio/target.h"

typedef struct Writer Writer;

/// The target must outlive the writer, and its source stay open.
Writer* writer_open(const char* path, const Target* target, HostError* error);

/// The output's folder, or NULL if it is a stream.
const char* writer_folder(const Writer* writer);

/// `frames` is how many are expected, or LENGTH_UNKNOWN.
bool writer_start(Writer* writer, int64_t frames, HostError* error);

/// Takes interleaved frames.
bool writer_write(Writer* writer, const float* samples, size_t frames, HostError* error);

/// Completes the file, gives it its name, and warns of clipping and of what it leaves out.
bool writer_finish(Writer* writer, HostError* error);

/// A file that was not finished vanishes. Takes NULL too.
void writer_free(Writer* writer);

#endif
