#include "tools/cli/audio/bytes.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { COPY_SIZE = 65536 };

bool io_copy(int from, int64_t offset, int64_t size, int to) {
  char buffer[COPY_SIZE];
  for (int64_t done = 0; done < size;) {
    const size_t wanted = size - done < COPY_SIZE ? (size_t)(size - done) : COPY_SIZE;
    const int64_t count = io_read(from, offset == IO_HERE ? IO_HERE : offset + done, buffer, wanted);
    if (count == 0) {
      errno = ENODATA;
      return size == LENGTH_UNKNOWN;
    }
    if (count < 0 || !io_write(to, IO_HERE, buffer, (size_t)count)) {
      return false;
    }
    done += count;
  }
  return true;
}

const char* io_scratch_folder(void) {
  const char* folder = getenv("TMPDIR");
  if (folder && *folder) {
    return folder;
  }
  // /tmp is often held in memory.
  return access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

int io_scratch_file(const char* folder) {
  char path[PATH_MAX + sizeof "/.twiddle-XXXXXX"];
  snprintf(path, sizeof path, "%s/.twiddle-XXXXXX", folder ? folder : io_scratch_folder());
  const int fd = mkostemp(path, O_CLOEXEC);
  if (fd >= 0) {
    unlink(path);
  }
  return fd;
}

int io_memory_file(void) {
  return memfd_create("header", MFD_CLOEXEC);
}

void store_little(unsigned char* bytes, size_t size, uint64_t value) {
  for (size_t i = 0; i < size; ++i, value >>= CHAR_BIT) {
    bytes[i] = (unsigned char)value;
  }
}

void store_big(unsigned char* bytes, size_t size, uint64_t value) {
  for (; size-- > 0; value >>= CHAR_BIT) {
    bytes[size] = (unsigned char)value;
  }
}
