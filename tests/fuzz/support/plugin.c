#include "tests/fuzz/support/plugin.h"

#include "tests/fuzz/support/urids.h"

#include <lv2/log/log.h>
#include <lv2/state/state.h>
#include <lv2/worker/worker.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PLUGINS = 32, MOST_CONTROLS = 128, MOST_JOBS = 4, BLOCK = 256, TEXT_SIZE = 128 };

struct Plugin {
  const LV2_Descriptor* descriptor;
  const PluginInfo* info;
  double rate;
  LV2_Handle handle;
  LV2_Worker_Schedule schedule;
  LV2_Log_Log log;
  size_t logged;
  Property jobs[MOST_JOBS];
  size_t job_count;
  float controls[MOST_CONTROLS];
  float in[BLOCK];
  float out[MAX_CHANNELS][BLOCK];
};

static LV2_Worker_Status schedule(LV2_Worker_Schedule_Handle handle, uint32_t size, const void* job) {
  Plugin* plugin = handle;
  REQUIRE(plugin->job_count < MOST_JOBS);
  plugin->jobs[plugin->job_count++] = (Property){.value = copy_bytes((Input){job, size}), .size = size};
  return LV2_WORKER_SUCCESS;
}

static int log_list(LV2_Log_Handle handle, LV2_URID type, const char* format, va_list arguments) {
  (void)type;
  ++((Plugin*)handle)->logged;
  char text[TEXT_SIZE];
  return vsnprintf(text, sizeof text, format, arguments);
}

static void instantiate(Plugin* plugin) {
  for (uint32_t i = 0; !plugin->descriptor || strcmp(plugin->descriptor->URI, plugin->info->uri) != 0; ++i) {
    plugin->descriptor = lv2_descriptor(i);
  }
  plugin->schedule = (LV2_Worker_Schedule){plugin, schedule};
  plugin->log = (LV2_Log_Log){.handle = plugin, .vprintf = log_list};
  const LV2_Feature* features[] = {&urid_feature, &(LV2_Feature){LV2_WORKER__schedule, &plugin->schedule},
                                   &(LV2_Feature){LV2_LOG__log, &plugin->log}, NULL};
  plugin->handle = plugin->descriptor->instantiate(plugin->descriptor, plugin->rate, "", features);
  REQUIRE(plugin->handle && plugin->info->control_count <= MOST_CONTROLS);
  for (size_t n = 0; n < BLOCK; ++n) {
    plugin->in[n] = (float)(n * n % 61) / 61.0f - 0.5f;
  }
  static const char taps[] = "1\n0.5\n";
  static const char filters[] = "Filter: ON PK Fc 500 Hz Gain 3 dB Q 1\n";
  scratch_write("taps.txt", (Input){(const uint8_t*)taps, strlen(taps)});
  scratch_write("filters.txt", (Input){(const uint8_t*)filters, strlen(filters)});
}

Plugin* plugin_take(const char* name, double rate) {
  static Plugin plugins[MOST_PLUGINS];
  char uri[TEXT_SIZE];
  snprintf(uri, sizeof uri, "urn:twiddle:%s", name);
  const PluginInfo* info = catalog_find(uri);
  Plugin* plugin = plugins;
  while (plugin->info && (plugin->info != info || plugin->rate != rate)) {
    ++plugin;
    REQUIRE(plugin < plugins + MOST_PLUGINS);
  }
  if (!plugin->info) {
    REQUIRE(info);
    *plugin = (Plugin){.info = info, .rate = rate};
    instantiate(plugin);
  }
  for (size_t i = 0; i < info->control_count; ++i) {
    plugin->controls[i] = info->controls[i].initial;
  }
  const State empty = {{{urid_of(STATE_VERSION_KEY), urid_of(LV2_ATOM__Int), &(int32_t){1}, sizeof(int32_t)}},
                       1};
  REQUIRE(plugin_restore(plugin, &empty));
  plugin->descriptor->activate(plugin->handle);
  plugin_run(plugin, 0, NULL, NULL);
  return plugin;
}

const PluginInfo* plugin_info(const Plugin* plugin) {
  return plugin->info;
}

void plugin_set(Plugin* plugin, const char* symbol, float value) {
  const size_t control = catalog_control(plugin->info, symbol);
  if (control != NO_CONTROL) {
    plugin->controls[control] = value;
  }
}

static void connect_ports(Plugin* plugin, const void* events, LV2_Atom_Sequence* notify) {
  for (uint32_t i = 0; i < plugin->info->port_count; ++i) {
    const size_t index = plugin->info->ports[i].index;
    void* const places[] = {[PORT_INPUT] = plugin->in,
                            [PORT_OUTPUT] = plugin->out[index % MAX_CHANNELS],
                            [PORT_CONTROL] = &plugin->controls[index],
                            [PORT_EVENTS] = (void*)events,
                            [PORT_NOTIFY] = notify};
    plugin->descriptor->connect_port(plugin->handle, i, places[plugin->info->ports[i].role]);
  }
}

void plugin_run(Plugin* plugin, size_t frames, const void* events, LV2_Atom_Sequence* notify) {
  const LV2_Worker_Interface* worker = plugin->descriptor->extension_data(LV2_WORKER__interface);
  for (bool is_first = true; is_first || frames > 0; is_first = false) {
    const size_t count = frames < BLOCK ? frames : BLOCK;
    frames -= count;
    connect_ports(plugin, is_first ? events : NULL, frames ? NULL : notify);
    plugin->descriptor->run(plugin->handle, (uint32_t)count);
    for (size_t c = 0; c < plugin->info->channels; ++c) {
      REQUIRE(all_finite(plugin->out[c], count));
    }
    REQUIRE(all_finite(plugin->controls, plugin->info->control_count));
    for (size_t i = 0; i < plugin->job_count; ++i) {
      worker->work(plugin->handle, NULL, NULL, (uint32_t)plugin->jobs[i].size, plugin->jobs[i].value);
      free(plugin->jobs[i].value);
    }
    plugin->job_count = 0;
  }
}

void state_add(State* state, LV2_URID key, LV2_URID type, Input value) {
  REQUIRE(state->count < MOST_PROPERTIES);
  state->properties[state->count++] = (Property){key, type, copy_bytes(value), value.size};
}

const Property* state_find(const State* state, LV2_URID key) {
  for (size_t i = 0; i < state->count; ++i) {
    if (state->properties[i].key == key) {
      return &state->properties[i];
    }
  }
  return NULL;
}

bool property_equals(const Property* a, const Property* b) {
  return a && b && a->type == b->type && a->size == b->size && memcmp(a->value, b->value, a->size) == 0;
}

void state_free(State* state) {
  while (state->count > 0) {
    free(state->properties[--state->count].value);
  }
}

static const void* retrieve(LV2_State_Handle state, uint32_t key, size_t* size, uint32_t* type,
                            uint32_t* flags) {
  const Property* property = state_find(state, key);
  if (!property) {
    return NULL;
  }
  *size = property->size;
  *type = property->type;
  *flags = LV2_STATE_IS_POD;
  return property->value;
}

static char* same_path(LV2_State_Map_Path_Handle handle, const char* path) {
  (void)handle;
  return strdup(path);
}

static const LV2_Feature* const state_features[] = {
    &(LV2_Feature){LV2_STATE__mapPath, &(LV2_State_Map_Path){NULL, same_path, same_path}}, NULL};

bool plugin_restore(Plugin* plugin, const State* state) {
  const LV2_State_Interface* interface = plugin->descriptor->extension_data(LV2_STATE__interface);
  const size_t logged = plugin->logged;
  const bool is_taken =
      interface->restore(plugin->handle, retrieve, (void*)state, 0, state_features) == LV2_STATE_SUCCESS;
  REQUIRE(is_taken || plugin->logged > logged);
  return is_taken;
}

static LV2_State_Status store(LV2_State_Handle state, uint32_t key, const void* value, size_t size,
                              uint32_t type, uint32_t flags) {
  (void)flags;
  state_add(state, key, type, (Input){value, size});
  return LV2_STATE_SUCCESS;
}

State plugin_save(Plugin* plugin) {
  const LV2_State_Interface* interface = plugin->descriptor->extension_data(LV2_STATE__interface);
  State state = {0};
  REQUIRE(interface->save(plugin->handle, store, &state, 0, state_features) == LV2_STATE_SUCCESS);
  return state;
}
