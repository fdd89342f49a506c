// The modes of a plugin, derived from its ports: the settings that change which code runs.

#ifndef TWIDDLE_TESTS_MODES_H
#define TWIDDLE_TESTS_MODES_H

#include "tools/host/world.h"

typedef enum {
  MODE_DEFAULT = 1 << 0,
  MODE_SIZE = 1 << 1,    ///< Another frame size or filter length
  MODE_ENGINE = 1 << 2,  ///< `live`, or another `phase`
  MODE_FROZEN = 1 << 3,  ///< `freeze` is on
  MODE_FILE = 1 << 4,    ///< A file is loaded
  MODE_LEARNED = 1 << 5, ///< A profile is held
  MODE_WATCHED = 1 << 6, ///< A window is open
  MODE_INLINE = 1 << 7,  ///< The host draws the inline display
  MODE_HELD = 1 << 8,    ///< `freeze` is on, and its sound is from before activate()
} ModeKind;

enum {
  MODES_ALL = MODE_HELD - 1, ///< But the last, which differs from MODE_FROZEN only in its state
  MODES_WITH_STATE = MODE_FILE | MODE_LEARNED | MODE_HELD,
  MODES_OF_SOUND =
      MODE_DEFAULT | MODE_ENGINE | MODE_FROZEN | MODE_FILE | MODE_LEARNED, ///< For the costly tests
  MAX_MODES = 32,
  MODE_NAME_SIZE = 96,
};

typedef struct {
  const HostPlugin* plugin; ///< NULL ends a list
  ModeKind kind;
  const char* symbol; ///< The control that differs from its default, or NULL
  float value;
  char name[MODE_NAME_SIZE];
} Mode;

typedef struct {
  Mode items[MAX_MODES + 1];
} Modes;

bool has_modes(const HostPlugin* plugin, unsigned kinds);

/// Those of the plugin's modes whose kind is among the bits of `kinds`. Fails the test if there is none.
Modes modes_of(const HostPlugin* plugin, unsigned kinds);

Mode default_mode(const HostPlugin* plugin);

#define FOR_EACH_MODE(mode, modes) for (const Mode*(mode) = (modes).items; (mode)->plugin; ++(mode))

static inline bool is_input_control(const HostPort* port) {
  return port->kind == HOST_PORT_CONTROL && port->is_input;
}

#define FOR_EACH_PORT(port, plugin)                                                                          \
  for (const HostPort*(port) = (plugin)->ports; (port) < (plugin)->ports + (plugin)->port_count; ++(port))

#endif
