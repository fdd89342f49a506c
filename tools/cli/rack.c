#include "tools/cli/rack.h"

#include "tools/cli/console.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { RACK_BLOCK = 1024, WIDEST = 2 };

/// Returns false if the plugin has refused its file. For a preset, only the plugin's log names that file.
static bool check_file(HostInstance* instance, const Request* request, HostError* error) {
  const float status = host_get(instance, OUTPUT_STATUS);
  if (!(status < 0)) {
    return true;
  }
  const char* label = host_port_label(host_find_port(host_instance_plugin(instance), OUTPUT_STATUS), status);
  const char* reason = label ? label : "refused";
  if (request->ir) {
    return HOST_FAIL(error, "cannot use %s: %s", request->ir, reason);
  }
  const char* log = host_log(instance);
  const char* words = strstr(log, "cannot use ");
  if (words) {
    return HOST_FAIL(error, "the preset %s %.*s", request->preset_name, (int)strcspn(words, "\n"), words);
  }
  return HOST_FAIL(error, "the preset %s cannot use its file: %s", request->preset_name, reason);
}

static bool restore(HostInstance* instance, const Request* request, const LilvState* state,
                    HostError* error) {
  if (state && !host_state_restore(instance, state, HOST_RESTORE_AT_ONCE, error)) {
    return HOST_FAIL(error, "cannot use the preset %s: %s", request->preset_name, error->message);
  }
  if (!request->ir) {
    return true;
  }
  char path[PATH_MAX];
  if (!realpath(request->ir, path)) {
    return HOST_FAIL(error, "cannot read %s: %s", request->ir,
                     access(request->ir, F_OK) == 0 ? "it is a pipe, and --ir needs a file"
                                                    : strerror(errno));
  }
  host_clear_log(instance);
  return host_restore_path(instance, host_instance_plugin(instance)->path_parameter, path,
                           HOST_RESTORE_AT_ONCE, error);
}

static bool set_up(HostInstance* instance, const Request* request, const LilvState* state, HostError* error) {
  if (!restore(instance, request, state, error)) {
    return false;
  }
  for (size_t i = 0; i < request->setting_count; ++i) {
    host_set(instance, request->settings[i].symbol, request->settings[i].value);
  }
  host_activate(instance);
  host_run_empty(instance);
  return check_file(instance, request, error);
}

bool rack_init(Rack* rack, const Request* request, int rate, size_t channels, HostError* error) {
  const HostPlugin* plugin = channels == 2 ? request->effect.stereo : request->effect.mono;
  const size_t count = (channels + plugin->inputs - 1) / plugin->inputs;
  *rack = (Rack){.instances = calloc(count, sizeof(HostInstance*)), .channels = channels};
  if (!rack->instances) {
    return HOST_FAIL(error, HOST_OUT_OF_MEMORY);
  }
  const HostOptions options = {.rate = rate, .features = HOST_FEATURES_ALL, .block = RACK_BLOCK};
  const Preset* preset = &request->preset;
  for (size_t i = 0; i < count; ++i) {
    HostInstance* instance = host_instance_new(plugin, &options, error);
    if (!instance) {
      return false;
    }
    rack->instances[rack->count++] = instance;
    const LilvState* state = preset->count ? preset->states[i < preset->count ? i : 0] : NULL;
    if (!set_up(instance, request, state, error)) {
      return false;
    }
    if (host_latency(instance) != host_latency(rack->instances[0])) {
      return HOST_FAIL(error, "the preset %s gives its channels different latencies", request->preset_name);
    }
  }
  rack->latency = host_latency(rack->instances[0]);
  if (request->wants_tail) {
    rack->tail = llround(fmax(0, (double)rack_highest(rack, OUTPUT_TAIL) * rate));
  }
  return true;
}

void rack_free(Rack* rack) {
  for (size_t i = 0; i < rack->count; ++i) {
    host_instance_free(rack->instances[i]);
  }
  free(rack->instances);
  *rack = (Rack){0};
}

/// Takes `width` channels from `first` on. Mono and stereo have loops of their own, which vectorise.
static void split(const float* restrict frames, size_t channels, size_t first, size_t width,
                  float (*restrict planes)[RACK_BLOCK], size_t count) {
  if (channels == 1 && width == 1) {
    memcpy(planes[0], frames, count * sizeof *frames);
  } else if (channels == 2 && width == 2) {
    for (size_t i = 0; i < count; ++i) {
      planes[0][i] = frames[2 * i];
      planes[1][i] = frames[2 * i + 1];
    }
  } else {
    for (size_t plane = 0; plane < width; ++plane) {
      // An effect that exists only in stereo gets a last odd channel twice.
      const size_t channel = first + plane < channels ? first + plane : first;
      for (size_t i = 0; i < count; ++i) {
        planes[plane][i] = frames[i * channels + channel];
      }
    }
  }
}

static void join(float (*restrict planes)[RACK_BLOCK], size_t first, size_t width, float* restrict frames,
                 size_t channels, size_t count) {
  if (channels == 1) {
    memcpy(frames, planes[0], count * sizeof *frames);
  } else if (channels == 2 && width == 2) {
    for (size_t i = 0; i < count; ++i) {
      frames[2 * i] = planes[0][i];
      frames[2 * i + 1] = planes[1][i];
    }
  } else {
    for (size_t plane = 0; plane < width && first + plane < channels; ++plane) {
      for (size_t i = 0; i < count; ++i) {
        frames[i * channels + first + plane] = planes[plane][i];
      }
    }
  }
}

void rack_run(const Rack* rack, size_t index, const float* in, const float* side, float* out, size_t frames) {
  HostInstance* instance = rack->instances[index];
  const HostPlugin* plugin = host_instance_plugin(instance);
  const size_t channels = rack->channels;
  const size_t first = index * plugin->inputs;
  _Alignas(64) float inputs[2 * WIDEST][RACK_BLOCK] = {{0}};
  _Alignas(64) float outputs[WIDEST][RACK_BLOCK];
  const float* const sources[] = {inputs[0], inputs[1], inputs[2], inputs[3]};
  float* const sinks[] = {outputs[0], outputs[1]};
  for (size_t at = 0; at < frames; at += RACK_BLOCK) {
    const size_t count = frames - at < RACK_BLOCK ? frames - at : RACK_BLOCK;
    split(in + at * channels, channels, first, plugin->inputs, inputs, count);
    if (side) {
      split(side + at * channels, channels, first, plugin->sidechains, inputs + plugin->inputs, count);
    }
    host_run(instance, sources, sinks, count);
    join(outputs, first, plugin->outputs, out + at * channels, channels, count);
  }
}

void rack_set(const Rack* rack, const char* symbol, float value) {
  for (size_t i = 0; i < rack->count; ++i) {
    host_set(rack->instances[i], symbol, value);
  }
}

float rack_highest(const Rack* rack, const char* symbol) {
  float highest = NAN;
  for (size_t i = 0; i < rack->count; ++i) {
    highest = fmaxf(highest, host_get(rack->instances[i], symbol));
  }
  return highest;
}

void rack_restart(Rack* rack) {
  for (size_t i = 0; i < rack->count; ++i) {
    host_run_empty(rack->instances[i]);
    host_deactivate(rack->instances[i]);
    host_activate(rack->instances[i]);
    host_run_empty(rack->instances[i]);
  }
  rack->latency = host_latency(rack->instances[0]);
}
