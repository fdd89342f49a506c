#include "tests/host/test_released/released.h"

Text released_file(int release, const char* name) {
  return text_format("%s/tests/data/released-%d/%s", test_setting("TWIDDLE_SOURCE"), release, name);
}

int main(void) {
  Suite* suite = suite_create("released");
  add_plugin_tests(suite);
  add_library_tests(suite);
  add_command_tests(suite);
  add_stored_tests(suite);
  return run_suite(suite);
}
