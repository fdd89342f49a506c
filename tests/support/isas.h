// Runs a test on every instruction set that this CPU has:
//
//   START_TEST(keeps_the_level) {
//     const char* isa = isas_use(_i);
//     ...
//   }
//   tcase_add_loop_test(tests, keeps_the_level, 0, isas_count());

#ifndef TWIDDLE_TESTS_ISAS_H
#define TWIDDLE_TESTS_ISAS_H

/// How many sets this CPU can run. Index 0 is scalar, the last is the widest.
int isas_count(void);

/// Sets TWIDDLE_ISA, so that whatever is made next uses that set, and returns the set's name.
const char* isas_use(int index);

/// Unsets TWIDDLE_ISA.
void isas_use_best(void);

#endif
