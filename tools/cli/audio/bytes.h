// Scratch files, and copying between files. A function that fails leaves the cause in errno.

#ifndef TWIDDLE_CLI_AUDIO_BYTES_H
#define TWIDDLE_CLI_AUDIO_BYTES_H

#include "plugin/files/audio/io.h"

/// Copies to where `to` stands. Fails with ENODATA if the source ends before a known `size`.
bool io_copy(int from, int64_t offset, int64_t size, int to);

/// A file with no name in `folder`, or in scratch_folder() if that is NULL. Returns -1 on failure.
int io_scratch_file(const char* folder);

/// TMPDIR, or else a place for large files.
const char* io_scratch_folder(void);

/// A file in memory, for headers. Returns -1 on failure.
int io_memory_file(void);

void store_little(unsigned char* bytes, size_t size, uint64_t value);
void store_big(unsigned char* bytes, size_t size, uint64_t value);

#endif
