// Every module that has a kernel, run through its own header. A new one joins with a function and a row in
// modules.c.

#ifndef TWIDDLE_TESTS_KERNELS_MODULES_H
#define TWIDDLE_TESTS_KERNELS_MODULES_H

#include <stddef.h>

#define RATE 48000.0

enum {
  CHANNELS = 2,
  FRAMES = 16001, ///< Odd, so that every kernel meets a tail
};

typedef struct {
  const char* name;
  const char* folder; ///< Its kernels lie below this one

  /// Makes the module, runs it and frees it. `in` has CHANNELS of a voiced sound in noise, then as many for a
  /// sidechain. `out` has CHANNELS of zeros. All are FRAMES long.
  void (*run)(const float* const* in, float* const* out);

  double tolerance; ///< Of the difference from plain C, relative to the output, in the L2 norm
} Module;

extern const Module MODULES[];
extern const size_t MODULE_COUNT;

#endif
