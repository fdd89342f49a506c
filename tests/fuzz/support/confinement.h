// Keeps the paths that a fuzzer makes up inside a scratch folder. The linker sends our calls that take a path
// through confinement.c, and there any other place does not exist. Each path that our code gives a library
// has been through one of those calls first.

#ifndef TWIDDLE_TESTS_FUZZ_CONFINEMENT_H
#define TWIDDLE_TESTS_FUZZ_CONFINEMENT_H

#include <stdbool.h>

/// Makes the folder in TMPDIR, and goes there. It also becomes HOME and TMPDIR, and is removed at exit().
void confinement_init(void);

/// It is off between inputs, when libFuzzer reads and writes its corpus.
void confinement_set(bool is_on);

#endif
