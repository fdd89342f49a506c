// Writes audio in the likeness of an input: with its tags, rounded to the nearest step and never wrapped.

#ifndef TWIDDLE_CLI_WRITER_H
#define TWIDDLE_CLI_WRITER_H

#include "tools/cli/audio/formats.h"
#include "tools/cli/audio/reader.h"

typedef struct Writer Writer;

/// `frames` is how many there will be, or LENGTH_UNKNOWN. The source must outlive the writer.
Writer* writer_open(const char* path, FormatWish wish, const Reader* source, int64_t frames,
                    HostError* error);

/// Takes interleaved frames.
bool writer_write(Writer* writer, const float* samples, size_t frames, HostError* error);

/// Completes the file, gives it its name, and warns of clipping.
bool writer_finish(Writer* writer, HostError* error);

/// A file that was not finished vanishes. Takes NULL too.
void writer_free(Writer* writer);

#endif
