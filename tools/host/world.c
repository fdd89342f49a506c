#include "tools/host/private.h"
#include "tools/host/turtle.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool load_bundle(HostWorld* world, const char* bundle, HostError* error) {
  char folder[PATH_MAX];
  char path[PATH_MAX + sizeof "/manifest.ttl"];
  snprintf(path, sizeof path, "%s/manifest.ttl", bundle);
  if (access(path, R_OK) != 0 || !realpath(bundle, folder)) {
    return HOST_FAIL(error, "%s is not an LV2 bundle: manifest.ttl: %s", bundle, strerror(errno));
  }
  if (!host_turtle_is_safe(path, error)) {
    return false;
  }
  snprintf(path, sizeof path, "%s/", folder);
  LilvNode* uri = lilv_new_file_uri(world->lilv, NULL, path);
  lilv_world_load_bundle(world->lilv, uri);
  lilv_node_free(uri);
  return true;
}

static bool load(HostWorld* world, const char* bundle, HostError* error) {
  world->lilv = lilv_world_new();
  if (!world->lilv) {
    return HOST_FAIL(error, HOST_OUT_OF_MEMORY);
  }
  if (!bundle) {
    lilv_world_load_all(world->lilv);
  } else if (!load_bundle(world, bundle, error)) {
    return false;
  }
  const LilvPlugins* plugins = lilv_world_get_all_plugins(world->lilv);
  world->plugins = host_arena_allocate(&world->arena, lilv_plugins_size(plugins) * sizeof *world->plugins);
  if (!world->plugins) {
    return HOST_FAIL(error, HOST_OUT_OF_MEMORY);
  }
  LILV_FOREACH(plugins, i, plugins) {
    const LilvPlugin* lilv = lilv_plugins_get(plugins, i);
    world->plugins[world->plugin_count++] =
        (HostPlugin){.world = world, .lilv = lilv, .uri = lilv_node_as_uri(lilv_plugin_get_uri(lilv))};
  }
  return true;
}

HostWorld* host_world_new(const char* bundle, HostError* error) {
  HostWorld* world = calloc(1, sizeof *world);
  if (!world) {
    host_error_set(error, HOST_OUT_OF_MEMORY);
    return NULL;
  }
  pthread_mutex_init(&world->lock, NULL);
  host_urids_init(&world->urids);
  if (!load(world, bundle, error)) {
    host_world_free(world);
    return NULL;
  }
  return world;
}

bool host_world_add(HostWorld* world, const char* bundle, HostError* error) {
  pthread_mutex_lock(&world->lock);
  const bool is_loaded = load_bundle(world, bundle, error);
  pthread_mutex_unlock(&world->lock);
  return is_loaded;
}

void host_world_free(HostWorld* world) {
  if (!world) {
    return;
  }
  host_arena_free(&world->arena);
  lilv_world_free(world->lilv);
  host_urids_destroy(&world->urids);
  pthread_mutex_destroy(&world->lock);
  free(world);
}

size_t host_plugin_count(const HostWorld* world) {
  return world->plugin_count;
}

const char* host_plugin_uri(const HostWorld* world, size_t index) {
  return world->plugins[index].uri;
}

const HostPlugin* host_plugin_at(HostWorld* world, size_t index, HostError* error) {
  HostPlugin* plugin = &world->plugins[index];
  pthread_mutex_lock(&world->lock);
  const bool described = plugin->ports || host_describe_plugin(plugin, error);
  pthread_mutex_unlock(&world->lock);
  return described ? plugin : NULL;
}

const HostPlugin* host_find_plugin(HostWorld* world, const char* uri, HostError* error) {
  for (size_t i = 0; i < world->plugin_count; ++i) {
    if (strcmp(world->plugins[i].uri, uri) == 0) {
      return host_plugin_at(world, i, error);
    }
  }
  host_error_set(error, "there is no plugin %s", uri);
  return NULL;
}

const HostPort* host_find_port(const HostPlugin* plugin, const char* symbol) {
  for (size_t i = 0; i < plugin->port_count; ++i) {
    if (strcmp(plugin->ports[i].symbol, symbol) == 0) {
      return &plugin->ports[i];
    }
  }
  return NULL;
}

const char* host_port_label(const HostPort* port, float value) {
  for (size_t i = 0; i < port->scale_point_count; ++i) {
    if (port->scale_points[i].value == value) {
      return port->scale_points[i].label;
    }
  }
  return NULL;
}

LV2_URID host_map(HostWorld* world, const char* uri) {
  return world->urids.map.map(world->urids.map.handle, uri);
}

const char* host_unmap(HostWorld* world, LV2_URID urid) {
  return world->urids.unmap.unmap(world->urids.unmap.handle, urid);
}

LV2_URID_Map* host_urid_map(HostWorld* world) {
  return &world->urids.map;
}

LV2_URID_Unmap* host_urid_unmap(HostWorld* world) {
  return &world->urids.unmap;
}

LilvWorld* host_lilv_world(HostWorld* world) {
  return world->lilv;
}
