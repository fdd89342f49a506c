#ifndef TWIDDLE_TESTS_WINDOW_CASES_H
#define TWIDDLE_TESTS_WINDOW_CASES_H

#include "tests/host/support/frame.h"

void add_reading_tests(TCase* tests);
void add_eq_tests(TCase* tests);
void add_file_tests(TCase* tests);
void add_gesture_tests(TCase* tests);
void add_life_tests(TCase* tests);
void add_jalv_tests(TCase* tests);

#endif
