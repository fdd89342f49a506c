#include "tools/host/private.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void connect_ports(HostInstance* instance) {
  const HostPlugin* plugin = instance->plugin;
  uint32_t* next_input = instance->audio_ports;
  uint32_t* next_sidechain = next_input + plugin->inputs;
  uint32_t* next_output = next_sidechain + plugin->sidechains;
  for (uint32_t i = 0; i < plugin->port_count; ++i) {
    const HostPort* port = &plugin->ports[i];
    instance->controls[i] = port->default_value;
    const bool gets_float = port->kind == HOST_PORT_CONTROL || port->kind == HOST_PORT_ATOM;
    lilv_instance_connect_port(instance->lilv, i, gets_float ? &instance->controls[i] : NULL);
    if (port->kind == HOST_PORT_AUDIO) {
      uint32_t** next = port->is_sidechain ? &next_sidechain : &next_input;
      *(port->is_input ? (*next)++ : next_output++) = i;
    } else if (port->is_latency && !port->is_input) {
      instance->latency = &instance->controls[i];
    }
  }
}

static bool start(HostInstance* instance, HostError* error) {
  const HostPlugin* plugin = instance->plugin;
  instance->controls = calloc(plugin->port_count, sizeof *instance->controls);
  instance->audio_ports = calloc(plugin->port_count, sizeof *instance->audio_ports);
  if (!instance->controls || !instance->audio_ports) {
    return HOST_FAIL(error, HOST_OUT_OF_MEMORY);
  }
  pthread_mutex_lock(&plugin->world->lock);
  errno = 0;
  instance->lilv = lilv_plugin_instantiate(plugin->lilv, instance->options.rate, instance->feature_list);
  const int cause = errno;
  pthread_mutex_unlock(&plugin->world->lock);
  if (!instance->lilv && cause == ENOMEM) {
    return HOST_FAIL(error, "%s does not start: " HOST_OUT_OF_MEMORY, plugin->uri);
  }
  if (!instance->lilv) {
    const char* log = host_log(instance);
    return HOST_FAIL(error, "%s could not be loaded or started%s%.*s", plugin->uri, *log ? ": " : "",
                     (int)strcspn(log, "\n"), log);
  }
  if (instance->options.features & HOST_FEATURE_WORKER) {
    instance->worker.interface = lilv_instance_get_extension_data(instance->lilv, LV2_WORKER__interface);
  }
  connect_ports(instance);
  return host_atoms_init(instance) || HOST_FAIL(error, HOST_OUT_OF_MEMORY);
}

HostInstance* host_instance_new(const HostPlugin* plugin, const HostOptions* options, HostError* error) {
  // Not calloc(), whose pages would first be touched inside run().
  HostInstance* instance = aligned_alloc(_Alignof(HostInstance), sizeof *instance);
  if (!instance) {
    host_error_set(error, HOST_OUT_OF_MEMORY);
    return NULL;
  }
  memset(instance, 0, sizeof *instance);
  instance->plugin = plugin;
  instance->options = *options;
  host_worker_init(&instance->worker);
  host_features_init(instance);
  if (!start(instance, error)) {
    host_instance_free(instance);
    return NULL;
  }
  return instance;
}

void host_instance_free(HostInstance* instance) {
  if (!instance) {
    return;
  }
  if (instance->lilv) {
    host_deactivate(instance);
    pthread_mutex_lock(&instance->plugin->world->lock);
    lilv_instance_free(instance->lilv);
    pthread_mutex_unlock(&instance->plugin->world->lock);
  }
  host_atoms_destroy(&instance->atoms);
  host_features_destroy(instance);
  free(instance->audio_ports);
  free(instance->controls);
  free(instance);
}

const HostPlugin* host_instance_plugin(const HostInstance* instance) {
  return instance->plugin;
}

LilvInstance* host_lilv_instance(HostInstance* instance) {
  return instance->lilv;
}

void host_activate(HostInstance* instance) {
  if (!instance->is_active) {
    lilv_instance_activate(instance->lilv);
    instance->is_active = true;
  }
}

void host_deactivate(HostInstance* instance) {
  if (instance->is_active) {
    lilv_instance_deactivate(instance->lilv);
    instance->is_active = false;
  }
}

static const HostPort* find_control(const HostInstance* instance, const char* symbol) {
  const HostPort* port = host_find_port(instance->plugin, symbol);
  return port && port->kind == HOST_PORT_CONTROL ? port : NULL;
}

float* host_control(HostInstance* instance, const char* symbol) {
  const HostPort* port = find_control(instance, symbol);
  return port ? &instance->controls[port->index] : NULL;
}

bool host_set(HostInstance* instance, const char* symbol, float value) {
  const HostPort* port = find_control(instance, symbol);
  if (!port || !port->is_input) {
    return false;
  }
  instance->controls[port->index] = value;
  return true;
}

float host_get(const HostInstance* instance, const char* symbol) {
  const HostPort* port = find_control(instance, symbol);
  return port ? instance->controls[port->index] : NAN;
}

size_t host_latency(const HostInstance* instance) {
  return instance->latency && *instance->latency > 0 ? (size_t)lrintf(*instance->latency) : 0;
}

static void run_connected(HostInstance* instance, size_t frames) {
  host_atoms_before_run(&instance->atoms);
  lilv_instance_run(instance->lilv, (uint32_t)frames);
  if (!instance->options.manual_worker) {
    host_work(instance);
    host_respond(instance);
  }
  host_atoms_after_run(&instance->atoms);
}

void host_run(HostInstance* instance, const float* const* in, float* const* out, size_t frames) {
  const size_t inputs = instance->plugin->inputs + instance->plugin->sidechains;
  for (size_t i = 0; i < inputs; ++i) {
    lilv_instance_connect_port(instance->lilv, instance->audio_ports[i], (void*)in[i]);
  }
  for (size_t i = 0; i < instance->plugin->outputs; ++i) {
    lilv_instance_connect_port(instance->lilv, instance->audio_ports[inputs + i], out[i]);
  }
  run_connected(instance, frames);
}

void host_run_empty(HostInstance* instance) {
  const HostPlugin* plugin = instance->plugin;
  for (size_t i = 0; i < plugin->inputs + plugin->sidechains + plugin->outputs; ++i) {
    const uint32_t index = instance->audio_ports[i];
    lilv_instance_connect_port(instance->lilv, index, &instance->controls[index]);
  }
  run_connected(instance, 0);
}
