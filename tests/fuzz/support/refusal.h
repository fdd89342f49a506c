// What holds for every file that a plugin is given.

#ifndef TWIDDLE_TESTS_FUZZ_REFUSAL_H
#define TWIDDLE_TESTS_FUZZ_REFUSAL_H

#include "plugin/files/refusal.h"
#include "tests/fuzz/support/fuzz.h"

static inline void require_verdict(bool is_taken, const Refusal* refusal) {
  REQUIRE(is_taken ? refusal->status == 0 : refusal->status < 0 && *refusal->reason);
  REQUIRE(refusal->status != FILE_OUT_OF_MEMORY); // No input this small needs much.
}

#endif
