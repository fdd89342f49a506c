// Bytes in files and pipes. A function that fails leaves the cause in errno.

#ifndef TWIDDLE_CLI_IO_H
#define TWIDDLE_CLI_IO_H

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

/// Copies to where `to` stands. Fails with ENODATA if the source ends before a known `size`.
bool io_copy(int from, int64_t offset, int64_t size, int to);

int64_t io_size(int fd);

/// A file with no name in `folder`, or in scratch_folder() if that is NULL. Returns -1 on failure.
int io_scratch_file(const char* folder);

/// TMPDIR, or else a place for large files.
const char* io_scratch_folder(void);

/// A file in memory, for headers. Returns -1 on failure.
int io_memory_file(void);

/// Takes -1 too.
void io_close(int fd);

uint64_t load_little(const unsigned char* bytes, size_t size);
uint64_t load_big(const unsigned char* bytes, size_t size);
void store_little(unsigned char* bytes, size_t size, uint64_t value);
void store_big(unsigned char* bytes, size_t size, uint64_t value);

/// A stretch of a file or pipe, shown to libsndfile as a whole file. It keeps the cause of a failure, which
/// libsndfile's compressed formats drop.
typedef struct {
  int fd;
  int64_t start;  ///< IO_HERE for a pipe
  int64_t length; ///< Grows with writing
  int64_t position;
  bool hides_end; ///< Seeking from the end fails
  int error;      ///< The first errno, or 0
} Span;

/// The span must outlive the handle. On failure, `cause` is libsndfile's error number.
SNDFILE* span_open(Span* span, int mode, SF_INFO* info, int* cause);

#endif
