// The plugins that a host knows, and what their descriptions say. Any thread may call these functions.

#ifndef TWIDDLE_HOST_WORLD_H
#define TWIDDLE_HOST_WORLD_H

#include "tools/host/error.h"

#include <lilv/lilv.h>
#include <lv2/urid/urid.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct HostWorld HostWorld;

typedef enum { HOST_PORT_AUDIO, HOST_PORT_CONTROL, HOST_PORT_ATOM, HOST_PORT_OTHER } HostPortKind;

typedef struct {
  float value;
  const char* label;
} HostScalePoint;

/// Strings are empty, never NULL, where the description is silent. They live as long as the world.
typedef struct {
  uint32_t index;
  HostPortKind kind;
  const char* symbol;
  const char* name;
  const char* comment;
  const char* unit; ///< Its symbol, such as "dB"
  float minimum;    ///< -INFINITY if there is none
  float maximum;    ///< INFINITY if there is none
  float default_value;
  HostScalePoint* scale_points; ///< In rising order
  size_t scale_point_count;
  size_t minimum_size; ///< Bytes that an atom port asks for
  bool is_input;
  bool is_toggled;
  bool is_integer;
  bool is_enumeration;
  bool is_logarithmic;
  bool is_sidechain;
  bool is_optional;
  bool is_latency;
} HostPort;

typedef struct {
  HostWorld* world;
  const LilvPlugin* lilv;
  const char* uri;
  const char* name;
  const char* comment;
  const char* path_parameter; ///< The URI of the first patch:writable whose range is a path, or NULL
  HostPort* ports;            ///< By index
  size_t port_count;
  size_t inputs; ///< Audio inputs that are no sidechain
  size_t sidechains;
  size_t outputs;
  bool has_state;
} HostPlugin;

/// Loads the bundle in this folder alone, or all that is installed if `bundle` is NULL.
HostWorld* host_world_new(const char* bundle, HostError* error);

/// Adds a bundle of presets. Plugins in it are not listed.
bool host_world_add(HostWorld* world, const char* bundle, HostError* error);

/// Free its instances and states first. Takes NULL too.
void host_world_free(HostWorld* world);

/// Plugins come in the order of their URIs, and live as long as the world.
size_t host_plugin_count(const HostWorld* world);
const char* host_plugin_uri(const HostWorld* world, size_t index);
const HostPlugin* host_plugin_at(HostWorld* world, size_t index, HostError* error);
const HostPlugin* host_find_plugin(HostWorld* world, const char* uri, HostError* error);

/// Returns NULL if there is no such port.
const HostPort* host_find_port(const HostPlugin* plugin, const char* symbol);

/// The label of the scale point at `value`, or NULL.
const char* host_port_label(const HostPort* port, float value);

LV2_URID host_map(HostWorld* world, const char* uri);
const char* host_unmap(HostWorld* world, LV2_URID urid);
LV2_URID_Map* host_urid_map(HostWorld* world);
LV2_URID_Unmap* host_urid_unmap(HostWorld* world);

/// For questions that this interface does not answer. Lilv itself serves one thread at a time.
LilvWorld* host_lilv_world(HostWorld* world);

#endif
