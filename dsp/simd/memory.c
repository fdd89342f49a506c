#include "dsp/simd/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

void* twiddle_alloc(size_t count, size_t item_size) {
  if (item_size && count > SIZE_MAX / 2 / item_size) {
    return NULL;
  }
  const size_t blocks = (count * item_size + TWIDDLE_ALIGNMENT - 1) / TWIDDLE_ALIGNMENT;
  const size_t bytes = (blocks ? blocks : 1) * TWIDDLE_ALIGNMENT;
  void* memory = aligned_alloc(TWIDDLE_ALIGNMENT, bytes);
  return memory ? memset(memory, 0, bytes) : NULL;
}
