// Presets by name or path. They are ordinary LV2 presets, for an effect's mono and stereo plugins alike.
//
// A file of more than two channels has an instance for each, so its preset's bundle holds a preset for each
// further channel beside the first.

#ifndef TWIDDLE_CLI_PRESET_H
#define TWIDDLE_CLI_PRESET_H

#include "tools/cli/effect.h"
#include "tools/host/state.h"

#include <limits.h>

/// The file for a channel from 2 on.
#define PRESET_CHANNEL_FILE "channel-%zu.ttl"

typedef struct {
  const char* name;
  LilvState** states; ///< One for each instance that it was saved from
  size_t count;
  bool is_foreign; ///< It failed to load only because the effect has no such preset
} Preset;

/// The factory's and the user's, for either plugin.
HostPresets preset_list(const Effect* effect);

/// Whether a name is meant as a path.
bool preset_is_path(const char* name);

/// The user's preset wins over the factory's of the same name. Call preset_free() whatever this returns.
bool preset_load(Preset* preset, const Effect* effect, const char* name, HostError* error);
void preset_free(Preset* preset, const Effect* effect);

/// Finds where a preset would be saved, and whether it may be.
bool preset_place(const Effect* effect, const char* name, char bundle[PATH_MAX], HostError* error);

/// Replaces a preset of that name only once the new one is complete.
bool preset_save(const Effect* effect, const char* name, HostInstance* const* instances, size_t count,
                 HostError* error);

#endif
