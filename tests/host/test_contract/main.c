#include "tests/host/test_contract/contract.h"
#include "tests/host/test_contract/modes.h"
#include "tests/support/runner.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

static HostWorld* world;

bool contract_is_thinned(void) {
  return getenv("TWIDDLE_THINNED") != NULL;
}

HostWorld* contract_world(void) {
  return world;
}

const HostPlugin* contract_plugin(int index) {
  return host_plugin_at(world, (size_t)index, NULL);
}

TCase* contract_case(Suite* suite, const char* name, const char* tags) {
  TCase* tcase = add_case(suite, name);
  tcase_set_tags(tcase, tags);
  return tcase;
}

void contract_add_where(TCase* tcase, const TTest* test, unsigned kinds) {
  bool is_added = false;
  for (int i = 0; i < (int)host_plugin_count(world); ++i) {
    const HostPlugin* plugin = contract_plugin(i);
    if ((!contract_is_thinned() || plugin->outputs > 1) && has_modes(plugin, kinds)) {
      tcase_add_loop_test(tcase, test, i, i + 1);
      is_added = true;
    }
  }
  if (!is_added) {
    fprintf(stderr, "No plugin has a mode for %s\n", test->name);
    exit(EXIT_FAILURE);
  }
}

void contract_add(TCase* tcase, const TTest* test) {
  contract_add_where(tcase, test, MODE_DEFAULT);
}

void contract_add_for_all(TCase* tcase, const TTest* test) {
  tcase_add_loop_test(tcase, test, 0, (int)host_plugin_count(world));
}

// Once, before Check forks. Holding the binary spares lilv loading it anew for each instance.
static bool load_world(HostError* error) {
  const char* bundle = getenv("TWIDDLE_BUNDLE");
  if (!bundle) {
    return HOST_FAIL(error, "TWIDDLE_BUNDLE is not set: run the tests with ./waf test");
  }
  if (!dlopen(text_format("%s/twiddle.so", bundle).text, RTLD_NOW)) {
    return HOST_FAIL(error, "%s", dlerror());
  }
  world = host_world_new(bundle, error);
  for (size_t i = 0; world && i < host_plugin_count(world); ++i) {
    if (!host_plugin_at(world, i, error)) {
      return false;
    }
  }
  return world && (host_plugin_count(world) || HOST_FAIL(error, "%s holds no plugin", bundle));
}

int main(void) {
  HostError error;
  if (!load_world(&error)) {
    fprintf(stderr, "%s\n", error.message);
    return EXIT_FAILURE;
  }
  Suite* suite = suite_create("contract");
  add_timing_tests(suite);
  add_realtime_tests(suite);
  add_fade_tests(suite);
  add_bad_input_tests(suite);
  add_state_tests(suite);
  add_change_tests(suite);
  add_thread_tests(suite);
  add_metadata_tests(suite);
  add_habit_tests(suite);
  add_display_tests(suite);
  const int status = run_suite(suite);
  host_world_free(world);
  return status;
}
