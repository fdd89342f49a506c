#include "tests/host/test_hosts/hosts.h"
#include "tests/support/runner.h"

#include <string.h>

const HostPlugin* plugin_at(size_t index) {
  HostError error;
  const HostPlugin* plugin = host_plugin_at(fixture_world(), index, &error);
  ck_assert_msg(plugin, "%s", error.message);
  return plugin;
}

const char* plugin_name(const HostPlugin* plugin) {
  return strrchr(plugin->uri, ':') + 1;
}

HostInstance* audible_instance(const HostPlugin* plugin) {
  HostInstance* instance = fixture_instance(plugin_name(plugin), RATE);
  host_set(instance, AUDIBLE_SYMBOL, AUDIBLE_VALUE);
  return instance;
}

static TCase* add_host(Suite* suite, const char* name) {
  TCase* tests = add_case(suite, name);
  tcase_set_tags(tests, "hosts");
  return tests;
}

int main(void) {
  Suite* suite = suite_create("hosts");
  add_lv2apply_tests(add_host(suite, "lv2apply"));
  add_ffmpeg_tests(add_host(suite, "ffmpeg"));
  add_jack_tests(add_host(suite, "jack"));
  add_ardour_tests(add_host(suite, "ardour"));
  add_pipewire_tests(add_host(suite, "pipewire"));
  add_demo_tests(add_host(suite, "demo"));
  return run_suite(suite);
}
