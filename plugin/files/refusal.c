#include "plugin/files/refusal.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

bool refuse_for_errno(Refusal* refusal) {
  const int error = errno;
  if (error == ENOENT || error == ENOTDIR) {
    return refuse(refusal, FILE_NOT_FOUND, "the file was not found");
  }
  char words[ADAPTER_REASON_SIZE];
  return refuse(refusal, FILE_UNREADABLE, "it cannot be read (%s)", strerror_r(error, words, sizeof words));
}

bool refuse_for_memory(Refusal* refusal) {
  return refuse(refusal, FILE_OUT_OF_MEMORY, "there is not enough memory for it");
}

void remark(Refusal* refusal, const char* format, ...) {
  char words[ADAPTER_REASON_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(words, sizeof words, format, arguments);
  va_end(arguments);
  const Refusal before = *refusal;
  refuse(refusal, before.status, "%s%s%s", before.reason, *before.reason ? "; " : "", words);
}

// Opening a pipe or a device could block for ever, or set something going.
bool check_regular_file(const char* path, size_t* size, Refusal* refusal) {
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
