// The twiddle command, as its users meet it. EQ serves as a plugin that is neutral and has latency.

#include "tests/host/test_command/kit.h"

int main(void) {
  Suite* suite = suite_create("command");
  add_argument_tests(suite);
  add_format_tests(suite);
  add_tag_tests(suite);
  add_media_tests(suite);
  add_stream_tests(suite);
  add_folder_tests(suite);
  add_safety_tests(suite);
  add_effect_tests(suite);
  add_chain_tests(suite);
  add_loudness_tests(suite);
  add_survey_tests(suite);
  add_preset_tests(suite);
  add_plot_tests(suite);
  return run_suite(suite);
}
