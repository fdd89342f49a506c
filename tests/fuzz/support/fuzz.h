// What every fuzz target has: its input, a scratch folder that it cannot leave, and a way to fail.
//
// Beside what a target requires and the sanitizers find, an input fails if it leaves a file open or takes
// more than a few seconds of CPU time.

#ifndef TWIDDLE_TESTS_FUZZ_H
#define TWIDDLE_TESTS_FUZZ_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  const uint8_t* bytes;
  size_t size;
} Input;

/// Each fuzz_NAME.c defines this. It runs in the scratch folder.
void fuzz_one(Input input);

#define REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))

_Noreturn void fuzz_fail(const char* file, int line, const char* condition);

// Each takes from the front of an input, and gives zeros or fewer bytes once that has run out.

uint8_t take_byte(Input* input);
uint32_t take_word(Input* input);
Input take_bytes(Input* input, size_t size);

/// The bytes before the next `mark`, which is dropped.
Input take_part(Input* input, const char* mark);

/// Parts the files in an input that holds several.
#define NEXT_FILE "<<>>"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define TAKE_ONE_OF(input, array) ((array)[take_byte(input) % COUNT(array)])

/// Both are for free(), and have no spare byte, so that ASan sees any reading past the end.
void* copy_bytes(Input input);
char* copy_text(Input input);

void scratch_write(const char* name, Input contents);

bool all_finite(const float* values, size_t count);

#endif
