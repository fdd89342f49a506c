// Finds Twiddle's bundle and the user's presets without loading every plugin on the system.

#ifndef TWIDDLE_CLI_BUNDLE_H
#define TWIDDLE_CLI_BUNDLE_H

#include "tools/host/world.h"

#include <limits.h>

#define URI_PREFIX "urn:twiddle:"

/// Loads the bundle that belongs to this program, or else the first one installed.
HostWorld* bundle_open(HostError* error);

/// Adds the bundles in ~/.lv2, LV2_PATH and the usual places that hold presets for Twiddle.
void bundle_add_presets(HostWorld* world);

/// Writes the path of ~/.lv2. Returns false if there is no home.
bool bundle_user_folder(char folder[PATH_MAX]);

#endif
