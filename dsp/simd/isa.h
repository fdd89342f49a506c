// Instruction sets, and the choice of a kernel at run time.
//
// A file named *_kernel.c is compiled once for each set. It exports one table of functions:
//
//   // gain_kernel.h
//   typedef struct { void (*apply)(float* samples, size_t count); } GainKernel;
//   TWIDDLE_DECLARE_KERNELS(GainKernel, twiddle_gain_kernel);
//
//   // gain_kernel.c
//   const GainKernel TWIDDLE_KERNEL(twiddle_gain_kernel) = {.apply = apply};
//
//   // gain.c, at set-up
//   gain->kernel = TWIDDLE_PICK_KERNEL(twiddle_gain_kernel, twiddle_isa_choose());

#ifndef TWIDDLE_SIMD_ISA_H
#define TWIDDLE_SIMD_ISA_H

#include <stdbool.h>

/// From narrow to wide.
typedef enum {
  TWIDDLE_ISA_SCALAR,
  TWIDDLE_ISA_SSE2,
  TWIDDLE_ISA_NEON,
  TWIDDLE_ISA_AVX2,
  TWIDDLE_ISA_AVX512,
  TWIDDLE_ISA_COUNT,
} TwiddleIsa;

/// Whether this build has the set and this CPU can run it.
bool twiddle_isa_supported(TwiddleIsa isa);

/// The widest supported set that is no wider than the one named by the environment variable TWIDDLE_ISA.
/// An unknown name caps nothing. Call it at set-up, not on the audio thread.
TwiddleIsa twiddle_isa_choose(void);

/// The set's name in TWIDDLE_ISA.
const char* twiddle_isa_name(TwiddleIsa isa);

#if defined(TWIDDLE_KERNEL_AVX512)
#  define TWIDDLE_KERNEL(name) name##_avx512
#elif defined(TWIDDLE_KERNEL_AVX2)
#  define TWIDDLE_KERNEL(name) name##_avx2
#elif defined(TWIDDLE_KERNEL_SSE2)
#  define TWIDDLE_KERNEL(name) name##_sse2
#elif defined(TWIDDLE_KERNEL_NEON)
#  define TWIDDLE_KERNEL(name) name##_neon
#else
#  define TWIDDLE_KERNEL(name) name##_scalar
#endif

#if defined(__x86_64__)
#  define TWIDDLE_DECLARE_KERNELS(Type, name)                                                                \
    extern const Type name##_scalar, name##_sse2, name##_avx2, name##_avx512
#  define TWIDDLE_PICK_KERNEL(name, isa)                                                                     \
    ((__typeof__(name##_scalar)* [TWIDDLE_ISA_COUNT]){&name##_scalar, &name##_sse2, &name##_sse2,            \
                                                      &name##_avx2, &name##_avx512}[isa])
#elif defined(__aarch64__)
#  define TWIDDLE_DECLARE_KERNELS(Type, name) extern const Type name##_scalar, name##_neon
#  define TWIDDLE_PICK_KERNEL(name, isa) ((isa) == TWIDDLE_ISA_SCALAR ? &name##_scalar : &name##_neon)
#else
#  define TWIDDLE_DECLARE_KERNELS(Type, name) extern const Type name##_scalar
#  define TWIDDLE_PICK_KERNEL(name, isa) ((void)(isa), &name##_scalar)
#endif

#endif
