#include "plugin/shell/controls.h"

#include "dsp/simd/memory.h"

#include <stdlib.h>
#include <string.h>

bool controls_init(Controls* controls, const PluginInfo* info) {
  controls->info = info;
  controls->values = twiddle_alloc(info->control_count, sizeof(float));
  controls->ports = twiddle_alloc(info->control_count, sizeof(ControlPort));
  if (!controls->values || !controls->ports) {
    return false;
  }
  size_t first_output = info->control_count;
  for (size_t i = 0; i < info->control_count; ++i) {
    const bool is_output = info->controls[i].flags & CONTROL_IS_OUTPUT;
    ControlPort* port = &controls->ports[is_output ? --first_output : controls->input_count++];
    port->control = i;
    controls->values[i] = info->controls[i].initial;
    memcpy(&port->last_bits, &controls->values[i], sizeof(float));
  }
  return true;
}

void controls_destroy(Controls* controls) {
  free(controls->values);
  free(controls->ports);
}

void controls_connect(Controls* controls, size_t control, float* port) {
  for (size_t i = 0; i < controls->info->control_count; ++i) {
    if (controls->ports[i].control == control) {
      controls->ports[i].port = port;
    }
  }
}

bool controls_read(Controls* controls) {
  bool changed = false;
  for (ControlPort* input = controls->ports; input < controls->ports + controls->input_count; ++input) {
    if (!input->port) {
      continue;
    }
    const union {
      float value;
      uint32_t bits;
    } now = {*input->port};
    if (now.bits != input->last_bits) {
      input->last_bits = now.bits;
      const float value = control_clamp(&controls->info->controls[input->control], now.value);
      changed |= value != controls->values[input->control];
      controls->values[input->control] = value;
    }
  }
  return changed;
}

void controls_write(const Controls* controls) {
  for (size_t i = controls->input_count; i < controls->info->control_count; ++i) {
    const ControlPort* output = &controls->ports[i];
    if (output->port) {
      const ControlInfo* info = &controls->info->controls[output->control];
      *output->port = control_limit(info, controls->values[output->control]);
    }
  }
}
