#include "dsp/simd/isa.h"

#include <stdlib.h>
#include <string.h>

static const struct {
  const char* name;
  int lanes;
} sets[TWIDDLE_ISA_COUNT] = {
    [TWIDDLE_ISA_SCALAR] = {"scalar", 1},  [TWIDDLE_ISA_SSE2] = {"sse2", 4},
    [TWIDDLE_ISA_NEON] = {"neon", 4},      [TWIDDLE_ISA_AVX2] = {"avx2", 8},
    [TWIDDLE_ISA_AVX512] = {"avx512", 16},
};

bool twiddle_isa_supported(TwiddleIsa isa) {
  switch (isa) {
#if defined(__x86_64__)
  // These also check that the operating system saves the wide registers.
  case TWIDDLE_ISA_AVX512:
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("fma");
  case TWIDDLE_ISA_AVX2:
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  case TWIDDLE_ISA_SSE2:
#elif defined(__aarch64__)
  case TWIDDLE_ISA_NEON:
#endif
  case TWIDDLE_ISA_SCALAR:
    return true;
  default:
    return false;
  }
}

TwiddleIsa twiddle_isa_choose(void) {
  const char* cap = getenv("TWIDDLE_ISA");
  int most_lanes = sets[TWIDDLE_ISA_COUNT - 1].lanes;
  for (TwiddleIsa isa = 0; cap && isa < TWIDDLE_ISA_COUNT; ++isa) {
    if (strcmp(cap, sets[isa].name) == 0) {
      most_lanes = sets[isa].lanes;
    }
  }
  TwiddleIsa best = TWIDDLE_ISA_SCALAR;
  for (TwiddleIsa isa = 0; isa < TWIDDLE_ISA_COUNT; ++isa) {
    if (sets[isa].lanes <= most_lanes && twiddle_isa_supported(isa)) {
      best = isa;
    }
  }
  return best;
}

const char* twiddle_isa_name(TwiddleIsa isa) {
  return sets[isa].name;
}
