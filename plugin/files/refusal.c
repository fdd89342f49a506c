#include "plugin/files/refusal.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool refuse(Refusal* refusal, int status, const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(refusal->reason, sizeof refusal->reason, format, arguments);
  va_end(arguments);
  refusal->status = status;
  return false;
}

bool refuse_for_errno(Refusal* refusal) {
  const int error = errno;
  if (error == ENOENT || error == ENOTDIR) {
    return refuse(refusal, FILE_NOT_FOUND, "the file was not found");
  }
  char words[REFUSAL_SIZE];
  return refuse(refusal, FILE_UNREADABLE, "it cannot be read (%s)", strerror_r(error, words, sizeof words));
}

bool refuse_for_memory(Refusal* refusal) {
  return refuse(refusal, FILE_OUT_OF_MEMORY, "there is not enough memory for it");
}

void remark(Refusal* refusal, const char* format, ...) {
  char words[REFUSAL_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(words, sizeof words, format, arguments);
  va_end(arguments);
  const Refusal before = *refusal;
  refuse(refusal, before.status, "%s%s%s", before.reason, *before.reason ? "; " : "", words);
}
