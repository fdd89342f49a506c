#include "tools/cli/preset.h"

#include "plugin/typed/typed.h"
#include "tools/cli/bundle.h"
#include "tools/cli/path.h"
#include "tools/cli/words.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

/// The share of its range by which a host's rounding may take a control past either end.
#define RANGE_SLACK 1e-5f

HostPresets preset_list(const Effect* effect) {
  bundle_add_presets(effect->mono->world);
  return host_presets_of_any((const HostPlugin* const[]){effect->mono, effect->stereo}, 2);
}

bool preset_is_path(const char* name) {
  const char* extension = path_extension(name);
  return strchr(name, '/') || strcasecmp(extension, "lv2") == 0 || strcasecmp(extension, "ttl") == 0;
}

typedef struct {
  const Effect* effect;
  HostError* error;
  bool ok;
} Inspection;

/// The plugin would ignore or clamp a mistake in a preset that was edited by hand.
static bool check_control(const Effect* effect, const char* symbol, float value, HostError* error) {
  const HostPort* port = effect_control(effect, symbol, error);
  if (!port) {
    return false;
  }
  if (strcmp(port->symbol, symbol) != 0) {
    return HOST_FAIL(error, "'%s' must be written '%s'", symbol, port->symbol);
  }
  if (isnan(value)) {
    return HOST_FAIL(error, "%s is not a number", symbol);
  }
  const float slack = RANGE_SLACK * (port->maximum - port->minimum);
  return (value >= port->minimum - slack && value <= port->maximum + slack) ||
         HOST_FAIL(error, "%s is %g, but takes %g to %g", symbol, value, port->minimum, port->maximum);
}

static void inspect(const char* symbol, void* handle, const void* value, uint32_t size, uint32_t type) {
  Inspection* inspection = handle;
  const float number = host_state_number(inspection->effect->mono->world, value, size, type);
  inspection->ok = inspection->ok && check_control(inspection->effect, symbol, number, inspection->error);
}

static bool add_state(Preset* preset, const Effect* effect, LilvState* state, HostError* error) {
  if (!state) {
    return false;
  }
  LilvState** states = realloc(preset->states, (preset->count + 1) * sizeof(LilvState*));
  if (!states) {
    host_state_free(effect->mono->world, state);
    return HOST_FAIL(error, HOST_OUT_OF_MEMORY);
  }
  preset->states = states;
  states[preset->count++] = state;
  const char* uri = lilv_node_as_string(lilv_state_get_plugin_uri(state));
  if (!effect_has_uri(effect, uri)) {
    preset->is_foreign = true;
    return HOST_FAIL(error, "the preset %s is for %s, not for %s", preset->name, uri, effect->name);
  }
  Inspection inspection = {effect, error, true};
  lilv_state_emit_port_values(state, inspect, &inspection);
  return inspection.ok || HOST_FAIL(error, "in the preset %s: %s", preset->name, error->message);
}

static bool add_further_channels(Preset* preset, const Effect* effect, HostError* error) {
  const LilvNode* uri = lilv_state_get_uri(preset->states[0]);
  char* first =
      uri && strncmp(lilv_node_as_string(uri), "file:", 5) == 0 ? lilv_node_get_path(uri, NULL) : NULL;
  const char* file = first ? strrchr(first, '/') : NULL;
  bool ok = true;
  while (ok && file && strcmp(file, "/" HOST_PRESET_FILE) == 0) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%.*s/" PRESET_CHANNEL_FILE, (int)(file - first), first, preset->count + 1);
    if (access(path, F_OK) != 0) {
      break;
    }
    ok = add_state(preset, effect, host_preset_load(effect->mono->world, path, error), error);
  }
  lilv_free(first);
  return ok;
}

/// 0 if it does not match. The user's own come first, and then exact spelling.
static int rank(const HostPreset* preset, const char* name) {
  if (!typed_matches(preset->label, name) && strcmp(preset->uri, name) != 0) {
    return 0;
  }
  const bool is_users = strncmp(preset->uri, URI_PREFIX, strlen(URI_PREFIX)) != 0;
  return 1 + (strcasecmp(preset->label, name) == 0) + (strcmp(preset->label, name) == 0) + (is_users ? 3 : 0);
}

/// A name with a slash may still be a label, and one with none a folder.
static LilvState* find(const Effect* effect, const char* name, bool* is_foreign, HostError* error) {
  HostWorld* world = effect->mono->world;
  const bool exists = access(name, F_OK) == 0;
  if (exists && preset_is_path(name)) {
    return host_preset_load(world, name, error);
  }
  HostPresets presets = preset_list(effect);
  const HostPreset* best = NULL;
  Choices choices = {.typed = name};
  for (size_t i = 0; i < presets.count; ++i) {
    const HostPreset* preset = &presets.items[i];
    best = rank(preset, name) > (best ? rank(best, name) : 0) ? preset : best;
    if (i == 0 || strcmp(preset->label, presets.items[i - 1].label) != 0) {
      choices_add(&choices, preset->label);
    }
  }
  LilvState* state = NULL;
  if (best) {
    state = host_preset_open(world, best->uri, error);
  } else if (exists || preset_is_path(name)) {
    state = host_preset_load(world, name, error);
  } else {
    *is_foreign = true;
    host_error_set(error, "%s has no preset '%s'.%s%s%s%s", effect->name, name, choices_hint(&choices),
                   choices.count ? " It has " : "", choices.list, choices.count ? "." : "");
  }
  host_presets_free(&presets);
  return state;
}

bool preset_load(Preset* preset, const Effect* effect, const char* name, HostError* error) {
  *preset = (Preset){.name = name};
  return add_state(preset, effect, find(effect, name, &preset->is_foreign, error), error) &&
         add_further_channels(preset, effect, error);
}

void preset_free(Preset* preset, const Effect* effect) {
  for (size_t i = 0; i < preset->count; ++i) {
    host_state_free(effect->mono->world, preset->states[i]);
  }
  free(preset->states);
  *preset = (Preset){0};
}
