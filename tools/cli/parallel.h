// Spreads numbered tasks over threads.

#ifndef TWIDDLE_CLI_PARALLEL_H
#define TWIDDLE_CLI_PARALLEL_H

#include <stddef.h>

/// How many cores this process may use.
size_t parallel_cores(void);

/// Calls `task` for each index below `count`, starting them in order, on the calling thread and up to
/// `threads` - 1 others. Returns when all have ended.
void parallel_run(size_t count, size_t threads, void (*task)(void* context, size_t index), void* context);

#endif
