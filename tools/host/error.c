#include "tools/host/error.h"

#include <stdarg.h>
#include <stdio.h>

void host_error_set(HostError* error, const char* format, ...) {
  HostError next;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(next.message, sizeof next.message, format, arguments);
  va_end(arguments);
  if (error) {
    *error = next;
  }
}
