#include "tools/host/arena.h"

#include <stdlib.h>

struct HostBlock {
  HostBlock* next;
  max_align_t data[];
};

void* host_arena_allocate(HostArena* arena, size_t size) {
  HostBlock* block = calloc(1, sizeof *block + size);
  if (!block) {
    arena->has_failed = true;
    return NULL;
  }
  block->next = arena->blocks;
  arena->blocks = block;
  return block->data;
}

void host_arena_free(HostArena* arena) {
  while (arena->blocks) {
    HostBlock* next = arena->blocks->next;
    free(arena->blocks);
    arena->blocks = next;
  }
}
