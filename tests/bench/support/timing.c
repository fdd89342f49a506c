#include "tests/bench/support/timing.h"

#include <sched.h>
#include <stdio.h>
#include <time.h>

static double read_ns(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

double timing_now_ns(void) {
  return read_ns(CLOCK_MONOTONIC);
}

double timing_thread_ns(void) {
  return read_ns(CLOCK_THREAD_CPUTIME_ID);
}

double timing_process_ns(void) {
  return read_ns(CLOCK_PROCESS_CPUTIME_ID);
}

void timing_pin_to_core(void) {
  cpu_set_t cores;
  CPU_ZERO(&cores);
  CPU_SET(sched_getcpu(), &cores);
  if (sched_setaffinity(0, sizeof cores, &cores) != 0) {
    perror("cannot pin to a core, so timings will be noisier");
  }
}
