// Memory that an audio thread may use.

#ifndef TWIDDLE_SIMD_MEMORY_H
#define TWIDDLE_SIMD_MEMORY_H

#include <stddef.h>

enum {
  TWIDDLE_ALIGNMENT = 64,
  TWIDDLE_MAX_LANES = 16, ///< Floats in the widest vector
};

/// Rounds a count of floats up to whole vectors of any kernel.
static inline size_t twiddle_padded(size_t count) {
  return (count + TWIDDLE_MAX_LANES - 1) / TWIDDLE_MAX_LANES * TWIDDLE_MAX_LANES;
}

/// Returns zeroed memory, aligned and padded to 64 bytes, or NULL. Release it with free().
/// Every page has been written, so that using it later causes no page fault.
void* twiddle_alloc(size_t count, size_t item_size);

#endif
