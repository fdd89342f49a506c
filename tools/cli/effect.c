#include "tools/cli/effect.h"

#include "plugin/typed/typed.h"
#include "tools/cli/bundle.h"
#include "tools/cli/words.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define STEREO_SUFFIX "-stereo"

static void short_name(const char* text, char name[EFFECT_NAME_SIZE]) {
  text += strncasecmp(text, URI_PREFIX, strlen(URI_PREFIX)) == 0 ? strlen(URI_PREFIX) : 0;
  size_t length = strlen(text);
  if (length > strlen(STEREO_SUFFIX) &&
      strcasecmp(text + length - strlen(STEREO_SUFFIX), STEREO_SUFFIX) == 0) {
    length -= strlen(STEREO_SUFFIX);
  }
  snprintf(name, EFFECT_NAME_SIZE, "%.*s", (int)length, text);
}

bool effect_next_name(HostWorld* world, size_t* index, char name[EFFECT_NAME_SIZE]) {
  while (*index < host_plugin_count(world)) {
    short_name(host_plugin_uri(world, (*index)++), name);
    bool is_new = true;
    for (size_t i = 0; i + 1 < *index; ++i) {
      char earlier[EFFECT_NAME_SIZE];
      short_name(host_plugin_uri(world, i), earlier);
      is_new = is_new && strcmp(earlier, name) != 0;
    }
    if (is_new) {
      return true;
    }
  }
  return false;
}

static bool describe(HostWorld* world, Effect* effect, HostError* error) {
  for (size_t i = 0; i < host_plugin_count(world); ++i) {
    if (!effect_has_uri(effect, host_plugin_uri(world, i))) {
      continue;
    }
    const HostPlugin* plugin = host_plugin_at(world, i, error);
    if (!plugin) {
      return false;
    }
    if (plugin->inputs != plugin->outputs || plugin->inputs < 1 || plugin->inputs > 2 ||
        plugin->sidechains > plugin->inputs) {
      return HOST_FAIL(error, "%s is neither mono nor stereo", plugin->uri);
    }
    *(plugin->inputs == 1 ? &effect->mono : &effect->stereo) = plugin;
  }
  return (effect->mono && effect->stereo) ||
         HOST_FAIL(error, "%s lacks its mono or its stereo plugin", effect->name);
}

bool effect_find(HostWorld* world, const char* name, Effect* effect, HostError* error) {
  char typed[EFFECT_NAME_SIZE];
  short_name(name, typed);
  Choices choices = {.typed = typed};
  *effect = (Effect){0};
  for (size_t index = 0; effect_next_name(world, &index, effect->name);) {
    if (typed_matches(typed, effect->name)) {
      return describe(world, effect, error);
    }
    choices_add(&choices, effect->name);
  }
  return HOST_FAIL(error, "there is no plugin '%s'.%s The plugins are %s.", name, choices_hint(&choices),
                   choices.list);
}

bool effect_has_uri(const Effect* effect, const char* uri) {
  char name[EFFECT_NAME_SIZE];
  short_name(uri, name);
  return strcmp(name, effect->name) == 0;
}

const HostPort* effect_control(const Effect* effect, const char* symbol, HostError* error) {
  Choices choices = {.typed = symbol};
  // The stereo plugin may have controls that mean nothing in mono.
  const HostPlugin* plugin = effect->stereo;
  for (const HostPort* port = plugin->ports; port < plugin->ports + plugin->port_count; ++port) {
    if (port->kind != HOST_PORT_CONTROL) {
      continue;
    }
    if (typed_matches(symbol, port->symbol)) {
      host_error_set(error, "'%s' is an output of %s, and cannot be set", symbol, effect->name);
      return port->is_input ? port : NULL;
    }
    if (port->is_input) {
      choices_add(&choices, port->symbol);
      choices_add_alias(&choices, port->name, port->symbol);
    }
  }
  host_error_set(error, "%s has no control '%s'.%s See: twiddle info %s", effect->name, symbol,
                 choices_hint(&choices), effect->name);
  return NULL;
}

bool effect_has_output(const Effect* effect, const char* symbol) {
  const HostPort* port = host_find_port(effect->mono, symbol);
  return port && port->kind == HOST_PORT_CONTROL && !port->is_input;
}

const char* effect_file_option(const Effect* effect) {
  const char* fragment = effect->mono->path_parameter ? strrchr(effect->mono->path_parameter, '#') : NULL;
  return fragment ? fragment + 1 : NULL;
}
