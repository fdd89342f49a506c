// URIs, ports, choices and factory presets. The bundle is described in lines of text, one fact each, and
// every line that a release recorded must still be among them.

#include "tests/host/support/fixture.h"
#include "tests/host/test_released/released.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PREFIX "urn:twiddle:"
#define LATENCY_UP_TO " latency up to "

static void describe_port(FILE* facts, const char* name, const HostPort* port) {
  static const char* const kinds[] = {"audio", "control", "atom", "other"};
  fprintf(facts, "%s port %u %s %s %s%s", name, port->index, port->symbol, kinds[port->kind],
          port->is_input ? "input" : "output", port->is_sidechain ? " sidechain" : "");
  if (port->is_latency) {
    fprintf(facts, "\n%s" LATENCY_UP_TO "%.0f", name, (double)port->maximum);
  } else if (port->kind == HOST_PORT_CONTROL) {
    fprintf(facts, " %g %g%s%s", (double)port->minimum, (double)port->maximum, *port->unit ? " " : "",
            port->unit);
  }
  fputc('\n', facts);
}

static void describe_plugin(FILE* facts, const HostPlugin* plugin) {
  ck_assert_int_eq(strncmp(plugin->uri, PREFIX, strlen(PREFIX)), 0);
  const char* name = plugin->uri + strlen(PREFIX);
  for (const HostPort* port = plugin->ports; port < plugin->ports + plugin->port_count; ++port) {
    describe_port(facts, name, port);
    // The command takes a choice by its label. The mono plugin has the same ones.
    for (size_t i = 0; port->is_input && plugin->outputs > 1 && i < port->scale_point_count; ++i) {
      fprintf(facts, "%s choice %s %g %s\n", name, port->symbol, (double)port->scale_points[i].value,
              port->scale_points[i].label);
    }
  }
  if (plugin->path_parameter) {
    fprintf(facts, "%s file %s\n", name, plugin->path_parameter);
  }
  HostPresets presets = host_presets(plugin);
  for (size_t i = 0; i < presets.count; ++i) {
    fprintf(facts, "%s preset %s %s\n", name, presets.items[i].uri, presets.items[i].label);
  }
  host_presets_free(&presets);
}

/// Returns the text, in which every line has a newline before and after it, for free(). It stays in the
/// build's folder too, to make the next record from.
static char* describe_bundle(void) {
  const Text path = text_format("%s/plugins.txt", test_setting("TWIDDLE_BUILD"));
  FILE* facts = fopen(path.text, "w");
  ck_assert_ptr_nonnull(facts);
  fputc('\n', facts);
  for (size_t i = 0; i < host_plugin_count(fixture_world()); ++i) {
    describe_plugin(facts, host_plugin_at(fixture_world(), i, NULL));
  }
  ck_assert_int_eq(fclose(facts), 0);
  return file_read(path.text, NULL);
}

/// Hosts make room by the latency's maximum, so it alone must grow, with a mode that needs more.
static bool still_holds(const char* fact, const char* facts) {
  const char* latency = strstr(fact, LATENCY_UP_TO);
  if (!latency) {
    return strstr(facts, text_format("\n%s\n", fact).text) != NULL;
  }
  const int head = (int)(latency - fact) + (int)strlen(LATENCY_UP_TO);
  const char* now = strstr(facts, text_format("\n%.*s", head, fact).text);
  return now && strtod(now + 1 + head, NULL) >= strtod(fact + head, NULL);
}

START_TEST(plugins_keep_their_ports_ranges_choices_and_presets) {
  char* facts = describe_bundle();
  char* recorded = file_read(released_file(_i, "plugins.txt").text, NULL);
  size_t count = 0;
  char* rest = NULL;
  for (char* fact = strtok_r(recorded, "\n", &rest); fact; fact = strtok_r(NULL, "\n", &rest), ++count) {
    ck_assert_msg(still_holds(fact, facts), "release %d had \"%s\"", _i, fact);
  }
  ck_assert_uint_gt(count, 0);
  free(recorded);
  free(facts);
}
END_TEST

void add_plugin_tests(Suite* suite) {
  tcase_add_loop_test(add_case(suite, "plugins"), plugins_keep_their_ports_ranges_choices_and_presets, 1,
                      RELEASES + 1);
}
