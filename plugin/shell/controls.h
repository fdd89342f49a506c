// An instance's control ports and their clamped values. For the audio thread, once made.

#ifndef TWIDDLE_PLUGIN_CONTROLS_H
#define TWIDDLE_PLUGIN_CONTROLS_H

#include "plugin/catalog.h"

#include <twiddle/attributes.h>

#include <stdint.h>

typedef struct {
  float* port;
  uint32_t last_bits; ///< Compared as bits, so that a NaN counts as unchanged
  size_t control;
} ControlPort;

typedef struct {
  const PluginInfo* info;
  float* values;      ///< By place in the catalog
  ControlPort* ports; ///< The inputs, then the outputs
  size_t input_count;
} Controls;

/// Returns false if memory runs out.
bool controls_init(Controls* controls, const PluginInfo* info);

void controls_destroy(Controls* controls);

TWIDDLE_REALTIME void controls_connect(Controls* controls, size_t control, float* port);

/// Reads the input ports, and returns whether a value has changed.
TWIDDLE_REALTIME bool controls_read(Controls* controls);

TWIDDLE_REALTIME void controls_write(const Controls* controls);

#endif
