// The instances of one effect that treat one file: the stereo plugin for two channels, else a mono one for
// each channel.

#ifndef TWIDDLE_CLI_FLOW_RACK_H
#define TWIDDLE_CLI_FLOW_RACK_H

#include "tools/cli/chain.h"

enum { RACK_BLOCK = 1024, RACK_WIDEST = 2 };

typedef struct {
  const Link* link;
  HostInstance** instances;
  size_t count;
  size_t channels;
  int rate;
  bool has_run;
} Rack;

/// Applies the preset, then the file, then the controls. Call rack_free() whatever this returns.
bool rack_init(Rack* rack, const Link* link, int rate, size_t channels, HostError* error);
void rack_free(Rack* rack);

void rack_set(const Rack* rack, const char* symbol, float value);

/// The highest value of a control in any instance, or NaN if there is no such control.
float rack_highest(const Rack* rack, const char* symbol);

/// Clears the audio history and keeps what was learned.
void rack_restart(Rack* rack);

/// Take one instance's channels out of up to RACK_BLOCK interleaved frames, and put them back.
void rack_split(const float* restrict frames, size_t channels, size_t channel,
                float (*restrict planes)[RACK_BLOCK], size_t count);
void rack_join(float (*restrict planes)[RACK_BLOCK], float* restrict frames, size_t channels, size_t channel,
               size_t count);

/// Passes on what the plugin said of its file, and warns of settings that cannot work. `name` is the input's.
void rack_report(const Rack* rack, const char* name, bool has_sidechain);

#endif
