// The source that reads a stretch of a file.

#ifndef TWIDDLE_CLI_FLOW_INPUT_H
#define TWIDDLE_CLI_FLOW_INPUT_H

#include "tools/cli/audio/target.h"
#include "tools/cli/console.h"
#include "tools/cli/flow/source.h"

/// The frame at a time, or LENGTH_UNKNOWN for one past any file's end.
int64_t frame_at(double seconds, int rate);

/// Samples that are infinite or not a number become 0, and are counted in `not_finite`. That and `progress`
/// may be NULL.
Source* input_source(Reader* reader, Stretch stretch, Progress* progress, int64_t* not_finite,
                     HostError* error);

#endif
