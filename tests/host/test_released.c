// Released plugins keep their ports. When a release adds some, add them to the list.

#include "tests/host/support/fixture.h"
#include "tests/host/support/scratch.h"
#include "tests/support/runner.h"

#include <stdlib.h>
#include <string.h>

/// Each line is a plugin's name, a port's index and its symbol, and then a control's range.
static void assert_port_stands(char* line) {
  char* rest = NULL;
  const HostPlugin* plugin = fixture_plugin(strtok_r(line, " ", &rest));
  const size_t index = strtoul(rest, &rest, 10);
  ck_assert_uint_lt(index, plugin->port_count);
  const HostPort* port = &plugin->ports[index];
  ck_assert_str_eq(port->symbol, strtok_r(rest, " ", &rest));
  if (port->kind == HOST_PORT_CONTROL) {
    const float minimum = strtof(rest, &rest);
    const float maximum = strtof(rest, &rest);
    // Hosts make room by the latency's maximum, so it must grow with a mode that needs more.
    const bool has_maximum = port->maximum == maximum || (port->is_latency && port->maximum > maximum);
    ck_assert_msg(port->minimum == minimum && has_maximum, "%s of %s has a new range", port->symbol,
                  plugin->uri);
  }
}

START_TEST(released_ports_keep_their_index_symbol_and_range) {
  char* list =
      file_read(text_format("%s/tests/data/released-1/ports.txt", test_setting("TWIDDLE_SOURCE")).text, NULL);
  size_t count = 0;
  char* rest = NULL;
  for (char* line = strtok_r(list, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest), ++count) {
    assert_port_stands(line);
  }
  ck_assert_uint_gt(count, 0);
  free(list);
}
END_TEST

int main(void) {
  Suite* suite = suite_create("released");
  tcase_add_test(add_case(suite, "ports"), released_ports_keep_their_index_symbol_and_range);
  return run_suite(suite);
}
