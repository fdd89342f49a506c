// Catches what an audio thread must not do, and makes allocations fail. This replaces malloc() for the whole
// program, as the sanitizers do too, so it is left out of their builds.

#ifndef TWIDDLE_TESTS_TRAPS_H
#define TWIDDLE_TESTS_TRAPS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  const char* forbidden; ///< The allocation, lock or system call that ended the job, or NULL
  int system_call;       ///< Its number, if it was one
  size_t page_faults;
} Offences;

/// From now on large blocks come from the kernel, so that a used heap cannot hide an untouched page.
void trap_use_fresh_memory(void);

/// Runs a job on a thread of its own, up to the first call that is forbidden, and adds to `offences`.
void trap_job(void (*job)(void* data), void* data, Offences* offences);

/// From now on, lets that many of the plugin's allocations on this thread succeed, and fails the next one.
void trap_fail_allocation(size_t after);

/// Ends that. Returns whether one did fail, and sets how many more blocks are held than before.
bool trap_end_failure(long* blocks_held);

#endif
