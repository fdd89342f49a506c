// Finds and loads presets.

#include "tools/host/private.h"
#include "tools/host/state.h"
#include "tools/host/turtle.h"

#include <lv2/presets/presets.h>

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static LilvNodes* places_of(LilvWorld* lilv, const LilvNode* preset) {
  LilvNode* see_also = lilv_new_uri(lilv, LILV_NS_RDFS "seeAlso");
  LilvNodes* places = lilv_world_find_nodes(lilv, preset, see_also, NULL);
  lilv_node_free(see_also);
  return places;
}

/// For lilv_free(), or NULL if it is no file. Lilv would give any other address back as if it were a path.
static char* path_of(const LilvNode* place) {
  const bool is_file =
      lilv_node_is_uri(place) && strncmp(lilv_node_as_uri(place), "file:", strlen("file:")) == 0;
  return is_file ? lilv_node_get_path(place, NULL) : NULL;
}

/// Reads the files that describe a preset, if they all pass the check.
static bool load_description(LilvWorld* lilv, const LilvNode* preset, bool (*check)(const char*, HostError*),
                             HostError* error) {
  LilvNodes* places = places_of(lilv, preset);
  bool is_sound = true;
  LILV_FOREACH(nodes, i, places) {
    char* path = path_of(lilv_nodes_get(places, i));
    is_sound = is_sound && (!path || check(path, error));
    lilv_free(path);
  }
  lilv_nodes_free(places);
  if (is_sound) {
    lilv_world_load_resource(lilv, preset);
  }
  return is_sound;
}

static char* label_of(LilvWorld* lilv, const LilvNode* preset) {
  LilvNode* predicate = lilv_new_uri(lilv, LILV_NS_RDFS "label");
  LilvNode* label = lilv_world_get(lilv, preset, predicate, NULL);
  if (!label) {
    // One that has a mistake keeps its name, so that asking for it tells the mistake.
    load_description(lilv, preset, host_turtle_is_safe, NULL);
    label = lilv_world_get(lilv, preset, predicate, NULL);
  }
  char* text = strdup(lilv_node_as_string(label ? label : preset));
  lilv_node_free(label);
  lilv_node_free(predicate);
  return text;
}

static int compare_labels(const void* a, const void* b) {
  return strcasecmp(((const HostPreset*)a)->label, ((const HostPreset*)b)->label);
}

static HostPresets copy_presets(LilvWorld* lilv, const LilvNodes* nodes) {
  HostPresets presets = {calloc(lilv_nodes_size(nodes) + 1, sizeof(HostPreset)), 0};
  if (!presets.items) {
    return presets;
  }
  LILV_FOREACH(nodes, i, nodes) {
    const LilvNode* node = lilv_nodes_get(nodes, i);
    const HostPreset preset = {strdup(lilv_node_as_string(node)), label_of(lilv, node)};
    if (preset.uri && preset.label) {
      presets.items[presets.count++] = preset;
    } else {
      free(preset.uri);
      free(preset.label);
    }
  }
  qsort(presets.items, presets.count, sizeof(HostPreset), compare_labels);
  return presets;
}

HostPresets host_presets(const HostPlugin* plugin) {
  return host_presets_of_any(&plugin, 1);
}

HostPresets host_presets_of_any(const HostPlugin* const* plugins, size_t count) {
  HostWorld* world = plugins[0]->world;
  pthread_mutex_lock(&world->lock);
  LilvNode* type = lilv_new_uri(world->lilv, LV2_PRESETS__Preset);
  LilvNodes* nodes = NULL;
  for (size_t i = 0; i < count; ++i) {
    LilvNodes* related = lilv_plugin_get_related(plugins[i]->lilv, type);
    LilvNodes* merged = lilv_nodes_merge(nodes, related);
    lilv_nodes_free(related);
    lilv_nodes_free(nodes);
    nodes = merged;
  }
  const HostPresets presets = copy_presets(world->lilv, nodes);
  lilv_nodes_free(nodes);
  lilv_node_free(type);
  pthread_mutex_unlock(&world->lock);
  return presets;
}

void host_presets_free(HostPresets* presets) {
  for (size_t i = 0; i < presets->count; ++i) {
    free(presets->items[i].uri);
    free(presets->items[i].label);
  }
  free(presets->items);
  *presets = (HostPresets){0};
}

LilvState* host_preset_open(HostWorld* world, const char* uri, HostError* error) {
  host_error_set(error, "could not load the preset %s", uri);
  pthread_mutex_lock(&world->lock);
  LilvNode* node = lilv_new_uri(world->lilv, uri);
  LilvNode* applies_to = lilv_new_uri(world->lilv, LV2_CORE__appliesTo);
  LilvState* state = load_description(world->lilv, node, host_check_turtle, error) &&
                             lilv_world_ask(world->lilv, node, applies_to, NULL)
                         ? lilv_state_new_from_world(world->lilv, host_urid_map(world), node)
                         : NULL;
  lilv_node_free(applies_to);
  lilv_node_free(node);
  pthread_mutex_unlock(&world->lock);

  return state;
}

static LilvState* load_file(HostWorld* world, const char* path, HostError* error) {
  if (!host_check_turtle(path, error)) {
    return NULL;
  }
  pthread_mutex_lock(&world->lock);
  LilvState* state = lilv_state_new_from_file(world->lilv, host_urid_map(world), NULL, path);
  pthread_mutex_unlock(&world->lock);
  if (state && !lilv_state_get_plugin_uri(state)) {
    host_state_free(world, state);
    state = NULL;
  }
  if (!state) {
    host_error_set(error, "%s is not an LV2 preset", path);
  }
  return state;
}

/// Reads the manifest in a world of its own, so that a bundle can be loaded again after it has changed.
static LilvState* load_bundle(HostWorld* world, const char* bundle, HostError* error) {
  HostWorld* own = host_world_new(bundle, error);
  if (!own) {
    return NULL;
  }
  LilvNode* is_a = lilv_new_uri(own->lilv, LILV_NS_RDF "type");
  LilvNode* type = lilv_new_uri(own->lilv, LV2_PRESETS__Preset);

  LilvNodes* presets = lilv_world_find_nodes(own->lilv, NULL, is_a, type);
  char* path = NULL;
  LILV_FOREACH(nodes, i, presets) {
    LilvNodes* places = places_of(own->lilv, lilv_nodes_get(presets, i));
    char* file = places ? path_of(lilv_nodes_get_first(places)) : NULL;
    lilv_nodes_free(places);
    const char* name = file ? strrchr(file, '/') : NULL;
    const bool is_better = name && (!path || strcmp(name, "/" HOST_PRESET_FILE) == 0);
    lilv_free(is_better ? path : file);
    path = is_better ? file : path;
  }
  LilvState* state = path ? load_file(world, path, error) : NULL;
  if (!path) {
    host_error_set(error, "%s holds no preset", bundle);
  }
  lilv_free(path);
  lilv_nodes_free(presets);
  lilv_node_free(type);
  lilv_node_free(is_a);
  host_world_free(own);
  return state;
}

LilvState* host_preset_load(HostWorld* world, const char* path, HostError* error) {
  struct stat status;
  if (stat(path, &status) != 0) {
    host_error_set(error, "%s: %s", path, strerror(errno));
    return NULL;
  }
  return S_ISDIR(status.st_mode) ? load_bundle(world, path, error) : load_file(world, path, error);
}
