// twiddle render: gives each input its output, and shares the files among the cores.

#include "tools/cli/audio/reader.h"
#include "tools/cli/bundle.h"
#include "tools/cli/commands.h"
#include "tools/cli/job.h"
#include "tools/cli/output.h"
#include "tools/cli/parallel.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
  const Request* request;
  Job* jobs;
  size_t count;
} Batch;

static char* name_in_folder(const Request* request, const char* input) {
  const char* slash = strrchr(input, '/');
  const char* file = slash ? slash + 1 : input;
  const char* extension = path_extension(file);
  const char* format = request->format_name;
  const size_t kept = strlen(file) - (format && *extension ? strlen(extension) + 1 : 0);
  const bool has_slash = request->out_dir[strlen(request->out_dir) - 1] == '/';
  char* path = NULL;
  return asprintf(&path, "%s%s%.*s%s%s", request->out_dir, has_slash ? "" : "/", (int)kept, file,
                  format ? "." : "", format ? format : "") < 0
             ? NULL
             : path;
}

static bool plan(Batch* batch, HostError* error) {
  const Request* request = batch->request;
  double total = 0;
  for (size_t i = 0; i < batch->count; ++i) {
    Job* job = &batch->jobs[i];
    struct stat status;
    job->input = request->inputs[i];
    job->input_id = file_id(job->input, STDIN_FILENO);
    job->order = i;
    job->bytes = 1 + (stat(job->input, &status) == 0 ? status.st_size : 0);
    total += (double)job->bytes;
    if (request->out_dir || request->output) {
      job->output = request->out_dir ? name_in_folder(request, job->input) : strdup(request->output);
      if (!job->output) {
        return HOST_FAIL(error, HOST_OUT_OF_MEMORY);
      }
    }
  }
  for (size_t i = 0; i < batch->count; ++i) {
    batch->jobs[i].progress.share = (double)batch->jobs[i].bytes / total;
  }
  char bundle[PATH_MAX];
  return (!request->out_dir || make_folders(request->out_dir, error)) &&
         (!request->save_preset || preset_place(&request->effect, request->save_preset, bundle, error));
}

/// No output may be an input, or the output of an earlier file.
static bool check_output(const Batch* batch, const Job* job, HostError* error) {
  const Request* request = batch->request;
  const char* name = output_name(job->output);
  if ((request->ir && output_is_input(job->output, request->ir)) ||
      (request->sidechain && output_is_input(job->output, request->sidechain))) {
    return HOST_FAIL(error, "%s is also an input, and would be lost: choose another output", name);
  }
  const FileId output = file_id(job->output, STDOUT_FILENO);
  for (const Job* other = batch->jobs; other < batch->jobs + batch->count; ++other) {
    if (file_id_equals(output, other->input_id)) {
      return HOST_FAIL(error, "%s is also the input, and would be lost: choose another output", name);
    }
    if (other < job && strcmp(other->output, job->output) == 0) {
      return HOST_FAIL(error, "%s is left out, as %s is already the output of %s", job->input, name,
                       other->input);
    }
  }
  return true;
}

/// With the longest first, the cores finish together.
static int compare_sizes(const void* a, const void* b) {
  const Job* left = a;
  const Job* right = b;
  if (left->bytes != right->bytes) {
    return left->bytes > right->bytes ? -1 : 1;
  }
  return left->order < right->order ? -1 : 1;
}

static void run_job(void* context, size_t index) {
  const Batch* batch = context;
  const size_t cores = batch->request->threads;
  Job* job = &batch->jobs[index];
  HostError error;
  if (!job->has_failed && !job_run(job, batch->request, (cores + batch->count - 1) / batch->count, &error)) {
    console_error("%s", error.message);
    job->has_failed = true;
  }
  console_finish(&job->progress);
}

static bool run_jobs(Batch* batch) {
  for (Job* job = batch->jobs; job < batch->jobs + batch->count; ++job) {
    HostError error;
    if (job->output && !check_output(batch, job, &error)) {
      console_error("%s", error.message);
      job->has_failed = true;
    }
  }
  qsort(batch->jobs, batch->count, sizeof(Job), compare_sizes);
  parallel_run(batch->count, batch->request->threads, run_job, batch);
  size_t failures = 0;
  for (size_t i = 0; i < batch->count; ++i) {
    failures += batch->jobs[i].has_failed;
  }
  if (failures > 0 && batch->count > 1) {
    console_error("%zu of %zu files failed", failures, batch->count);
  }
  return failures == 0;
}

static bool render(const Request* request) {
  console_start(request->input_count, request->is_quiet);
  Batch batch = {request, calloc(request->input_count, sizeof(Job)), request->input_count};
  HostError error = {HOST_OUT_OF_MEMORY};
  const bool is_planned = batch.jobs && plan(&batch, &error);
  if (!is_planned) {
    console_error("%s", error.message);
  }
  const bool ok = is_planned && run_jobs(&batch);
  for (size_t i = 0; batch.jobs && i < batch.count; ++i) {
    free(batch.jobs[i].output);
  }
  free(batch.jobs);
  return ok;
}

int command_render(int argc, char** argv) {
  HostError error;
  HostWorld* world = bundle_open(&error);
  if (!world) {
    console_error("%s", error.message);
    return EXIT_FAILURE;
  }
  Request request;
  int status = EXIT_USAGE;
  if (request_parse(&request, world, argc, argv, &error)) {
    status = render(&request) ? EXIT_SUCCESS : EXIT_FAILURE;
  } else {
    console_error("%s", error.message);
  }
  request_free(&request);
  host_world_free(world);
  return status;
}
