// A plugin's controls and inner state, in memory and as LV2 presets.
// Saving may run beside host_run() on another thread; restoring may not.

#ifndef TWIDDLE_HOST_STATE_H
#define TWIDDLE_HOST_STATE_H

#include "tools/host/instance.h"

/// Takes a snapshot, with paths as they are. Free it with host_state_free().
LilvState* host_state_save(HostInstance* instance, HostError* error);

/// Takes NULL too.
void host_state_free(HostWorld* world, LilvState* state);

/// A value from lilv_state_emit_port_values(), or NAN if it is no number.
float host_state_number(HostWorld* world, const void* value, uint32_t size, uint32_t type);

typedef enum {
  HOST_RESTORE_AT_ONCE,     ///< restore() gets no worker, as when Ardour opens a project
  HOST_RESTORE_WITH_WORKER, ///< It gets one, as for a preset. Its work is done with the next host_run().
} HostRestore;

/// Sets the controls that the state names and the plugin has, and calls restore(). Returns false, with the
/// controls as they were, if the plugin refuses. Many threads may restore one state into their instances.
bool host_state_restore(HostInstance* instance, const LilvState* state, HostRestore how, HostError* error);

/// How many properties of the state in the last host_state_restore() the plugin never asked for.
size_t host_ignored_properties(const HostInstance* instance);

/// Restores a state that holds nothing but one path, under the key `property`.
bool host_restore_path(HostInstance* instance, const char* property, const char* path, HostRestore how,
                       HostError* error);

/// The same for bytes, at once.
bool host_restore_chunk(HostInstance* instance, const char* property, const void* bytes, size_t size,
                        HostError* error);

/// The file in a bundle from host_preset_save() that holds the state.
#define HOST_PRESET_FILE "state.ttl"

/// Saves into the folder `bundle`, which is made if need be, with links to the files that the state names.
bool host_preset_save(HostInstance* instance, const char* bundle, const char* label, HostError* error);

/// The same under another file name, so that a bundle can hold several.
bool host_preset_save_as(HostInstance* instance, const char* bundle, const char* file, const char* label,
                         HostError* error);

/// Loads the preset in a Turtle file, or the one in a bundle's folder: of several, that in HOST_PRESET_FILE.
LilvState* host_preset_load(HostWorld* world, const char* path, HostError* error);

typedef struct {
  char* uri;
  char* label;
} HostPreset;

typedef struct {
  HostPreset* items; ///< In the order of their labels
  size_t count;
} HostPresets;

/// Lists the presets in the loaded bundles that apply to a plugin. Free them with host_presets_free().
HostPresets host_presets(const HostPlugin* plugin);
HostPresets host_presets_of_any(const HostPlugin* const* plugins, size_t count);
void host_presets_free(HostPresets* presets);

/// Loads a preset from host_presets().
LilvState* host_preset_open(HostWorld* world, const char* uri, HostError* error);

#endif
