#include "plugin/files/audio/io.h"

#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LONGEST_MARK = 16 };

int64_t io_read(int fd, int64_t offset, void* bytes, size_t size) {
  size_t done = 0;
  while (done < size) {
    char* next = (char*)bytes + done;
    const ssize_t count =
        offset == IO_HERE ? read(fd, next, size - done) : pread(fd, next, size - done, offset + (off_t)done);
    if (count == 0) {
      break;
    }
    if (count < 0 && errno != EINTR) {
      return -1;
    }
    done += count > 0 ? (size_t)count : 0;
  }
  return (int64_t)done;
}

bool io_write(int fd, int64_t offset, const void* bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const char* next = (const char*)bytes + done;
    const ssize_t count = offset == IO_HERE ? write(fd, next, size - done)
                                            : pwrite(fd, next, size - done, offset + (off_t)done);
    if (count < 0 && errno != EINTR) {
      return false;
    }
    done += count > 0 ? (size_t)count : 0;
  }
  return true;
}

bool io_peek(int fd, int64_t offset, void* bytes, size_t size) {
  return offset >= 0 && io_read(fd, offset, bytes, size) == (int64_t)size;
}

bool io_has(int fd, int64_t offset, const char* text) {
  char found[LONGEST_MARK];
  const size_t size = strnlen(text, sizeof found);
  return io_peek(fd, offset, found, size) && memcmp(found, text, size) == 0;
}

int64_t io_size(int fd) {
  struct stat status;
  return fstat(fd, &status) == 0 ? status.st_size : 0;
}

void io_close(int fd) {
  if (fd >= 0) {
    close(fd);
  }
}

uint64_t load_little(const unsigned char* bytes, size_t size) {
  uint64_t value = 0;
  while (size-- > 0) {
    value = value << CHAR_BIT | bytes[size];
  }
  return value;
}

uint64_t load_big(const unsigned char* bytes, size_t size) {
  uint64_t value = 0;
  for (size_t i = 0; i < size; ++i) {
    value = value << CHAR_BIT | bytes[i];
  }
  return value;
}

static sf_count_t span_length(void* handle) {
  // libsndfile adds to lengths, so an endless one must leave room.
  const int64_t length = ((Span*)handle)->length;
  return length == LENGTH_UNKNOWN ? LENGTH_UNKNOWN / 4 : length;
}

static sf_count_t span_tell(void* handle) {
  return ((Span*)handle)->position;
}

int64_t span_seek(Span* span, int64_t offset, int whence) {
  int64_t target = whence == SEEK_CUR ? span->position : 0;
  if (whence == SEEK_END) {
    target = span_length(span);
  }
  if (__builtin_add_overflow(target, offset, &target) || target < 0 || target > LENGTH_UNKNOWN / 2 ||
      (span->start == IO_HERE && target != span->position)) {
    return -1;
  }
  span->position = target;
  return target;
}

int64_t span_read(Span* span, void* bytes, int64_t size) {
  const int64_t left = span->length - span->position;
  if (left <= 0) {
    return 0;
  }
  const size_t wanted = (size_t)(size < left ? size : left);
  const size_t held = wanted < span->held_size ? wanted : span->held_size;
  if (held > 0) {
    memcpy(bytes, span->held, held);
    span->held += held;
    span->held_size -= held;
  }
  const int64_t offset = span->start == IO_HERE ? IO_HERE : span->start + span->position;
  const int64_t count = io_read(span->fd, offset, (char*)bytes + held, wanted - held);
  if (count < 0) {
    span->error = span->error ? span->error : errno;
    return 0;
  }
  for (size_t i = 0; i < span->patch_size; ++i) {
    const int64_t at = span->patch_at + (int64_t)i - span->position;
    if (at >= 0 && at < (int64_t)held + count) {
      ((unsigned char*)bytes)[at] = span->patch[i];
    }
  }
  span->position += (int64_t)held + count;
  return (int64_t)held + count;
}

static sf_count_t seek_for_sndfile(sf_count_t offset, int whence, void* handle) {
  return span_seek(handle, offset, whence);
}

static sf_count_t read_for_sndfile(void* bytes, sf_count_t size, void* handle) {
  Span* span = handle;
  const bool is_hidden =
      span->is_opening && !list_guard_allows(&span->guard, span->start + span->position, size);
  return is_hidden ? 0 : span_read(span, bytes, size);
}

int64_t span_write(Span* span, const void* bytes, int64_t size) {
  const int64_t offset = span->start == IO_HERE ? IO_HERE : span->start + span->position;
  if (!io_write(span->fd, offset, bytes, (size_t)size)) {
    span->error = span->error ? span->error : errno;
    return 0;
  }
  span->position += size;
  span->length = span->position > span->length ? span->position : span->length;
  return size;
}

static sf_count_t write_for_sndfile(const void* bytes, sf_count_t size, void* handle) {
  return span_write(handle, bytes, size);
}

SNDFILE* span_open(Span* span, int mode, SF_INFO* info, int* cause) {
  // libsndfile keeps the cause of a failed open in a global.
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
  SF_VIRTUAL_IO calls = {span_length, seek_for_sndfile, read_for_sndfile, write_for_sndfile, span_tell};
  span->is_opening = mode == SFM_READ && span->start != IO_HERE;
  if (span->is_opening) {
    span->guard = list_guard_of(span->fd);
  }
  pthread_mutex_lock(&lock);
  errno = 0;
  SNDFILE* file = sf_open_virtual(&calls, mode, info, span);
  *cause = file ? SF_ERR_NO_ERROR : errno == ENOMEM ? -ENOMEM : sf_error(NULL);
  pthread_mutex_unlock(&lock);
  span->is_opening = false;
  return file;
}

const char* span_cause(int cause) {
  return cause == -ENOMEM ? "out of memory" : sf_error_number(cause);
}
