// What the host offers an instance. All of it is optional.

#ifndef TWIDDLE_PLUGIN_HOST_H
#define TWIDDLE_PLUGIN_HOST_H

#include "plugin/adapter.h"
#include "plugin/shell/inline_display_extension.h"

#include <lv2/atom/forge.h>
#include <lv2/log/logger.h>
#include <lv2/worker/worker.h>

typedef struct {
  LV2_URID patch_get;
  LV2_URID patch_set;
  LV2_URID patch_property;
  LV2_URID patch_value;
  LV2_URID remark;
  LV2_URID watch;
  LV2_URID unwatch;
  LV2_URID clear_peaks;
  LV2_URID readings;
  LV2_URID curve;
  LV2_URID state_changed;
  LV2_URID state_version;
  LV2_URID file_key;
  LV2_URID memory_key;
} Uris;

typedef struct {
  bool maps_uris; ///< Without this, `uris` and `types` are unset and atom ports must not be touched
  Uris uris;
  LV2_Atom_Forge types; ///< The atom types, and a forge to copy
  LV2_Log_Logger logger;
  const LV2_Worker_Schedule* worker;
  const InlineDisplayHost* inline_display;
} Host;

void host_init(Host* host, const LV2_Feature* const* features, const PluginInfo* info,
               const Adapter* adapter);

/// The data of a feature, or NULL. `features` may be NULL.
void* host_feature(const LV2_Feature* const* features, const char* uri);

#endif
