#include "tests/support/runner.h"

#include <stdlib.h>

// Check reads the default when a case is made, so this must run before main().
__attribute__((constructor)) static void set_default_timeout(void) {
  setenv("CK_DEFAULT_TIMEOUT", "300", 0);
}

TCase* add_case(Suite* suite, const char* name) {
  TCase* tests = tcase_create(name);
  suite_add_tcase(suite, tests);
  return tests;
}

int run_suite(Suite* suite) {
  SRunner* runner = srunner_create(suite);
  srunner_run_all(runner, CK_ENV);
  const int failures = srunner_ntests_failed(runner);
  srunner_free(runner);
  return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
