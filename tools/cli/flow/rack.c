#include "tools/cli/flow/rack.h"

#include "tools/cli/console.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SMALLEST_SHOWN_DB 0.05f

#define REFUSAL "cannot use "
#define REMARK "has loaded "

/// What the plugin logged after a phrase: a path, a colon and its words. NULL if it did not.
static const char* find_logged(const HostInstance* instance, const char* phrase) {
  const char* found = strstr(host_log(instance), phrase);
  return found ? found + strlen(phrase) : NULL;
}

/// The plugin knows a file by its real path, and the user as it was typed.
static const char* skip_path(const char* logged, const char* file) {
  char path[PATH_MAX];
  const bool has_path = realpath(file, path) && strncmp(logged, path, strlen(path)) == 0;
  return has_path ? logged + strlen(path) + strspn(logged + strlen(path), ": ") : logged;
}

static int line_length(const char* text) {
  return (int)strcspn(text, "\n");
}

/// Returns false if the plugin has refused its file.
static bool check_file(HostInstance* instance, const Link* link, HostError* error) {
  if (!(host_get(instance, OUTPUT_STATUS) < 0)) {
    return true;
  }
  const char* logged = find_logged(instance, REFUSAL);
  logged = logged ? logged : "its file";
  if (link->file) {
    const char* reason = skip_path(logged, link->file);
    return HOST_FAIL(error, REFUSAL "%s: %.*s", link->file, line_length(reason), reason);
  }
  return HOST_FAIL(error, "the preset %s " REFUSAL "%.*s", link->preset.name, line_length(logged), logged);
}

static bool restore(HostInstance* instance, const Link* link, const LilvState* state, HostError* error) {
  if (state && !host_state_restore(instance, state, HOST_RESTORE_AT_ONCE, error)) {
    return HOST_FAIL(error, "cannot use the preset %s: %s", link->preset.name, error->message);
  }
  if (state && host_ignored_properties(instance) > 0) {
    return HOST_FAIL(error,
                     "the preset %s has a property in its state that %s does not know: is one mistyped?",
                     link->preset.name, link->effect.name);
  }
  if (!link->file) {
    return true;
  }
  char path[PATH_MAX];
  if (!realpath(link->file, path)) {
    return HOST_FAIL(error, "cannot read %s: %s", link->file,
                     access(link->file, F_OK) == 0 ? "it is a pipe, and the plugin needs a file"
                                                   : strerror(errno));
  }
  host_clear_log(instance);
  return host_restore_path(instance, host_instance_plugin(instance)->path_parameter, path,
                           HOST_RESTORE_AT_ONCE, error);
}

static bool set_up(HostInstance* instance, const Link* link, const LilvState* state, HostError* error) {
  if (!restore(instance, link, state, error)) {
    return false;
  }
  for (size_t i = 0; i < link->setting_count; ++i) {
    host_set(instance, link->settings[i].symbol, link->settings[i].value);
  }
  host_activate(instance);
  host_run_empty(instance);
  return check_file(instance, link, error);
}

bool rack_init(Rack* rack, const Link* link, int rate, size_t channels, HostError* error) {
  const HostPlugin* plugin = channels == 2 ? link->effect.stereo : link->effect.mono;
  const size_t count = channels / plugin->inputs;
  *rack = (Rack){
      .link = link, .instances = calloc(count, sizeof(HostInstance*)), .channels = channels, .rate = rate};
  if (!rack->instances) {
    return HOST_FAIL(error, HOST_OUT_OF_MEMORY);
  }
  const HostOptions options = {.rate = rate, .features = HOST_FEATURES_ALL, .block = RACK_BLOCK};
  const Preset* preset = &link->preset;
  for (size_t i = 0; i < count; ++i) {
    HostInstance* instance = host_instance_new(plugin, &options, error);
    if (!instance) {
      return false;
    }
    rack->instances[rack->count++] = instance;
    const LilvState* state = preset->count ? preset->states[i < preset->count ? i : 0] : NULL;
    if (!set_up(instance, link, state, error)) {
      return false;
    }
    if (host_latency(instance) != host_latency(rack->instances[0])) {
      return HOST_FAIL(error, "the preset %s gives its channels different latencies", preset->name);
    }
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
  rack->has_run = false;
}

static void report_file(const Rack* rack, const char* name) {
  const Link* link = rack->link;
  const char* remark = find_logged(rack->instances[0], REMARK);
  if (remark) {
    remark = link->file ? skip_path(remark, link->file) : remark;
    console_warn("%s%s%.*s", link->file ? link->file : "", link->file ? ": " : "", line_length(remark),
                 remark);
  }
  if (effect_has_output(&link->effect, OUTPUT_TAIL) && rack_highest(rack, OUTPUT_STATUS) == 0) {
    console_warn("%s: %s has no file to work with; give one with --ir", name, link->name);
  }
  const float gain = rack_highest(rack, OUTPUT_NORMALIZE_GAIN);
  if (fabsf(gain) >= SMALLEST_SHOWN_DB) {
    console_report("%s: %s normalizes its response by %+.1f dB", name, link->name, gain);
  }
}

static void report_length(const Rack* rack, const char* name) {
  const float needed = rack_highest(rack, OUTPUT_NEEDED_LENGTH);
  const float length = rack_highest(rack, CONTROL_LENGTH);
  if (!(needed > length)) {
    return;
  }
  const float longest = host_find_port(rack->link->effect.mono, CONTROL_LENGTH)->maximum;
  if (needed <= longest) {
    console_warn("%s: the bands of %s are too low or narrow for length=%g; length=%g would hold them", name,
                 rack->link->name, length, needed);
  } else {
    console_warn("%s: the bands of %s are too low or narrow even for length=%g, which comes nearest", name,
                 rack->link->name, longest);
  }
}

void rack_report(const Rack* rack, const char* name, bool has_sidechain) {
  const Link* link = rack->link;
  report_file(rack, name);
  report_length(rack, name);
  for (size_t i = 0; i < link->setting_count; ++i) {
    if (!host_control(rack->instances[0], link->settings[i].symbol)) {
      console_warn("%s: %s acts on stereo files only", name, link->settings[i].symbol);
    }
  }
  if (rack_highest(rack, CONTROL_ADAPTIVE) == 0 && rack_highest(rack, CONTROL_LEARN) == 0 &&
      rack_highest(rack, OUTPUT_HAS_PROFILE) == 0) {
    console_warn("%s: with adaptive=off, %s has no profile to go by; give one with --learn or --preset", name,
                 link->name);
  }
  if (link->effect.mono->sidechains > 0 && !has_sidechain) {
    console_warn("%s: %s has no sidechain to listen to; give one with --sidechain", name, link->name);
  }
}

// Mono and stereo have loops of their own, which vectorise.
void rack_split(const float* restrict frames, size_t channels, size_t channel,
                float (*restrict planes)[RACK_BLOCK], size_t count) {
  if (channels == 1) {
    memcpy(planes[0], frames, count * sizeof *frames);
  } else if (channels == 2) {
    for (size_t i = 0; i < count; ++i) {
      planes[0][i] = frames[2 * i];
      planes[1][i] = frames[2 * i + 1];
    }
  } else {
    for (size_t i = 0; i < count; ++i) {
      planes[0][i] = frames[i * channels + channel];
    }
  }
}

void rack_join(float (*restrict planes)[RACK_BLOCK], float* restrict frames, size_t channels, size_t channel,
               size_t count) {
  if (channels == 1) {
    memcpy(frames, planes[0], count * sizeof *frames);
  } else if (channels == 2) {
    for (size_t i = 0; i < count; ++i) {
      frames[2 * i] = planes[0][i];
      frames[2 * i + 1] = planes[1][i];
    }
  } else {
    for (size_t i = 0; i < count; ++i) {
      frames[i * channels + channel] = planes[0][i];
    }
  }
}
