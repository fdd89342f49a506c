// Memory that is freed all at once.

#ifndef TWIDDLE_HOST_ARENA_H
#define TWIDDLE_HOST_ARENA_H

#include <stdbool.h>
#include <stddef.h>

typedef struct HostBlock HostBlock;

/// Start with all zeros.
typedef struct {
  HostBlock* blocks;
  bool has_failed; ///< Some allocation did
} HostArena;

/// Returns zeroed memory, or NULL.
void* host_arena_allocate(HostArena* arena, size_t size);
void host_arena_free(HostArena* arena);

#endif
