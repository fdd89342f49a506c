// Counts allocations and makes a chosen one fail. Unit tests are linked with --wrap for malloc, calloc,
// aligned_alloc and free. Check allocates too, so make no assertion between a start and its stop.

#ifndef TWIDDLE_TESTS_FAILING_ALLOC_H
#define TWIDDLE_TESTS_FAILING_ALLOC_H

#include <stddef.h>
#include <stdint.h>

#define FAILING_ALLOC_NEVER SIZE_MAX

typedef struct {
  size_t calls; ///< Allocations asked for, the failed one included
  size_t bytes; ///< Bytes handed out, freed or not
  long live;    ///< Blocks handed out, less blocks freed
} AllocReport;

/// Starts counting on this thread. Allocation number `fail_at`, from 0, will fail.
void failing_alloc_start(size_t fail_at);

AllocReport failing_alloc_stop(void);

/// Fails each allocation of `make` in turn, and asserts that it returns NULL and leaks nothing; then that it
/// succeeds and `release` frees everything. Returns the bytes that a successful `make` allocates.
size_t failing_alloc_check(void* (*make)(const void* argument), void (*release)(void* object),
                           const void* argument);

#endif
