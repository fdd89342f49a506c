// Why a file cannot be used, and what its user should know of one that can.

#ifndef TWIDDLE_PLUGIN_FILES_REFUSAL_H
#define TWIDDLE_PLUGIN_FILES_REFUSAL_H

#include <stdbool.h>
#include <stddef.h>

/// Values of the `status` outputs.
enum {
  FILE_NOT_FOUND = -1,
  FILE_UNREADABLE = -2,
  FILE_EMPTY = -3,
  FILE_DAMAGED = -4,
  FILE_OUT_OF_RANGE = -5,
  FILE_TOO_LARGE = -6,
  FILE_UNSUPPORTED = -7,
  FILE_UNUSABLE_RATE = -8,
  FILE_OUT_OF_MEMORY = -9,
};

enum { REFUSAL_SIZE = 512 };

/// Begins as zeros.
typedef struct {
  int status;
  char reason[REFUSAL_SIZE]; ///< For the log. Beside a file that is taken, it holds any remarks.
} Refusal;

/// Each fills in the refusal, and returns false.
__attribute__((format(printf, 3, 4))) bool refuse(Refusal* refusal, int status, const char* format, ...);
bool refuse_for_errno(Refusal* refusal);
bool refuse_for_memory(Refusal* refusal);

/// Adds to the reason, for a file that is taken. A later refusal replaces all of it.
__attribute__((format(printf, 2, 3))) void remark(Refusal* refusal, const char* format, ...);

#endif
