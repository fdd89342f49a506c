// A file that gets its name only when it is complete, so that no failure harms the one it replaces.

#ifndef TWIDDLE_CLI_OUTPUT_H
#define TWIDDLE_CLI_OUTPUT_H

#include "tools/cli/console.h"
#include "tools/host/error.h"

#include <limits.h>
#include <stdint.h>
#include <sys/types.h>

typedef struct {
  const char* name; ///< For messages
  int fd;
  bool is_stream; ///< Standard output, a pipe or a device: what is written is out at once
  int64_t start;  ///< The offset to go back to for mending a header, or IO_HERE if there is no way back
  char folder[PATH_MAX];

  // Private
  char target[PATH_MAX];
  char draft[PATH_MAX + NAME_MAX];
  Litter litter; ///< In use while the draft has a name
} Output;

/// "standard output" for "-", else the path.
const char* output_name(const char* path);

/// What a path leads to. All zeros if that is no regular file.
typedef struct {
  dev_t device;
  ino_t inode;
} FileId;

/// "-" is the standard stream with the descriptor `dash`.
FileId file_id(const char* path, int dash);

/// Whether both are one regular file.
bool file_id_equals(FileId a, FileId b);

/// Whether both paths lead to one regular file. "-" is standard output for the one and input for the other.
bool output_is_input(const char* output, const char* input);

/// Whether the path is "-" or names a pipe or a device.
bool output_is_stream(const char* path);

/// Whether writing there would replace a file.
bool output_would_replace(const char* path);

/// Call output_close() whatever this returns, and do not move the struct in between.
bool output_open(Output* output, const char* path, HostError* error);
bool output_commit(Output* output, HostError* error);
void output_close(Output* output);

/// Explains an errno, and returns false.
bool output_fail(const Output* output, int number, HostError* error);

/// Makes a folder and those above it, if need be.
bool make_folders(const char* path, HostError* error);

#endif
