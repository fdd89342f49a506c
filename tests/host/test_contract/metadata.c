// What the descriptions promise, and what the binary exports and links.

#include "plugin/protocol.h"
#include "plugin/shell/inline_display_extension.h"
#include "tests/host/support/process.h"
#include "tests/host/test_contract/contract.h"
#include "tests/host/test_contract/modes.h"
#include "tools/host/state.h"

#include <lv2/atom/atom.h>
#include <lv2/patch/patch.h>
#include <lv2/port-groups/port-groups.h>
#include <lv2/state/state.h>
#include <lv2/ui/ui.h>
#include <lv2/worker/worker.h>

#include <dlfcn.h>
#include <glob.h>
#include <math.h>
#include <string.h>

#define STEREO_SUFFIX "-stereo"

static LilvNode* uri(const char* text) {
  return lilv_new_uri(host_lilv_world(contract_world()), text);
}

/// Frees the nodes. A NULL `value` stands for any.
static bool holds(LilvNodes* nodes, const char* value) {
  bool found = false;
  LILV_FOREACH(nodes, i, nodes) {
    found |= !value || !strcmp(lilv_node_as_string(lilv_nodes_get(nodes, i)), value);
  }
  lilv_nodes_free(nodes);
  return found;
}

/// Asks about a port, or about the plugin if `port` is NULL.
static bool says(const HostPlugin* plugin, const HostPort* port, const char* property, const char* value) {
  LilvNode* predicate = uri(property);
  LilvNodes* values =
      port ? lilv_port_get_value(plugin->lilv, lilv_plugin_get_port_by_index(plugin->lilv, port->index),
                                 predicate)
           : lilv_plugin_get_value(plugin->lilv, predicate);
  lilv_node_free(predicate);
  return holds(values, value);
}

static const HostPort* require_port(const HostPlugin* plugin, const char* symbol, HostPortKind kind,
                                    bool is_input) {
  const HostPort* port = host_find_port(plugin, symbol);
  EXPECT(plugin->uri, port && port->kind == kind && port->is_input == is_input, "has no fitting port %s",
         symbol);
  return port;
}

static void expect_audio_ports(const HostPlugin* plugin, const char* stem, bool is_input) {
  for (size_t c = 0; c < plugin->outputs; ++c) {
    const Text symbol = text_format("%s%s", stem, plugin->outputs == 1 ? "" : c ? "_r" : "_l");
    const HostPort* port = require_port(plugin, symbol.text, HOST_PORT_AUDIO, is_input);
    EXPECT(plugin->uri, says(plugin, port, LV2_PORT_GROUPS__group, NULL), "%s is in no group", symbol.text);
    EXPECT(plugin->uri,
           says(plugin, port, LV2_CORE__portProperty, LV2_CORE_PREFIX "isSideChain") == !strcmp(stem, "side"),
           "%s is marked wrongly", symbol.text);
  }
}

static size_t count_presets(const HostPlugin* plugin) {
  HostPresets presets = host_presets(plugin);
  const size_t count = presets.count;
  host_presets_free(&presets);
  return count;
}

START_TEST(names_follow_the_scheme) {
  const HostPlugin* plugin = contract_plugin(_i);
  const char* suffix = strstr(plugin->uri, STEREO_SUFFIX);
  EXPECT(plugin->uri, !strncmp(plugin->uri, "urn:twiddle:", strlen("urn:twiddle:")), "is not ours");
  EXPECT(plugin->uri, plugin->outputs == (suffix ? 2U : 1U) && plugin->inputs == plugin->outputs,
         "has the wrong number of channels");
  const Text twin_uri = suffix ? text_format("%.*s", (int)(suffix - plugin->uri), plugin->uri)
                               : text_format("%s" STEREO_SUFFIX, plugin->uri);
  const HostPlugin* twin = host_find_plugin(contract_world(), twin_uri.text, NULL);
  EXPECT(plugin->uri, twin && count_presets(twin) == count_presets(plugin),
         "has no twin with the same presets");
  EXPECT(plugin->uri, strstr(plugin->name, "Twiddle") > plugin->name,
         "a mixer strip would not show the effect");
  expect_audio_ports(plugin, "in", true);
  expect_audio_ports(plugin, "out", false);
  if (plugin->sidechains) {
    expect_audio_ports(plugin, "side", true);
  }

  const HostPort* enabled = require_port(plugin, "enabled", HOST_PORT_CONTROL, true);
  EXPECT(plugin->uri,
         says(plugin, enabled, LV2_CORE__designation, LV2_CORE__enabled) && enabled->default_value == 1.0f,
         "enabled is not designated, or off");
  if (!says(plugin, NULL, LILV_NS_RDF "type", LV2_CORE__AnalyserPlugin)) {
    const HostPort* mix = require_port(plugin, "mix", HOST_PORT_CONTROL, true);
    EXPECT(plugin->uri, mix->minimum == 0.0f && mix->maximum == 100.0f && mix->default_value == 100.0f,
           "mix is not 0 to 100 %%, at 100");
  }
}
END_TEST

START_TEST(controls_suit_a_generic_panel) {
  const HostPlugin* plugin = contract_plugin(_i);
  FOR_EACH_PORT(port, plugin) {
    const Text subject = text_format("%s of %s", port->symbol, plugin->uri);
    if (port->kind == HOST_PORT_CONTROL) {
      EXPECT(subject.text, *port->name && *port->comment, "lacks a name or a comment");
      EXPECT(subject.text, isfinite(port->minimum) && isfinite(port->maximum), "has no range");
      EXPECT(subject.text, !port->is_logarithmic || port->minimum > 0.0f, "is logarithmic through 0");
    }
    if (is_input_control(port)) {
      EXPECT(subject.text, port->default_value >= port->minimum && port->default_value <= port->maximum,
             "its default is out of range");
      EXPECT(subject.text, !port->is_enumeration || host_port_label(port, port->default_value),
             "its default has no label");
      EXPECT(subject.text, strcmp(port->unit, "Hz") != 0 || port->is_logarithmic || port->is_enumeration,
             "is a frequency, and not logarithmic");
    }
  }
}
END_TEST

START_TEST(descriptions_say_what_hosts_look_for) {
  const HostPlugin* plugin = contract_plugin(_i);
  EXPECT(plugin->uri, !holds(lilv_plugin_get_required_features(plugin->lilv), NULL), "requires a feature");
  EXPECT(plugin->uri, !says(plugin, NULL, LV2_CORE__optionalFeature, LV2_CORE__inPlaceBroken),
         "is broken in place");
  EXPECT(plugin->uri, says(plugin, NULL, LV2_CORE__optionalFeature, LV2_CORE__hardRTCapable),
         "is not real-time");
  EXPECT(plugin->uri, says(plugin, NULL, LV2_CORE__extensionData, INLINE_DISPLAY_INTERFACE),
         "Ardour would not see its inline display");

  const HostPort* latency = require_port(plugin, "latency", HOST_PORT_CONTROL, false);
  EXPECT(plugin->uri, says(plugin, latency, LV2_CORE__designation, LV2_CORE__latency),
         "latency is not designated");
  EXPECT(plugin->uri, says(plugin, latency, LV2_CORE__portProperty, LV2_CORE__reportsLatency),
         "jalv would not see its latency");

  bool has_atom_input = false;
  FOR_EACH_PORT(port, plugin) {
    has_atom_input |= port->kind == HOST_PORT_ATOM && port->is_input;
    EXPECT(plugin->uri, port->kind == HOST_PORT_AUDIO || port->kind == HOST_PORT_CONTROL || port->is_optional,
           "lv2apply would refuse %s", port->symbol);
  }
  if (says(plugin, NULL, LV2_CORE__extensionData, LV2_STATE__interface)) {
    const HostPort* notify = require_port(plugin, "notify", HOST_PORT_ATOM, false);
    EXPECT(plugin->uri, says(plugin, notify, LV2_ATOM__supports, LV2_PATCH__Message),
           "Ardour would not hear of a change of state");
  }
  if (says(plugin, NULL, LV2_PATCH__writable, NULL)) {
    EXPECT(plugin->uri, plugin->path_parameter, "Ardour would find no range for its parameter");
    EXPECT(plugin->uri, has_atom_input && says(plugin, NULL, LV2_CORE__extensionData, LV2_WORKER__interface),
           "Carla would not run its worker");
  }
}
END_TEST

static LilvNodes* values_of(const LilvNode* subject, const char* property) {
  LilvNode* predicate = uri(property);
  LilvNodes* values = lilv_world_find_nodes(host_lilv_world(contract_world()), subject, predicate, NULL);
  lilv_node_free(predicate);
  return values;
}

static bool window_is_told_of(const HostPlugin* plugin, const HostPort* port) {
  LilvNode* window = uri(WINDOW_URI);
  LilvNodes* notifications = values_of(window, LV2_UI__portNotification);
  bool found = false;
  LILV_FOREACH(nodes, i, notifications) {
    const LilvNode* notification = lilv_nodes_get(notifications, i);
    found |= holds(values_of(notification, LV2_UI__plugin), plugin->uri) &&
             holds(values_of(notification, LV2_CORE__symbol), port->symbol);
  }
  lilv_nodes_free(notifications);
  lilv_node_free(window);
  return found;
}

START_TEST(a_window_asks_for_news_of_every_output) {
  const HostPlugin* plugin = contract_plugin(_i);
  const bool has_window = says(plugin, NULL, LV2_UI__ui, WINDOW_URI);
  FOR_EACH_PORT(port, plugin) {
    if (!port->is_input && port->kind != HOST_PORT_AUDIO) {
      EXPECT(plugin->uri, window_is_told_of(plugin, port) == has_window, "%s has no ui:portNotification",
             port->symbol);
    }
  }
}
END_TEST

START_TEST(descriptions_pass_lv2_validate) {
  glob_t files = {.gl_offs = 1};
  ck_assert_int_eq(
      glob(text_format("%s/*.ttl", test_setting("TWIDDLE_BUNDLE")).text, GLOB_DOOFFS, NULL, &files), 0);
  files.gl_pathv[0] = "lv2_validate";
  Process* validator = process_run((const char* const*)files.gl_pathv, NULL);
  ck_assert_msg(strstr(process_output(validator, NULL), "Found 0 errors"), "%s", process_summary(validator));
  process_free(validator);
  globfree(&files);
}
END_TEST

START_TEST(the_binary_exports_one_symbol_and_links_no_gui) {
  const Text binary = text_format("%s/twiddle.so", test_setting("TWIDDLE_BUNDLE"));
  Process* symbols =
      process_run(STRINGS("nm", "--dynamic", "--defined-only", "--just-symbols", binary.text), NULL);
  ck_assert_str_eq(process_output(symbols, NULL), "lv2_descriptor\n");
  process_free(symbols);

  Process* libraries = process_run(STRINGS("ldd", binary.text), NULL);
  const char* linked = process_output(libraries, NULL);
  ck_assert_ptr_nonnull(strstr(linked, "libc.so"));
  for (const char* const* name = STRINGS("libX", "libxcb", "libcairo", "libgtk", "libQt", "libGL", "libfftw");
       *name; ++name) {
    ck_assert_msg(!strstr(linked, *name), "the binary links %s", *name);
  }
  process_free(libraries);

  void* library = dlopen(binary.text, RTLD_NOW);
  ck_assert_msg(library, "%s", dlerror());
  const LV2_Descriptor_Function descriptor =
      __extension__(LV2_Descriptor_Function) dlsym(library, "lv2_descriptor");
  uint32_t count = 0;
  for (; descriptor(count); ++count) {
    ck_assert_ptr_nonnull(host_find_plugin(contract_world(), descriptor(count)->URI, NULL));
  }
  ck_assert_uint_eq(count, host_plugin_count(contract_world()));
  dlclose(library);
}
END_TEST

void add_metadata_tests(Suite* suite) {
  TCase* metadata = contract_case(suite, "metadata", NULL);
  contract_add(metadata, names_follow_the_scheme);
  contract_add(metadata, controls_suit_a_generic_panel);
  contract_add(metadata, descriptions_say_what_hosts_look_for);
  contract_add(metadata, a_window_asks_for_news_of_every_output);
  TCase* tools = contract_case(suite, "tools", "hosts");
  tcase_add_test(tools, descriptions_pass_lv2_validate);
  tcase_add_test(tools, the_binary_exports_one_symbol_and_links_no_gui);
}
