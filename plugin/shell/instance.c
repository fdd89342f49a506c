#include "plugin/shell/instance.h"

#include "dsp/stream/sizes.h"
#include "plugin/shell/float_mode.h"
#include "plugin/shell/messages.h"
#include "plugin/shell/resident.h"

#include <math.h>
#include <stdlib.h>

#define MIN_RATE 1000.0
#define MAX_RATE 768000.0

static bool make_parts(Instance* self) {
  const Adapter* adapter = self->adapter;
  self->effect = adapter->create(self->rate, self->info->channels);
  if (!self->effect || !controls_init(&self->controls, self->info) ||
      !audio_path_init(&self->path, self->info, adapter, self->effect, self->rate)) {
    return false;
  }
  const bool can_show = self->host.maps_uris || self->host.inline_display;
  self->display = can_show ? display_new(&self->path, self->rate, self->host.inline_display) : NULL;
  self->learned = adapter->memory ? learned_new(adapter->memory, self->effect) : NULL;
  self->file = adapter->file ? file_slot_new(adapter->file, self->effect, &self->host) : NULL;
  return (self->display || !can_show) && (self->learned || !adapter->memory) &&
         (self->file || !adapter->file);
}

Instance* instance_new(const PluginInfo* info, const Adapter* adapter, double rate,
                       const LV2_Feature* const* features) {
  Instance* self = twiddle_alloc(1, sizeof(Instance));
  if (!self) {
    return NULL;
  }
  self->info = info;
  self->adapter = adapter;
  self->rate = fmin(fmax(rate, MIN_RATE), MAX_RATE); // Refusing a rate would crash lv2apply.
  host_init(&self->host, features, info, adapter);
  if (!make_parts(self)) {
    instance_cleanup(self);
    return NULL;
  }
  make_code_resident();
  instance_activate(self);
  return self;
}

void instance_cleanup(LV2_Handle handle) {
  Instance* self = handle;
  file_slot_free(self->file);
  learned_free(self->learned);
  display_free(self->display);
  audio_path_destroy(&self->path);
  controls_destroy(&self->controls);
  if (self->effect) {
    self->adapter->destroy(self->effect);
  }
  free(self);
}

void instance_connect_port(LV2_Handle handle, uint32_t port, void* data) {
  Instance* self = handle;
  if (port >= self->info->port_count) {
    return;
  }
  const size_t index = self->info->ports[port].index;
  switch (self->info->ports[port].role) {
  case PORT_INPUT:
    self->path.in_ports[index] = data;
    break;
  case PORT_OUTPUT:
    self->path.out_ports[index] = data;
    break;
  case PORT_CONTROL:
    controls_connect(&self->controls, index, data);
    break;
  case PORT_EVENTS:
    self->events = data;
    break;
  case PORT_NOTIFY:
    self->notify = data;
    break;
  }
}

void instance_activate(LV2_Handle handle) {
  Instance* self = handle;
  self->adapter->reset(self->effect);
  audio_path_reset(&self->path);
  if (self->display) {
    display_reset(self->display);
  }
  self->configured = false;
}

static void before_audio(Instance* self) {
  float* controls = self->controls.values;
  if (self->host.maps_uris) {
    messages_read(self);
  }
  if (self->learned) {
    learned_adopt(self->learned);
  }
  const bool has_changed = controls_read(&self->controls) || !self->configured;
  if (has_changed) {
    self->configured = true;
    self->adapter->configure(self->effect, controls);
  }
  if (self->file && file_slot_poll(self->file)) {
    const FileReport* report = file_slot_report(self->file);
    controls[self->adapter->file->status_control] = (float)report->status;
    self->path_is_due = true;
    if (!report->is_restored && report->status >= FILE_STATUS_NONE) {
      change_notice_raise(&self->change);
    }
  }
  const float latency = self->adapter->latency ? (float)self->adapter->latency(self->effect) : 0.0f;
  if (has_changed || latency != controls[CONTROL_LATENCY]) { // A new file can change it too.
    controls[CONTROL_LATENCY] = latency;
    audio_path_configure(&self->path, controls);
  }
}

static void after_audio(Instance* self, size_t frames) {
  if (self->learned && learned_publish(self->learned)) {
    change_notice_raise(&self->change);
  }
  change_notice_advance(&self->change, (double)frames / self->rate);
  if (self->adapter->report) {
    self->adapter->report(self->effect, self->controls.values);
  }
  controls_write(&self->controls);
  if (self->display) {
    display_advance(self->display, frames);
  }
  if (self->host.maps_uris) {
    messages_write(self);
  }
}

void instance_run(LV2_Handle handle, uint32_t frames) {
  Instance* self = handle;
  const uint64_t host_mode = float_mode_enter();
  before_audio(self);
  for (size_t done = 0, count = 0; done < frames; done += count) {
    count = twiddle_min_size(frames - done, ADAPTER_MAX_FRAMES);
    audio_path_run(&self->path, done, count);
    if (self->display) {
      display_listen(self->display, count);
    }
  }
  after_audio(self, frames);
  float_mode_set(host_mode);
}
