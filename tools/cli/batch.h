// The files that a request stands for, each with its output.

#ifndef TWIDDLE_CLI_BATCH_H
#define TWIDDLE_CLI_BATCH_H

#include "tools/cli/job.h"

/// Start with its request alone, and end with batch_free().
typedef struct {
  const Request* request;
  Job* jobs;
  size_t count;
} Batch;

/// Looks into the folders among the inputs, and names the outputs. It writes nothing.
bool batch_plan(Batch* batch, HostError* error);
void batch_free(Batch* batch);

#endif
