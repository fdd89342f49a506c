// The whole of the work on one file: learning, treating, setting the loudness, and saving a preset.

#ifndef TWIDDLE_CLI_JOB_H
#define TWIDDLE_CLI_JOB_H

#include "tools/cli/console.h"
#include "tools/cli/output.h"
#include "tools/cli/request.h"

typedef enum { JOB_PLANNED, JOB_PASSED_OVER, JOB_FAILED } JobState;

typedef struct {
  char* input;
  FileId input_id;
  char* output; ///< NULL if only a preset is wanted
  int64_t bytes;
  size_t order; ///< On the command line
  Progress progress;
  JobState state;
} Job;

bool job_run(Job* job, const Request* request, size_t threads, HostError* error);

#endif
