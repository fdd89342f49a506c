#include "tests/host/test_eq_plugin/common.h"

#include <string.h>

const char* load_path(HostInstance* instance, const char* path) {
  host_deactivate(instance);
  host_clear_log(instance);
  ck_assert(host_restore_path(instance, FILTERS_KEY, path, HOST_RESTORE_AT_ONCE, NULL));
  host_activate(instance);
  host_run_empty(instance);
  return host_port_label(host_find_port(host_instance_plugin(instance), "status"),
                         host_get(instance, "status"));
}

void load_text(HostInstance* instance, const char* text) {
  ck_assert_msg(!strcmp(load_path(instance, write_in(scratch_folder().text, "eq.txt", text).text), "Ready"),
                "%s", host_log(instance));
}

int main(void) {
  Suite* const suite = suite_create("eq plugin");
  add_port_tests(suite);
  add_response_tests(suite);
  add_syntax_tests(suite);
  return run_suite(suite);
}
