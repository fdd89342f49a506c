#include "tests/unit/test_denoise/scene.h"

int main(void) {
  Suite* suite = suite_create("denoise");
  add_sound_tests(suite);
  add_first_sound_tests(suite);
  add_control_tests(suite);
  add_survey_tests(suite);
  return run_suite(suite);
}
