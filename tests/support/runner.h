// The main function of a test program:
//
//   int main(void) {
//     Suite* suite = suite_create("delay");
//     TCase* tests = add_case(suite, "timing");
//     tcase_add_test(tests, shifts_by_its_length);
//     return run_suite(suite);
//   }

#ifndef TWIDDLE_TESTS_RUNNER_H
#define TWIDDLE_TESTS_RUNNER_H

#include <check.h>

/// Adds a test case. Linking this file makes the default timeout 300 seconds, for sanitizers and emulators.
TCase* add_case(Suite* suite, const char* name);

/// Runs and frees the suite, and returns the exit code. Check's CK_* variables apply.
int run_suite(Suite* suite);

#endif
