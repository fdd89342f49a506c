// One file's way through a chain: its reader, its sidechain, and a rack for each effect.

#ifndef TWIDDLE_CLI_FLOW_PIPELINE_H
#define TWIDDLE_CLI_FLOW_PIPELINE_H

#include "tools/cli/flow/input.h"
#include "tools/cli/flow/treat.h"
#include "tools/cli/request.h"

typedef struct {
  const Request* request;
  size_t threads;
  Reader* reader;
  Rack racks[CHAIN_MOST_LINKS];
  RackSurvey surveys[CHAIN_MOST_LINKS];
  Reader* sidechains[CHAIN_MOST_LINKS];
  size_t count;
} Pipeline;

/// Call pipeline_close() whatever this returns.
bool pipeline_open(Pipeline* pipeline, const Request* request, const char* input, size_t threads,
                   HostError* error);
void pipeline_close(Pipeline* pipeline);

/// A stretch of the input, with the channels that the racks take. The last two are as for input_source().
Source* pipeline_input(Pipeline* pipeline, Stretch stretch, Progress* progress, int64_t* not_finite,
                       HostError* error);

/// Runs what pipeline_input() gave from `start` seconds on through the first `count` racks. The last of them
/// ends as `ending` says.
Source* pipeline_treat(Pipeline* pipeline, Source* upstream, double start, size_t count, TreatEnding ending,
                       HostError* error);

/// Has each rack that can learn do so from the stretch that was asked for.
bool pipeline_learn(Pipeline* pipeline, HostError* error);

/// Surveys the whole file for each rack that it suits, unless it comes from a pipe or one pass was asked for.
bool pipeline_survey(Pipeline* pipeline, Progress* progress, HostError* error);

/// Takes from the racks what the surveys gave them, which holds for this file alone.
bool pipeline_forget_surveys(Pipeline* pipeline, HostError* error);

#endif
