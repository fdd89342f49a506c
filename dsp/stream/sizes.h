// Arithmetic on counts of samples.

#ifndef TWIDDLE_STREAM_SIZES_H
#define TWIDDLE_STREAM_SIZES_H

#include <stdbool.h>
#include <stddef.h>

static inline size_t twiddle_min_size(size_t a, size_t b) {
  return a < b ? a : b;
}

static inline size_t twiddle_max_size(size_t a, size_t b) {
  return a > b ? a : b;
}

#endif
