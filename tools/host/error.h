// How the host and the command say what went wrong.

#ifndef TWIDDLE_HOST_ERROR_H
#define TWIDDLE_HOST_ERROR_H

#include <stdbool.h>

enum { HOST_ERROR_SIZE = 2048 };

/// Filled in by a function that returns false or NULL. Every such function takes NULL for it too.
typedef struct {
  char message[HOST_ERROR_SIZE];
} HostError;

/// Sets the message, which may quote the one before it.
__attribute__((format(printf, 2, 3))) void host_error_set(HostError* error, const char* format, ...);

/// Sets the message and is false, for `return HOST_FAIL(error, ...)`.
#define HOST_FAIL(error, ...) (host_error_set(error, __VA_ARGS__), false)

#define HOST_OUT_OF_MEMORY "out of memory"

#endif
