#include "plugin/catalog.h"

#include "generated/plugins.h"

#include <math.h>
#include <string.h>

const PluginInfo* catalog_find(const char* uri) {
  for (size_t i = 0; uri && i < sizeof(catalog) / sizeof(*catalog); ++i) {
    if (!strcmp(catalog[i].uri, uri)) {
      return &catalog[i];
    }
  }
  return NULL;
}

size_t catalog_control(const PluginInfo* plugin, const char* symbol) {
  for (const PortInfo* port = plugin->ports; port < plugin->ports + plugin->port_count; ++port) {
    if (port->role == PORT_CONTROL && !strcmp(plugin->controls[port->index].symbol, symbol)) {
      return port->index;
    }
  }
  return NO_CONTROL;
}

float control_clamp(const ControlInfo* control, float value) {
  if (isnan(value)) {
    return control->initial;
  }
  value = control_limit(control, value);
  if (control->flags & CONTROL_IS_TOGGLE) {
    return value > 0.0f ? 1.0f : 0.0f;
  }
  if (control->flags & CONTROL_IS_ENUMERATION) {
    float nearest = control->points[0].value;
    for (size_t i = 1; i < control->point_count; ++i) {
      const float point = control->points[i].value;
      nearest = fabsf(point - value) < fabsf(nearest - value) ? point : nearest;
    }
    return nearest;
  }
  return control->flags & CONTROL_IS_INTEGER ? roundf(value) : value;
}
