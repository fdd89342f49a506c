#include "plugin/files/whole_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

// Opening a pipe or a device could block for ever, or set something going.
static bool check_kind(const char* path, size_t* size, Refusal* refusal) {
  struct stat status;
  if (stat(path, &status)) {
    return refuse_for_errno(refusal);
  }
  if (!S_ISREG(status.st_mode)) {
    return refuse(refusal, FILE_UNREADABLE, "it is %s, not a file",
                  S_ISDIR(status.st_mode) ? "a folder" : "a pipe, socket or device");
  }
  *size = (size_t)status.st_size;
  return *size || refuse(refusal, FILE_EMPTY, "the file is empty");
}

int regular_file_open(const char* path, size_t* size, Refusal* refusal) {
  if (!check_kind(path, size, refusal)) {
    return -1;
  }
  const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
  if (descriptor < 0) {
    refuse_for_errno(refusal);
  }
  return descriptor;
}

static bool read_bytes(WholeFile* file, int descriptor, size_t size, Refusal* refusal) {
  file->bytes = malloc(size + 1);
  if (!file->bytes) {
    return refuse_for_memory(refusal);
  }
  while (file->size < size) {
    const ssize_t count = TEMP_FAILURE_RETRY(read(descriptor, file->bytes + file->size, size - file->size));
    if (count <= 0) {
      return count ? refuse_for_errno(refusal) : refuse(refusal, FILE_DAMAGED, "it shrank while it was read");
    }
    file->size += (size_t)count;
  }
  file->bytes[size] = '\0';
  return true;
}

bool whole_file_read(WholeFile* file, const char* path, size_t limit, Refusal* refusal) {
  *file = (WholeFile){NULL, 0};
  size_t size = 0;
  const int descriptor = regular_file_open(path, &size, refusal);
  if (descriptor < 0) {
    return false;
  }
  const bool ok = size <= limit ? read_bytes(file, descriptor, size, refusal)
                                : refuse(refusal, FILE_TOO_LARGE, "it is too large: the limit is %zu MiB",
                                         limit / MEBIBYTE);
  close(descriptor);
  return ok;
}

char* real_file_name(const char* path, char real[PATH_MAX]) {
  if (!realpath(path, real)) {
    snprintf(real, PATH_MAX, "%s", path);
  }
  char* const slash = strrchr(real, '/');
  return slash ? slash + 1 : real;
}

bool has_extension(const char* path, const char* extension) {
  const char* const point = strrchr(path, '.');
  return point && !strcasecmp(point + 1, extension);
}
