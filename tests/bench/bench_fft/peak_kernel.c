#include "tests/bench/bench_fft/peak_kernel.h"

#include "dsp/simd/vec.h"

enum {
  CHAINS = 14, ///< Enough to hide the latency, and few enough for 16 registers
  STEPS = 2000,
};

static void run(const Runner* runner) {
  const Vec factor = vec_load(runner->signal) * 0.5F;
  Vec chains[CHAINS];
  UNROLLED for (size_t i = 0; i < CHAINS; ++i) {
    chains[i] = vec_load(runner->signal + 2 * i);
  }
  for (size_t step = 0; step < STEPS; ++step) {
    UNROLLED for (size_t i = 0; i < CHAINS; ++i) {
      chains[i] = vec_fma(chains[i], factor, factor);
    }
  }
  UNROLLED for (size_t i = 0; i < CHAINS; ++i) {
    vec_store(runner->back + 2 * i, chains[i]);
  }
}

const PeakKernel TWIDDLE_KERNEL(peak_kernel) = {2.0 * STEPS * CHAINS * VEC_LANES, run};
