// soak HOURS MINUTES SEED [WORD...], as `./waf soak` calls it.
// A word chooses each of "denoise-mono", "denoise-stereo", the other plugins and "jack" that holds it.

#include "tests/soak/programme.h"
#include "tests/soak/soak.h"
#include "tests/soak/trial.h"
#include "tests/support/runner.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HOURS = 1, MINUTES, SEED, FIRST_WORD };

static char** arguments;
static HostWorld* world;

static bool is_chosen(const char* name) {
  bool is_named = !arguments[FIRST_WORD];
  for (char** word = arguments + FIRST_WORD; *word; ++word) {
    is_named |= strstr(name, *word) != NULL;
  }
  return is_named;
}

static uint64_t seed(void) {
  return strtoull(arguments[SEED], NULL, 10);
}

START_TEST(a_plugin_lasts_a_day) {
  HostError error;
  const HostPlugin* plugin = host_plugin_at(world, (size_t)_i, &error);
  ck_assert_msg(plugin, "%s", error.message);
  day_run(plugin, strtod(arguments[HOURS], NULL), seed());
}
END_TEST

START_TEST(a_chain_keeps_up_with_jack) {
  chain_run(strtod(arguments[MINUTES], NULL), seed());
}
END_TEST

static TCase* add_long_case(Suite* suite, const char* name) {
  TCase* tests = add_case(suite, name);
  tcase_set_timeout(tests, 0);
  tcase_add_unchecked_fixture(tests, programme_prepare, NULL);
  return tests;
}

int main(int count, char** words) {
  arguments = words;
  HostError error = {"run it with ./waf soak"};
  const char* bundle = getenv("TWIDDLE_BUNDLE");
  world = bundle && count >= FIRST_WORD ? host_world_new(bundle, &error) : NULL;
  if (!world) {
    fprintf(stderr, "soak: %s\n", error.message);
    return EXIT_FAILURE;
  }
  setvbuf(stdout, NULL, _IOLBF, 0);

  Suite* suite = suite_create("soak");
  TCase* days = NULL;
  for (int i = 0; i < (int)host_plugin_count(world); ++i) {
    const char* name = subject_name(host_plugin_uri(world, (size_t)i));
    if (is_chosen(text_format("%s%s", name, strstr(name, "-stereo") ? "" : "-mono").text)) {
      days = days ? days : add_long_case(suite, "days");
      tcase_add_loop_test(days, a_plugin_lasts_a_day, i, i + 1);
    }
  }
  if (days) {
    tcase_add_unchecked_fixture(days, trial_prepare, NULL);
    tcase_add_unchecked_fixture(days, day_print_heading, NULL);
  }
  if (is_chosen("jack")) {
    tcase_add_test(add_long_case(suite, "jack"), a_chain_keeps_up_with_jack);
  } else if (!days) {
    fputs("soak: --only names neither a plugin nor jack\n", stderr);
    return EXIT_FAILURE;
  }
  return run_suite(suite);
}
