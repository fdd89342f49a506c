// Clocks for benchmarks, in nanoseconds.

#ifndef TWIDDLE_BENCH_TIMING_H
#define TWIDDLE_BENCH_TIMING_H

/// Monotonic wall time. Cheap enough to time a single block.
double timing_now_ns(void);

/// CPU time of the calling thread.
double timing_thread_ns(void);

/// CPU time of all threads of this process.
double timing_process_ns(void);

/// Keeps the calling thread, and threads that it starts later, on the core where it runs now.
void timing_pin_to_core(void);

#endif
