#include "plugin/shell/state.h"

#include "plugin/shell/instance.h"

#include <stdlib.h>
#include <string.h>

// From version 2 on, a path also stands for the other file of its pair. A file from version 1 is saved as
// that again until another is chosen, and so is a plugin that takes no file.
enum { FIRST_VERSION = 1, PAIRS_VERSION = 2 };

// Learned data has one byte order everywhere. LV2 forbids calling a file's name portable.
enum { PLAIN_DATA = LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE, FILE_NAME = LV2_STATE_IS_POD };

static const char NOTHING[1] = {0};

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
  char path[FILE_PATH_SIZE] = "";
  const int32_t version =
      self->file && !file_slot_saved_path(self->file, path) ? PAIRS_VERSION : FIRST_VERSION;
  LV2_State_Status status =
      store(handle, host->uris.state_version, &version, sizeof(version), host->types.Int, PLAIN_DATA);
  // Carla never drops a key that it has seen, so what has since been cleared must be stored as empty.
  if (!status && self->learned) {
    size_t size = 0;
    const void* bytes = learned_get(self->learned, &size);
    self->has_stored_learned |= size > 0;
    if (self->has_stored_learned) {
      status = store(handle, host->uris.memory_key, size ? bytes : NOTHING, size ? size : sizeof(NOTHING),
                     host->types.Chunk, PLAIN_DATA);
    }
  }
  if (!status && self->file) {
    map_path(path, features, true);
    self->has_stored_path |= *path != '\0';
    if (self->has_stored_path) {
      status = store(handle, host->uris.file_key, path, strlen(path) + 1,
                     *path ? host->types.Path : host->types.String, *path ? FILE_NAME : PLAIN_DATA);
    }
  }
  return status;
}

/// The bytes last only until the next call, as Carla reuses their memory.
static Stored fetch(LV2_State_Retrieve_Function retrieve, LV2_State_Handle handle, LV2_URID key) {
  Stored stored = {NULL, 0, 0};
  uint32_t flags = 0;
  stored.bytes = key ? retrieve(handle, key, &stored.size, &stored.type, &flags) : NULL;
  return stored.bytes ? stored : (Stored){NULL, 0, 0};
}

typedef struct {
  bool has_version;
  bool is_before_pairs;
  bool has_path;
  char path[FILE_PATH_SIZE];
  Stored learned;
} Contents;

/// Returns NULL if all that is there can be restored, else the reason why not.
static const char* read_state(const Instance* self, LV2_State_Retrieve_Function retrieve,
                              LV2_State_Handle handle, Contents* contents) {
  const LV2_Atom_Forge* types = &self->host.types;
  const Stored version = fetch(retrieve, handle, self->host.uris.state_version);
  contents->has_version = version.bytes != NULL;
  const int32_t newest = self->file ? PAIRS_VERSION : FIRST_VERSION;
  int32_t number = version.bytes ? 0 : newest;
  if (version.bytes && version.type == types->Int && version.size == sizeof(number)) {
    memcpy(&number, version.bytes, sizeof(number));
  }
  if (number < FIRST_VERSION || number > newest) {
    return number > newest ? "it comes from a newer Twiddle" : "its version is damaged";
  }
  contents->is_before_pairs = number < PAIRS_VERSION;

  const Stored path = fetch(retrieve, handle, self->host.uris.file_key);
  contents->has_path = path.bytes != NULL;
  // PipeWire gives the strings of its configuration no type.
  if (path.bytes && path.type && path.type != types->Path && path.type != types->String) {
    return "its file is not a path";
  }
  file_path_copy(contents->path, path.bytes ? path.bytes : "", path.size);

  Stored* learned = &contents->learned;
  *learned = fetch(retrieve, handle, self->host.uris.memory_key);
  if (!learned->bytes) {
    return NULL;
  }
  if (learned->type != types->Chunk) {
    return "its learned data has the wrong type";
  }
  if (learned->size == sizeof(NOTHING) && !memcmp(learned->bytes, NOTHING, sizeof(NOTHING))) {
    learned->size = 0;
    return NULL;
  }
  return learned_check(self->learned, learned->bytes, learned->size);
}

static LV2_State_Status restore(LV2_Handle instance, LV2_State_Retrieve_Function retrieve,
                                LV2_State_Handle handle, uint32_t flags, const LV2_Feature* const* features) {
  (void)flags;
  Instance* self = instance;
  Contents contents;
  const char* fault = read_state(self, retrieve, handle, &contents);
  if (fault) {
    lv2_log_error(&self->host.logger, "Twiddle %s cannot restore this state: %s\n", self->info->name, fault);
    return LV2_STATE_ERR_BAD_TYPE;
  }

  // State with a version is whole, so what it lacks is cleared. Any other preset changes only what it holds.
  if (self->learned && (contents.learned.bytes || contents.has_version)) {
    if (!learned_set(self->learned, contents.learned.bytes, contents.learned.size)) {
      lv2_log_error(&self->host.logger, "Twiddle %s cannot restore this state: out of memory\n",
                    self->info->name);
      return LV2_STATE_ERR_NO_SPACE;
    }
    self->has_stored_learned |= contents.learned.bytes != NULL;
  }
  if (self->file && (contents.has_path || contents.has_version)) {
    self->has_stored_path |= contents.has_path;
    map_path(contents.path, features, false);
    file_slot_restore(self->file, contents.path, contents.is_before_pairs);
  }
  return LV2_STATE_SUCCESS;
}

const LV2_State_Interface state_interface = {save, restore};
