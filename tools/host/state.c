#include "tools/host/state.h"

#include "tools/host/private.h"

#include <lv2/state/state.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { STATE_FLAGS = LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE };

static const void* get_control(const char* symbol, void* handle, uint32_t* size, uint32_t* type) {
  HostInstance* instance = handle;
  *size = sizeof(float);
  *type = host_map(instance->plugin->world, LV2_ATOM__Float);
  return host_control(instance, symbol);
}

float host_state_number(HostWorld* world, const void* value, uint32_t size, uint32_t type) {
  const bool is_whole = type == host_map(world, LV2_ATOM__Int) || type == host_map(world, LV2_ATOM__Bool);
  if (type == host_map(world, LV2_ATOM__Float) && size == sizeof(float)) {
    return *(const float*)value;
  }
  if (type == host_map(world, LV2_ATOM__Double) && size == sizeof(double)) {
    return (float)*(const double*)value;
  }
  if (is_whole && size == sizeof(int32_t)) {
    return (float)*(const int32_t*)value;
  }
  return type == host_map(world, LV2_ATOM__Long) && size == sizeof(int64_t) ? (float)*(const int64_t*)value
                                                                            : NAN;
}

static void set_control(const char* symbol, void* handle, const void* value, uint32_t size, uint32_t type) {
  HostInstance* instance = handle;
  const float number = host_state_number(instance->plugin->world, value, size, type);
  if (!isnan(number)) {
    host_set(instance, symbol, number);
  }
}

/// `folder` may be NULL. The world's lock must be held.
static LilvState* snapshot(HostInstance* instance, const char* folder) {
  return lilv_state_new_from_instance(instance->plugin->lilv, instance->lilv,
                                      host_urid_map(instance->plugin->world), NULL, folder, folder, folder,
                                      get_control, instance, STATE_FLAGS, NULL);
}

LilvState* host_state_save(HostInstance* instance, HostError* error) {
  pthread_mutex_lock(&instance->plugin->world->lock);
  LilvState* state = snapshot(instance, NULL);
  pthread_mutex_unlock(&instance->plugin->world->lock);
  if (!state) {
    host_error_set(error, "%s could not save its state", instance->plugin->uri);
  }
  return state;
}

bool host_preset_save(HostInstance* instance, const char* bundle, const char* label, HostError* error) {
  return host_preset_save_as(instance, bundle, HOST_PRESET_FILE, label, error);
}

bool host_preset_save_as(HostInstance* instance, const char* bundle, const char* file, const char* label,
                         HostError* error) {
  HostWorld* world = instance->plugin->world;
  pthread_mutex_lock(&world->lock);
  LilvState* state = snapshot(instance, bundle);
  bool saved = false;
  if (state) {
    lilv_state_set_label(state, label);
    saved = lilv_state_save(world->lilv, host_urid_map(world), host_urid_unmap(world), state, NULL, bundle,
                            file) == 0;
    lilv_state_free(state);
  }
  pthread_mutex_unlock(&world->lock);
  return saved || HOST_FAIL(error, "could not write the preset %s", bundle);
}

void host_state_free(HostWorld* world, LilvState* state) {
  if (state) {
    pthread_mutex_lock(&world->lock);
    lilv_state_free(state);
    pthread_mutex_unlock(&world->lock);
  }
}

/// Lilv drops what restore() returns, so it is handed this stand-in for the plugin, which keeps it.
typedef struct {
  LV2_Handle handle;
  const LV2_State_Interface* interface;
  LV2_State_Status status;
  LV2_State_Retrieve_Function retrieve;
  LV2_State_Handle state;
  size_t retrieved;
} Witness;

static const void* witness_retrieve(LV2_State_Handle handle, uint32_t key, size_t* size, uint32_t* type,
                                    uint32_t* flags) {
  Witness* witness = handle;
  const void* value = witness->retrieve(witness->state, key, size, type, flags);
  witness->retrieved += value != NULL;
  return value;
}

static LV2_State_Status witness_restore(LV2_Handle handle, LV2_State_Retrieve_Function retrieve,
                                        LV2_State_Handle state, uint32_t flags,
                                        const LV2_Feature* const* features) {
  Witness* witness = handle;
  witness->retrieve = retrieve;
  witness->state = state;
  witness->status = witness->interface->restore(witness->handle, witness_retrieve, witness, flags, features);
  return witness->status;
}

static const void* witness_extension(const char* uri) {
  static const LV2_State_Interface interface = {.restore = witness_restore};
  return strcmp(uri, LV2_STATE__interface) == 0 ? &interface : NULL;
}

static const LV2_State_Interface* state_interface(HostInstance* instance) {
  return lilv_instance_get_extension_data(instance->lilv, LV2_STATE__interface);
}

static bool check_restored(const HostInstance* instance, LV2_State_Status status, size_t logged_before,
                           HostError* error) {
  const char* reason = host_log(instance) + logged_before;
  return status == LV2_STATE_SUCCESS || HOST_FAIL(error, "%s refused the state%s%.*s", instance->plugin->name,
                                                  *reason ? ": " : "", (int)strcspn(reason, "\n"), reason);
}

bool host_state_restore(HostInstance* instance, const LilvState* state, HostRestore how, HostError* error) {
  Witness witness = {.handle = lilv_instance_get_handle(instance->lilv),
                     .interface = state_interface(instance)};
  const size_t logged = strlen(host_log(instance));
  if (witness.interface) {
    const LV2_Feature worker = {LV2_WORKER__schedule, &instance->worker.schedule};
    const LV2_Feature* features[] = {how == HOST_RESTORE_WITH_WORKER ? &worker : NULL, NULL};
    const LV2_Descriptor descriptor = {.URI = instance->plugin->uri, .extension_data = witness_extension};
    LilvInstance stand_in = {.lv2_descriptor = &descriptor, .lv2_handle = &witness};
    lilv_state_restore(state, &stand_in, NULL, NULL, 0, features);
  }
  if (!check_restored(instance, witness.status, logged, error)) {
    return false;
  }
  const size_t count = lilv_state_get_num_properties(state);
  instance->ignored_properties = count > witness.retrieved ? count - witness.retrieved : 0;
  lilv_state_emit_port_values(state, set_control, instance);
  return true;
}

size_t host_ignored_properties(const HostInstance* instance) {
  return instance->ignored_properties;
}

typedef struct {
  LV2_URID key;
  LV2_URID type;
  const void* value;
  size_t size;
  uint32_t flags;
} Property;

static const void* retrieve_property(LV2_State_Handle handle, uint32_t key, size_t* size, uint32_t* type,
                                     uint32_t* flags) {
  const Property* property = handle;
  if (key != property->key) {
    return NULL;
  }
  *size = property->size;
  *type = property->type;
  *flags = property->flags;
  return property->value;
}

static char* same_path(LV2_State_Map_Path_Handle handle, const char* path) {
  (void)handle;
  return strdup(path);
}

static void free_path(LV2_State_Free_Path_Handle handle, char* path) {
  (void)handle;
  free(path);
}

static bool restore_property(HostInstance* instance, Property property, HostRestore how, HostError* error) {
  const LV2_State_Interface* interface = state_interface(instance);
  if (!interface) {
    return HOST_FAIL(error, "%s has no state", instance->plugin->uri);
  }
  LV2_State_Map_Path mapper = {NULL, same_path, same_path};
  LV2_State_Free_Path freer = {NULL, free_path};
  const LV2_Feature offers[] = {{LV2_STATE__mapPath, &mapper},
                                {LV2_STATE__freePath, &freer},
                                {LV2_WORKER__schedule, &instance->worker.schedule}};
  const LV2_Feature* features[] = {&offers[0], &offers[1],
                                   how == HOST_RESTORE_WITH_WORKER ? &offers[2] : NULL, NULL};
  const size_t logged = strlen(host_log(instance));
  const LV2_State_Status status =
      interface->restore(lilv_instance_get_handle(instance->lilv), retrieve_property, &property, 0, features);
  return check_restored(instance, status, logged, error);
}

bool host_restore_path(HostInstance* instance, const char* property, const char* path, HostRestore how,
                       HostError* error) {
  HostWorld* world = instance->plugin->world;
  const Property whole = {host_map(world, property), host_map(world, LV2_ATOM__Path), path, strlen(path) + 1,
                          LV2_STATE_IS_POD};
  return restore_property(instance, whole, how, error);
}

bool host_restore_chunk(HostInstance* instance, const char* property, const void* bytes, size_t size,
                        HostError* error) {
  HostWorld* world = instance->plugin->world;
  const Property whole = {host_map(world, property), host_map(world, LV2_ATOM__Chunk), bytes, size,
                          STATE_FLAGS};
  return restore_property(instance, whole, HOST_RESTORE_AT_ONCE, error);
}
