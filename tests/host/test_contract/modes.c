#include "tests/host/test_contract/modes.h"

#include "tests/host/test_contract/contract.h"

#include <stdio.h>

typedef struct {
  const HostPlugin* plugin;
  unsigned kinds;
  size_t count;
  Modes modes;
} Search;

static void add(Search* search, ModeKind kind, const char* what, const char* symbol, float value) {
  if (!(search->kinds & kind)) {
    return;
  }
  EXPECT(search->plugin->uri, search->count < MAX_MODES, "has too many modes");
  Mode* mode = &search->modes.items[search->count++];
  *mode = (Mode){.plugin = search->plugin, .kind = kind, .symbol = symbol, .value = value};
  const int length = snprintf(mode->name, sizeof(mode->name), "%s%s", search->plugin->uri, what);
  if (symbol && length < MODE_NAME_SIZE) {
    snprintf(mode->name + length, sizeof(mode->name) - (size_t)length, " at %s=%g", symbol, (double)value);
  }
}

/// One mode for each value but the default, if the plugin has that switch or menu.
static void add_others(Search* search, ModeKind kind, const char* what, const char* symbol) {
  const HostPort* port = host_find_port(search->plugin, symbol);
  if (port && port->is_toggled) {
    add(search, kind, what, symbol, 1.0f - port->default_value);
  } else if (port) {
    EXPECT(search->plugin->uri, port->scale_point_count, "%s is no menu", symbol);
    for (size_t i = 0; i < port->scale_point_count; ++i) {
      const bool is_extreme = i == 0 || i + 1 == port->scale_point_count;
      if (port->scale_points[i].value != port->default_value && (is_extreme || !contract_is_thinned())) {
        add(search, kind, what, symbol, port->scale_points[i].value);
      }
    }
  }
}

static Modes find_modes(const HostPlugin* plugin, unsigned kinds) {
  Search search = {.plugin = plugin, .kinds = kinds};
  add(&search, MODE_DEFAULT, "", NULL, 0.0f);
  add_others(&search, MODE_SIZE, "", "size");
  add_others(&search, MODE_SIZE, "", "length");
  if (!host_find_port(plugin, "freeze")) { // There `live` is a level
    add_others(&search, MODE_ENGINE, "", "live");
  }
  add_others(&search, MODE_ENGINE, "", "phase");
  add_others(&search, MODE_FROZEN, "", "freeze");
  add_others(&search, MODE_HELD, " with a held sound", "freeze");
  if (plugin->path_parameter) {
    add(&search, MODE_FILE, " with a file", NULL, 0.0f);
  }
  if (host_find_port(plugin, "learn")) {
    add(&search, MODE_LEARNED, " with a profile", NULL, 0.0f);
    add_others(&search, MODE_LEARNED, " with a profile", "adaptive");
    add_others(&search, MODE_LEARNED, " with a profile", "live");
  }
  add(&search, MODE_WATCHED, " with a window", NULL, 0.0f);
  add(&search, MODE_INLINE, " with its inline display", NULL, 0.0f);
  return search.modes;
}

bool has_modes(const HostPlugin* plugin, unsigned kinds) {
  return find_modes(plugin, kinds).items[0].plugin != NULL;
}

Modes modes_of(const HostPlugin* plugin, unsigned kinds) {
  const Modes modes = find_modes(plugin, kinds);
  EXPECT(plugin->uri, modes.items[0].plugin, "has no such mode, so this test would check nothing");
  return modes;
}

Mode default_mode(const HostPlugin* plugin) {
  return modes_of(plugin, MODE_DEFAULT).items[0];
}
