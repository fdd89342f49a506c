// Streams a file through a rack. With cores to spare, one block is read while the one before it is treated
// and the one before that is written.

#ifndef TWIDDLE_CLI_PIPELINE_H
#define TWIDDLE_CLI_PIPELINE_H

#include "tools/cli/audio/writer.h"
#include "tools/cli/console.h"
#include "tools/cli/rack.h"
#include "tools/cli/sidechain.h"

typedef struct {
  Reader* reader;
  Sidechain* sidechain; ///< Optional
  const Rack* rack;
  Writer* writer;     ///< Optional. It gets the output without the latency, and with the rack's tail.
  Progress* progress; ///< Optional
  int64_t frames;     ///< The most to read, or LENGTH_UNKNOWN for all
  size_t threads;
} Pipeline;

bool pipeline_run(const Pipeline* pipeline, HostError* error);

#endif
