// Flush-to-zero for the length of a run(), since arithmetic on denormal numbers is many times slower.

#ifndef TWIDDLE_PLUGIN_FLOAT_MODE_H
#define TWIDDLE_PLUGIN_FLOAT_MODE_H

#include <stdint.h>

#if defined(__SSE2__)
#  include <xmmintrin.h>

/// Flush to zero, denormals are zero, all exceptions masked, round to nearest.
#  define FLOAT_MODE_OURS 0x9FC0U
#  define FLOAT_MODE_STATUS 0x3FU

static inline uint64_t float_mode_get(void) {
  return _mm_getcsr();
}

static inline void float_mode_set(uint64_t mode) {
  _mm_setcsr((unsigned)mode);
}

#elif defined(__aarch64__)

/// Flush to zero, no traps, round to nearest.
#  define FLOAT_MODE_OURS (1U << 24)
#  define FLOAT_MODE_STATUS 0U

static inline uint64_t float_mode_get(void) {
  uint64_t mode = 0;
  __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
  return mode;
}

static inline void float_mode_set(uint64_t mode) {
  __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory");
}

#else

#  define FLOAT_MODE_OURS 0U
#  define FLOAT_MODE_STATUS 0U

static inline uint64_t float_mode_get(void) {
  return 0;
}

static inline void float_mode_set(uint64_t mode) {
  (void)mode;
}

#endif

/// Returns the host's mode, for float_mode_set(). Its status flags stay, as changing them stalls the CPU.
static inline uint64_t float_mode_enter(void) {
  const uint64_t host = float_mode_get();
  float_mode_set(FLOAT_MODE_OURS | (host & FLOAT_MODE_STATUS));
  return host;
}

#endif
