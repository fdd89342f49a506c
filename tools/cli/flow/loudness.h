// Brings audio to a loudness with one gain and a limiter. The audio waits in a scratch file while it is
// measured, and while the gain is found that makes up for what the limiter takes.

#ifndef TWIDDLE_CLI_FLOW_LOUDNESS_H
#define TWIDDLE_CLI_FLOW_LOUDNESS_H

#include "tools/cli/console.h"
#include "tools/cli/flow/meter.h"

typedef struct {
  double loudness; ///< In LUFS
  bool is_lossy;   ///< The codec that follows will raise the peaks
  const Speakers* speakers;
  const char* folder; ///< For the scratch file, or NULL
  const char* name;   ///< For warnings
  Progress* progress;
  size_t threads;
} LoudnessGoal;

/// Reads all of its upstream before it returns. `levels` are those of what it will give.
Source* loudness_source(Source* upstream, const LoudnessGoal* goal, Levels* levels, HostError* error);

#endif
