#include "plugin/shell/host.h"

#include <lv2/core/lv2_util.h>
#include <lv2/patch/patch.h>
#include <lv2/state/state.h>

#define STATE_VERSION_KEY "urn:twiddle:state#version"

void* host_feature(const LV2_Feature* const* features, const char* uri) {
  return lv2_features_data(features, uri);
}

static LV2_URID map_uri(const LV2_URID_Map* map, const char* uri) {
  return uri ? map->map(map->handle, uri) : 0;
}

void host_init(Host* host, const LV2_Feature* const* features, const PluginInfo* info,
               const Adapter* adapter) {
  LV2_URID_Map* map = host_feature(features, LV2_URID__map);
  lv2_log_logger_init(&host->logger, map, map ? host_feature(features, LV2_LOG__log) : NULL);
  host->worker = host_feature(features, LV2_WORKER__schedule);
  host->inline_display = host_feature(features, INLINE_DISPLAY_QUEUE_DRAW);
  host->maps_uris = map != NULL;
  if (!map) {
    return;
  }
  lv2_atom_forge_init(&host->types, map);
  host->uris = (Uris){
      .patch_get = map_uri(map, LV2_PATCH__Get),
      .patch_set = map_uri(map, LV2_PATCH__Set),
      .patch_property = map_uri(map, LV2_PATCH__property),
      .patch_value = map_uri(map, LV2_PATCH__value),
      .remark = map_uri(map, KEY_REMARK),
      .watch = map_uri(map, MESSAGE_WATCH),
      .unwatch = map_uri(map, MESSAGE_UNWATCH),
      .clear_peaks = map_uri(map, MESSAGE_CLEAR_PEAKS),
      .readings = map_uri(map, MESSAGE_READINGS),
      .curve = map_uri(map, MESSAGE_CURVE),
      .state_changed = map_uri(map, LV2_STATE__StateChanged),
      .state_version = map_uri(map, STATE_VERSION_KEY),
      .file_key = map_uri(map, info->file_key),
      .memory_key = map_uri(map, adapter->memory ? adapter->memory->key : NULL),
  };
}
