// Marks shared by the public headers of libtwiddle.

#ifndef TWIDDLE_ATTRIBUTES_H
#define TWIDDLE_ATTRIBUTES_H

#ifdef __cplusplus
#  define TWIDDLE_BEGIN_DECLS extern "C" {
#  define TWIDDLE_END_DECLS }
#else
#  define TWIDDLE_BEGIN_DECLS
#  define TWIDDLE_END_DECLS
#endif

/// Exported from the shared library.
#define TWIDDLE_API __attribute__((visibility("default")))

/// Safe on an audio thread: makes no allocation, lock or system call, and ends in bounded time.
#define TWIDDLE_REALTIME

#endif
