// Copies a plugin's description out of lilv, so that it can be read without a lock.

#include "tools/host/private.h"

#include <lv2/patch/patch.h>
#include <lv2/port-props/port-props.h>
#include <lv2/resize-port/resize-port.h>
#include <lv2/state/state.h>
#include <lv2/units/units.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

/// The units extension is not loaded along with a single bundle. The others are named by their symbols.
static const struct {
  const char* uri;
  const char* symbol;
} unit_symbols[] = {
    {LV2_UNITS__db, "dB"},     {LV2_UNITS__hz, "Hz"},         {LV2_UNITS__khz, "kHz"},
    {LV2_UNITS__mhz, "MHz"},   {LV2_UNITS__pc, "%"},          {LV2_UNITS__coef, ""},
    {LV2_UNITS__cent, "cent"}, {LV2_UNITS__frame, "samples"}, {LV2_UNITS__semitone12TET, "semitones"},
};

typedef bool (*PortQuestion)(const LilvPlugin*, const LilvPort*, const LilvNode*);

static const char* copy_text(HostWorld* world, const LilvNode* node) {
  const char* text = node ? lilv_node_as_string(node) : "";
  const size_t size = strlen(text) + 1;
  char* copy = host_arena_allocate(&world->arena, size);
  return copy ? memcpy(copy, text, size) : "";
}

static const char* take_text(HostWorld* world, LilvNode* node) {
  const char* text = copy_text(world, node);
  lilv_node_free(node);
  return text;
}

static float take_number(LilvNode* node, float fallback) {
  const bool is_number = node && (lilv_node_is_float(node) || lilv_node_is_int(node));
  const float value = is_number ? lilv_node_as_float(node) : fallback;
  lilv_node_free(node);
  return value;
}

static LilvNode* value_of(HostWorld* world, const LilvNode* subject, const char* predicate) {
  LilvNode* node = lilv_new_uri(world->lilv, predicate);
  LilvNode* value = lilv_world_get(world->lilv, subject, node, NULL);
  lilv_node_free(node);
  return value;
}

static bool value_is(HostWorld* world, const LilvNode* subject, const char* predicate, const char* uri) {
  LilvNode* value = value_of(world, subject, predicate);
  const bool matches = value && strcmp(lilv_node_as_string(value), uri) == 0;
  lilv_node_free(value);
  return matches;
}

static bool ask(const HostPlugin* plugin, const LilvPort* port, PortQuestion question, const char* uri) {
  LilvNode* node = lilv_new_uri(plugin->world->lilv, uri);
  const bool answer = question(plugin->lilv, port, node);
  lilv_node_free(node);
  return answer;
}

static const char* unit_symbol(HostWorld* world, const LilvNode* unit) {
  const char* uri = lilv_node_as_string(unit);
  for (size_t i = 0; i < sizeof unit_symbols / sizeof *unit_symbols; ++i) {
    if (strcmp(uri, unit_symbols[i].uri) == 0) {
      return unit_symbols[i].symbol;
    }
  }
  if (strncmp(uri, LV2_UNITS_PREFIX, strlen(LV2_UNITS_PREFIX)) == 0) {
    const char* fragment = strchr(copy_text(world, unit), '#');
    return fragment ? fragment + 1 : "";
  }
  return take_text(world, value_of(world, unit, LV2_UNITS__symbol));
}

static int compare_points(const void* a, const void* b) {
  const float left = ((const HostScalePoint*)a)->value;
  const float right = ((const HostScalePoint*)b)->value;
  return (left > right) - (left < right);
}

static void describe_scale(const HostPlugin* plugin, const LilvPort* lilv, HostPort* port) {
  LilvScalePoints* points = lilv_port_get_scale_points(plugin->lilv, lilv);
  if (!points) {
    return;
  }
  const size_t size = lilv_scale_points_size(points) * sizeof(HostScalePoint);
  port->scale_points = host_arena_allocate(&plugin->world->arena, size);
  if (port->scale_points) {
    LILV_FOREACH(scale_points, i, points) {
      const LilvScalePoint* point = lilv_scale_points_get(points, i);
      port->scale_points[port->scale_point_count++] =
          (HostScalePoint){lilv_node_as_float(lilv_scale_point_get_value(point)),
                           copy_text(plugin->world, lilv_scale_point_get_label(point))};
    }
    qsort(port->scale_points, port->scale_point_count, sizeof(HostScalePoint), compare_points);
  }
  lilv_scale_points_free(points);
}

static HostPortKind port_kind(const HostPlugin* plugin, const LilvPort* port) {
  if (ask(plugin, port, lilv_port_is_a, LV2_CORE__ControlPort)) {
    return HOST_PORT_CONTROL;
  }
  if (ask(plugin, port, lilv_port_is_a, LV2_CORE__AudioPort)) {
    return HOST_PORT_AUDIO;
  }
  return ask(plugin, port, lilv_port_is_a, LV2_ATOM__AtomPort) ? HOST_PORT_ATOM : HOST_PORT_OTHER;
}

static HostPort describe_port(const HostPlugin* plugin, uint32_t index) {
  HostWorld* world = plugin->world;
  const LilvPort* lilv = lilv_plugin_get_port_by_index(plugin->lilv, index);
  const LilvNode* node = lilv_port_get_node(plugin->lilv, lilv);
  LilvNode* unit = value_of(world, node, LV2_UNITS__unit);
  HostPort port = {
      .index = index,
      .kind = port_kind(plugin, lilv),
      .symbol = copy_text(world, lilv_port_get_symbol(plugin->lilv, lilv)),
      .name = take_text(world, value_of(world, node, LV2_CORE__name)),
      .comment = take_text(world, value_of(world, node, LILV_NS_RDFS "comment")),
      .unit = unit ? unit_symbol(world, unit) : "",
      .minimum = take_number(value_of(world, node, LV2_CORE__minimum), -INFINITY),
      .maximum = take_number(value_of(world, node, LV2_CORE__maximum), INFINITY),
      .minimum_size = (size_t)take_number(value_of(world, node, LV2_RESIZE_PORT__minimumSize), 0),
      .is_input = ask(plugin, lilv, lilv_port_is_a, LV2_CORE__InputPort),
      .is_toggled = ask(plugin, lilv, lilv_port_has_property, LV2_CORE__toggled),
      .is_integer = ask(plugin, lilv, lilv_port_has_property, LV2_CORE__integer),
      .is_enumeration = ask(plugin, lilv, lilv_port_has_property, LV2_CORE__enumeration),
      .is_logarithmic = ask(plugin, lilv, lilv_port_has_property, LV2_PORT_PROPS__logarithmic),
      .is_sidechain = ask(plugin, lilv, lilv_port_has_property, LV2_CORE_PREFIX "isSideChain"),
      .is_optional = ask(plugin, lilv, lilv_port_has_property, LV2_CORE__connectionOptional),
      .is_latency = ask(plugin, lilv, lilv_port_has_property, LV2_CORE__reportsLatency) ||
                    value_is(world, node, LV2_CORE__designation, LV2_CORE__latency),
  };
  lilv_node_free(unit);
  const float nearest_to_zero = fminf(fmaxf(0, port.minimum), port.maximum);
  port.default_value = take_number(value_of(world, node, LV2_CORE__default), nearest_to_zero);
  describe_scale(plugin, lilv, &port);
  return port;
}

static const char* find_path_parameter(const HostPlugin* plugin) {
  HostWorld* world = plugin->world;
  LilvNode* writable = lilv_new_uri(world->lilv, LV2_PATCH__writable);
  LilvNodes* parameters = lilv_plugin_get_value(plugin->lilv, writable);
  const char* uri = NULL;
  LILV_FOREACH(nodes, i, parameters) {
    const LilvNode* parameter = lilv_nodes_get(parameters, i);
    if (!uri && value_is(world, parameter, LILV_NS_RDFS "range", LV2_ATOM__Path)) {
      uri = copy_text(world, parameter);
    }
  }
  lilv_nodes_free(parameters);
  lilv_node_free(writable);
  return uri;
}

bool host_describe_plugin(HostPlugin* plugin, HostError* error) {
  HostWorld* world = plugin->world;
  HostPlugin described = *plugin;
  described.port_count = lilv_plugin_get_num_ports(plugin->lilv);
  if (described.port_count == 0) {
    return HOST_FAIL(error, "the description of %s is missing or damaged", plugin->uri);
  }
  described.name = take_text(world, lilv_plugin_get_name(plugin->lilv));
  described.comment =
      take_text(world, value_of(world, lilv_plugin_get_uri(plugin->lilv), LILV_NS_RDFS "comment"));
  described.path_parameter = find_path_parameter(plugin);
  LilvNode* state = lilv_new_uri(world->lilv, LV2_STATE__interface);
  described.has_state = lilv_plugin_has_extension_data(plugin->lilv, state);
  lilv_node_free(state);

  described.ports = host_arena_allocate(&world->arena, described.port_count * sizeof(HostPort));
  for (uint32_t i = 0; described.ports && i < described.port_count; ++i) {
    const HostPort port = describe_port(plugin, i);
    described.ports[i] = port;
    if (port.kind == HOST_PORT_AUDIO) {
      described.inputs += port.is_input && !port.is_sidechain;
      described.sidechains += port.is_input && port.is_sidechain;
      described.outputs += !port.is_input;
    }
  }
  if (world->arena.has_failed) {
    return HOST_FAIL(error, HOST_OUT_OF_MEMORY);
  }
  *plugin = described;
  return true;
}
