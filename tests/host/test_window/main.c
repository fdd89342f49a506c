#include "tests/host/test_window/cases.h"

static TCase* add_on_screen(Suite* suite, const char* name) {
  TCase* tests = add_case(suite, name);
  tcase_add_unchecked_fixture(tests, x_server_start, x_server_stop);
  return tests;
}

int main(void) {
  Suite* suite = suite_create("window");
  add_gesture_tests(add_on_screen(suite, "gestures"));
  add_reading_tests(add_on_screen(suite, "readings"));
  add_eq_tests(add_on_screen(suite, "eq"));
  add_file_tests(add_on_screen(suite, "files"));
  add_life_tests(add_on_screen(suite, "life"));
  TCase* jalv = add_on_screen(suite, "jalv");
  tcase_set_tags(jalv, "hosts");
  add_jalv_tests(jalv);
  return run_suite(suite);
}
