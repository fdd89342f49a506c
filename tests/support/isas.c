#include "tests/support/isas.h"

#include <stdlib.h>

// Found here rather than asked of libtwiddle: host tests do not link it, and its own choice is under test.
#if defined(__x86_64__)
static const char* const names[] = {"scalar", "sse2", "avx2", "avx512"};

int isas_count(void) {
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) {
    return 2;
  }
  return __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") ? 4 : 3;
}
#else
static const char* const names[] = {
    "scalar",
#  if defined(__aarch64__)
    "neon",
#  endif
};

int isas_count(void) {
  return sizeof names / sizeof *names;
}
#endif

const char* isas_use(int index) {
  setenv("TWIDDLE_ISA", names[index], 1);
  return names[index];
}

void isas_use_best(void) {
  unsetenv("TWIDDLE_ISA");
}
