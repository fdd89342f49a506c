#include "tests/support/runner.h"
#include "tests/unit/test_fft/signals.h"

int main(void) {
  Suite* suite = suite_create("fft");
  add_reference_tests(suite);
  add_accuracy_tests(suite);
  add_rule_tests(suite);
  add_interface_tests(suite);
  return run_suite(suite);
}
