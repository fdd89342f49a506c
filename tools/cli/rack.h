// The instances that treat one file: the stereo plugin for two channels, else a mono one for each channel.

#ifndef TWIDDLE_CLI_RACK_H
#define TWIDDLE_CLI_RACK_H

#include "tools/cli/request.h"

typedef struct {
  HostInstance** instances;
  size_t count;
  size_t channels;
  size_t latency;
  int64_t tail; ///< In frames; 0 unless it was asked for
} Rack;

/// Applies the preset, then the file, then the controls. Call rack_free() whatever this returns.
bool rack_init(Rack* rack, const Request* request, int rate, size_t channels, HostError* error);
void rack_free(Rack* rack);

/// Runs one instance on its channels of interleaved frames. `side` may be NULL. Different instances
/// may run at once.
void rack_run(const Rack* rack, size_t index, const float* in, const float* side, float* out, size_t frames);

void rack_set(const Rack* rack, const char* symbol, float value);

/// The highest value of a control in any instance.
float rack_highest(const Rack* rack, const char* symbol);

/// Clears the audio history and keeps what was learned.
void rack_restart(Rack* rack);

#endif
