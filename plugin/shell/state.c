#include "plugin/shell/state.h"

#include "plugin/shell/instance.h"

#include <stdlib.h>
#include <string.h>

enum { STATE_VERSION = 1, PLAIN_DATA = LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE };

typedef struct {
  const void* bytes; ///< NULL if the state lacks the key
  size_t size;
  uint32_t type;
} Stored;

/// Turns a path into the form that the host stores, or back. Without the host's help it stays as it is.
static void map_path(char path[FILE_PATH_SIZE], const LV2_Feature* const* features, bool to_stored) {
  const LV2_State_Map_Path* map = host_feature(features, LV2_STATE__mapPath);
  const LV2_State_Free_Path* freer = host_feature(features, LV2_STATE__freePath);
  char* mapped =
      map && *path ? (to_stored ? map->abstract_path : map->absolute_path)(map->handle, path) : NULL;
  if (!mapped) {
    return;
  }
  if (*mapped) {
    file_path_copy(path, mapped, strlen(mapped));
  }
  if (freer) {
    freer->free_path(freer->handle, mapped);
  } else {
    free(mapped);
  }
}

static LV2_State_Status save(LV2_Handle instance, LV2_State_Store_Function store, LV2_State_Handle handle,
                             uint32_t flags, const LV2_Feature* const* features) {
  (void)flags;
  Instance* self = instance;
  const Host* host = &self->host;
  if (!self->learned && !self->file) {
    return LV2_STATE_SUCCESS;
  }
  if (!host->maps_uris) {
    return LV2_STATE_ERR_NO_FEATURE;
  }
  const int32_t version = STATE_VERSION;
  LV2_State_Status status =
      store(handle, host->uris.state_version, &version, sizeof(version), host->types.Int, PLAIN_DATA);
  if (!status && self->learned) {
    size_t size = 0;
    const void* bytes = learned_get(self->learned, &size);
    status = size ? store(handle, host->uris.memory_key, bytes, size, host->types.Chunk, PLAIN_DATA) : status;
  }
  if (!status && self->file) {
    char path[FILE_PATH_SIZE];
    file_slot_saved_path(self->file, path);
    map_path(path, features, true);
    if (*path) {
      status = store(handle, host->uris.file_key, path, strlen(path) + 1, host->types.Path, PLAIN_DATA);
    }
  }
  return status;
}

static Stored fetch(LV2_State_Retrieve_Function retrieve, LV2_State_Handle handle, LV2_URID key) {
  Stored stored = {NULL, 0, 0};
  uint32_t flags = 0;
  stored.bytes = key ? retrieve(handle, key, &stored.size, &stored.type, &flags) : NULL;
  return stored.bytes ? stored : (Stored){NULL, 0, 0};
}

/// Returns NULL if all that is there can be restored, else the reason why not.
static const char* find_fault(const Instance* self, Stored version, Stored learned, Stored path) {
  const LV2_Atom_Forge* types = &self->host.types;
  if (version.bytes) {
    int32_t number = 0;
    if (version.type == types->Int && version.size == sizeof(number)) {
      memcpy(&number, version.bytes, sizeof(number));
    }
    if (number != STATE_VERSION) {
      return number > STATE_VERSION ? "it comes from a newer Twiddle" : "its version is damaged";
    }
  }
  if (path.bytes && path.type != types->Path && path.type != types->String) {
    return "its file is not a path";
  }
  if (learned.bytes && learned.type != types->Chunk) {
    return "its learned data has the wrong type";
  }
  return learned.bytes ? learned_check(self->learned, learned.bytes, learned.size) : NULL;
}

static LV2_State_Status restore(LV2_Handle instance, LV2_State_Retrieve_Function retrieve,
                                LV2_State_Handle handle, uint32_t flags, const LV2_Feature* const* features) {
  (void)flags;
  Instance* self = instance;
  const Uris* uris = &self->host.uris;
  const Stored version = fetch(retrieve, handle, uris->state_version);
  const Stored learned = fetch(retrieve, handle, uris->memory_key);
  const Stored stored_path = fetch(retrieve, handle, uris->file_key);
  const char* fault = find_fault(self, version, learned, stored_path);
  if (fault) {
    lv2_log_error(&self->host.logger, "Twiddle %s cannot restore this state: %s\n", self->info->name, fault);
    return LV2_STATE_ERR_BAD_TYPE;
  }

  // State with a version is whole, so what it lacks is cleared. Any other preset changes only what it holds.
  if (self->learned && (learned.bytes || version.bytes)) {
    learned_set(self->learned, learned.bytes, learned.size);
  }
  if (self->file && (stored_path.bytes || version.bytes)) {
    char path[FILE_PATH_SIZE];
    file_path_copy(path, stored_path.bytes ? stored_path.bytes : "", stored_path.size);
    map_path(path, features, false);
    file_slot_restore(self->file, path);
  }
  return LV2_STATE_SUCCESS;
}

const LV2_State_Interface state_interface = {save, restore};
