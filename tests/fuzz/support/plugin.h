// The least host that can hand a plugin any state and any events. The plugins are linked in, not loaded.

#ifndef TWIDDLE_TESTS_FUZZ_PLUGIN_H
#define TWIDDLE_TESTS_FUZZ_PLUGIN_H

#include "plugin/catalog.h"
#include "tests/fuzz/support/fuzz.h"

#include <lv2/atom/atom.h>
#include <lv2/urid/urid.h>

typedef struct Plugin Plugin;

typedef struct {
  LV2_URID key;
  LV2_URID type;
  void* value; ///< For free()
  size_t size;
} Property;

enum { MOST_PROPERTIES = 4 };

typedef struct {
  Property properties[MOST_PROPERTIES];
  size_t count;
} State;

#define STATE_VERSION_KEY "urn:twiddle:state#version"

/// A plugin by its short name, with default controls, no state and no audio history. As making one costs more
/// than a whole input, the same name and rate give the same instance again. The scratch folder gets the files
/// "taps.txt" and "filters.txt", which Convolve and the EQ take.
Plugin* plugin_take(const char* name, double rate);

const PluginInfo* plugin_info(const Plugin* plugin);

/// Does nothing if the plugin has no such control.
void plugin_set(Plugin* plugin, const char* symbol, float value);

/// Both ports may be NULL. Runs the worker too, and requires finite audio and output controls.
void plugin_run(Plugin* plugin, size_t frames, const void* events, LV2_Atom_Sequence* notify);

/// Returns whether it is taken, and requires a refusal to be logged.
bool plugin_restore(Plugin* plugin, const State* state);

State plugin_save(Plugin* plugin);

void state_add(State* state, LV2_URID key, LV2_URID type, Input value);

/// Returns NULL if there is none.
const Property* state_find(const State* state, LV2_URID key);

bool property_equals(const Property* a, const Property* b);
void state_free(State* state);

#endif
