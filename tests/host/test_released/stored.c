// Every stored example under tests/data/ opens whole: each control arrives, nothing is passed over, and
// saving gives the same profile, sound or path again. The plugins' own tests judge how the examples sound.

#include "plugin/adapter.h"
#include "tests/host/support/fixture.h"
#include "tests/host/test_released/released.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

static glob_t examples;

static void expect_control(const char* symbol, void* instance, const void* value, uint32_t size,
                           uint32_t type) {
  const float stored = host_state_number(fixture_world(), value, size, type);
  const HostPort* port = host_find_port(host_instance_plugin(instance), symbol);
  ck_assert_msg(port && stored >= port->minimum && stored <= port->maximum &&
                    host_get(instance, symbol) == stored,
                "%s=%g did not arrive", symbol, (double)stored);
}

/// The Turtle of all that is not a control, for free().
static char* properties_of(const LilvState* state) {
  HostWorld* world = fixture_world();
  char* text = lilv_state_to_string(host_lilv_world(world), host_urid_map(world), host_urid_unmap(world),
                                    state, "urn:twiddle:example", NULL);
  ck_assert_ptr_nonnull(text);
  const char* start = strstr(text, "state:state");
  char* properties = strdup(start ? start : "");
  lilv_free(text);
  return properties;
}

START_TEST(a_stored_example_opens_whole) {
  const char* path = examples.gl_pathv[_i];
  HostError error;
  LilvState* stored = host_preset_load(fixture_world(), path, &error);
  ck_assert_msg(stored, "%s", error.message);
  // A preset serves both plugins of its effect, and the stereo one has every control.
  const char* name = strrchr(lilv_node_as_uri(lilv_state_get_plugin_uri(stored)), ':') + 1;
  HostInstance* instance =
      fixture_instance(text_format("%.*s-stereo", (int)strcspn(name, "-"), name).text, 44100.0);
  ck_assert_msg(host_state_restore(instance, stored, HOST_RESTORE_AT_ONCE, &error), "%s: %s", path,
                error.message);
  host_run_empty(instance);
  lilv_state_emit_port_values(stored, expect_control, instance);
  ck_assert_msg(!host_ignored_properties(instance), "%s holds something that is not read", path);
  if (host_instance_plugin(instance)->path_parameter && lilv_state_get_num_properties(stored)) {
    ck_assert_msg(host_get(instance, "status") >= FILE_STATUS_READY, "%s", host_log(instance));
  }

  LilvState* saved = host_state_save(instance, &error);
  ck_assert_msg(saved, "%s", error.message);
  char* before = properties_of(stored);
  char* after = properties_of(saved);
  ck_assert_int_eq(*before != '\0', lilv_state_get_num_properties(stored) > 0);
  ck_assert_msg(!*before || !strcmp(before, after), "%s is saved as something else: %.300s", path, after);
  free(after);
  free(before);
  host_state_free(fixture_world(), saved);
  host_state_free(fixture_world(), stored);
  host_instance_free(instance);
}
END_TEST

START_TEST(the_examples_are_found) {
  ck_assert_uint_ge(examples.gl_pathc, host_plugin_count(fixture_world()) / 2);
}
END_TEST

void add_stored_tests(Suite* suite) {
  const char* source = getenv("TWIDDLE_SOURCE");
  glob(text_format("%s/tests/data/{*,*/presets/*}/state.ttl", source ? source : ".").text, GLOB_BRACE, NULL,
       &examples);
  TCase* tests = add_case(suite, "stored");
  tcase_add_test(tests, the_examples_are_found);
  tcase_add_loop_test(tests, a_stored_example_opens_whole, 0, (int)examples.gl_pathc);
}
