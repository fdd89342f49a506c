// Bytes in files and pipes. A function that fails leaves the cause in errno.

#ifndef TWIDDLE_PLUGIN_FILES_AUDIO_IO_H
#define TWIDDLE_PLUGIN_FILES_AUDIO_IO_H

#include "plugin/files/audio/list_guard.h"

#include <sndfile.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/// A length that nobody knows yet, or "up to the end".
#define LENGTH_UNKNOWN INT64_MAX

/// In place of an offset: wherever the descriptor stands, which is all that a pipe can do.
enum { IO_HERE = -1 };

/// Returns fewer bytes than asked for only at the end, and -1 on failure.
int64_t io_read(int fd, int64_t offset, void* bytes, size_t size);
bool io_write(int fd, int64_t offset, const void* bytes, size_t size);

/// Whether `size` bytes could be read at `offset`.
bool io_peek(int fd, int64_t offset, void* bytes, size_t size);

/// Whether the file holds this text, of at most 16 characters, at `offset`.
bool io_has(int fd, int64_t offset, const char* text);

int64_t io_size(int fd);

/// Takes -1 too.
void io_close(int fd);

uint64_t load_little(const unsigned char* bytes, size_t size);
uint64_t load_big(const unsigned char* bytes, size_t size);

/// A stretch of a file or pipe, shown to libsndfile as a whole file. It keeps the cause of a failure, which
/// libsndfile's compressed formats drop.
typedef struct {
  int fd;
  int64_t start;  ///< IO_HERE for a pipe
  int64_t length; ///< Grows with writing
  int64_t position;
  const unsigned char* held; ///< Bytes that were taken from a pipe early, and are read first
  size_t held_size;
  int error;        ///< The first errno, or 0
  int64_t patch_at; ///< Where `patch` is read in place of the file's own bytes
  size_t patch_size;
  unsigned char patch[sizeof(uint64_t)];
  bool is_opening; ///< libsndfile is reading the header, through `guard`
  ListGuard guard;
} Span;

/// As read(), write() and lseek(), but that a failure to read or write gives 0.
int64_t span_read(Span* span, void* bytes, int64_t size);
int64_t span_write(Span* span, const void* bytes, int64_t size);
int64_t span_seek(Span* span, int64_t offset, int whence);

/// The span must outlive the handle. On failure, `cause` is libsndfile's error number, or -ENOMEM.
SNDFILE* span_open(Span* span, int mode, SF_INFO* info, int* cause);

const char* span_cause(int cause);

#endif
