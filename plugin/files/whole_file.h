// Opens a file, reads all of it, and finds the files beside it. Never on the audio thread.

#ifndef TWIDDLE_PLUGIN_FILES_WHOLE_FILE_H
#define TWIDDLE_PLUGIN_FILES_WHOLE_FILE_H

#include "plugin/files/refusal.h"

#include <limits.h>

enum { MEBIBYTE = 1 << 20 };

typedef struct {
  char* bytes; ///< With a NUL after them. For free(), whether reading succeeds or not.
  size_t size;
} WholeFile;

/// Returns a descriptor, or -1 after refusing all but a plain file with something in it.
int regular_file_open(const char* path, size_t* size, Refusal* refusal);

/// `limit` is a whole number of mebibytes.
bool whole_file_read(WholeFile* file, const char* path, size_t limit, Refusal* refusal);

/// Writes the path that links lead to, and returns the last name in it. A host stores a link to a project's
/// file in a folder of its own, where the file's neighbours are not.
char* real_file_name(const char* path, char real[PATH_MAX]);

/// In either case, and without its point.
bool has_extension(const char* path, const char* extension);

#endif
