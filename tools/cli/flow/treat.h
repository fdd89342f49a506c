// The source that runs audio through a rack, and takes out its latency.

#ifndef TWIDDLE_CLI_FLOW_TREAT_H
#define TWIDDLE_CLI_FLOW_TREAT_H

#include "tools/cli/flow/survey.h"

typedef enum {
  TREAT_WHOLE,     ///< It gives as many frames as it takes
  TREAT_WITH_TAIL, ///< And then the sound that follows them
  TREAT_TO_LEARN,  ///< The rack hears nothing after the last frame, so those within its latency are not given
} TreatEnding;

typedef struct {
  TreatEnding ending;
  Source*
      sidechain;  ///< Optional, and owned. It has the rack's rate and channels, and is silent after its end.
  size_t threads; ///< Among which the instances are shared
  Finding* findings; ///< Optional: one for each instance
  int64_t start;     ///< The input's frame that comes first
} Treatment;

Source* treat_source(Source* upstream, Rack* rack, Treatment treatment, HostError* error);

#endif
