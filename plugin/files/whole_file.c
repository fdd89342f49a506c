#include "plugin/files/whole_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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
  if (!check_regular_file(path, &size, refusal)) {
    return false;
  }
  if (size > limit) {
    return refuse(refusal, FILE_TOO_LARGE, "it is too large: the limit is %zu MiB", limit / MEBIBYTE);
  }
  const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
  if (descriptor < 0) {
    return refuse_for_errno(refusal);
  }
  const bool ok = read_bytes(file, descriptor, size, refusal);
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
