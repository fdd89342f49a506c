// twiddle render and twiddle clean: make sure that nothing is lost, and share the files among the cores.

#include "tools/cli/batch.h"
#include "tools/cli/bundle.h"
#include "tools/cli/commands.h"
#include "tools/cli/consent.h"
#include "tools/cli/parallel.h"
#include "tools/cli/path.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_read_beside(const Request* request, const char* output) {
  const char* sidechain = request->given[OPTION_SIDECHAIN];
  bool is_read = sidechain && output_is_input(output, sidechain);
  for (const Link* link = request->chain.links; link < request->chain.links + request->chain.count; ++link) {
    is_read = is_read || (link->file && output_is_input(output, link->file));
  }
  return is_read;
}

/// No output may be an input, or the output of an earlier file.
static bool check_output(const Batch* batch, const Job* job, HostError* error) {
  const char* name = output_name(job->output);
  if (is_read_beside(batch->request, job->output)) {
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

/// Asks every question before the work begins, so that nobody has to wait for one.
static void check_outputs(Batch* batch) {
  const char* const* given = batch->request->given;
  Consent consent = given[OPTION_FORCE]        ? CONSENT_ALWAYS
                    : given[OPTION_NO_CLOBBER] ? CONSENT_NEVER
                                               : CONSENT_ASK;
  for (Job* job = batch->jobs; job < batch->jobs + batch->count && job->output; ++job) {
    HostError error;
    if (!check_output(batch, job, &error)) {
      console_error("%s", error.message);
      job->state = JOB_FAILED;
    } else if (output_would_replace(job->output) &&
               !consent_to_replace(&consent, job->output, batch->count > 1)) {
      // To pass over what is done is what a batch was asked for, but a file that was named is not made.
      job->state = batch->request->output ? JOB_FAILED : JOB_PASSED_OVER;
      if (batch->request->output) {
        console_error("%s exists, and is left as it is. To treat several files, use --out-dir", job->output);
      } else if (!given[OPTION_QUIET]) {
        console_warn("%s exists, and is left as it is", job->output);
      }
    }
  }
}

static bool make_output_folder(const Request* request, const Job* job, HostError* error) {
  char folder[PATH_MAX];
  if (!request->given[OPTION_OUT_DIR]) {
    return true;
  }
  snprintf(folder, sizeof folder, "%.*s", (int)(path_file(job->output) - job->output), job->output);
  return make_folders(folder, error);
}

static void run_job(void* context, size_t index) {
  const Batch* batch = context;
  const size_t threads = (batch->request->threads + batch->count - 1) / batch->count;
  Job* job = &batch->jobs[index];
  HostError error;
  if (job->state == JOB_PLANNED &&
      !(make_output_folder(batch->request, job, &error) && job_run(job, batch->request, threads, &error))) {
    console_error("%s", error.message);
    job->state = JOB_FAILED;
  }
  console_finish(&job->progress);
}

static bool run_jobs(Batch* batch) {
  const Request* request = batch->request;
  check_outputs(batch);
  double total = 0;
  for (Job* job = batch->jobs; job < batch->jobs + batch->count; ++job) {
    job->bytes = job->state == JOB_PLANNED ? job->bytes : 0;
    total += (double)job->bytes;
  }
  for (Job* job = batch->jobs; job < batch->jobs + batch->count; ++job) {
    job->progress.share = job->bytes ? (double)job->bytes / total : 0;
  }
  qsort(batch->jobs, batch->count, sizeof(Job), compare_sizes);
  console_start(batch->count, request->given[OPTION_QUIET] != NULL,
                request->output && output_is_stream(request->output));
  parallel_run(batch->count, request->threads, run_job, batch);
  size_t failures = 0;
  for (size_t i = 0; i < batch->count; ++i) {
    failures += batch->jobs[i].state == JOB_FAILED;
  }
  if (failures > 0 && batch->count > 1) {
    console_error("%zu of %zu files failed", failures, batch->count);
  }
  return failures == 0;
}

/// What is a mistake only once the folders have been looked into.
static bool check_batch(const Batch* batch, HostError* error) {
  const char* const* given = batch->request->given;
  if (batch->count > 1 && given[OPTION_SAVE_PRESET]) {
    return HOST_FAIL(error,
                     "--save-preset takes one input: save the preset first, then use --preset for the batch");
  }
  return batch->count == 1 || !given[OPTION_SIDECHAIN] || strcmp(given[OPTION_SIDECHAIN], "-") != 0 ||
         HOST_FAIL(error, "standard input cannot be the sidechain of several files");
}

static bool prepare_places(const Request* request, HostError* error) {
  const char* const* given = request->given;
  bool ok = !given[OPTION_OUT_DIR] || make_folders(given[OPTION_OUT_DIR], error);
  for (size_t i = 0; ok && given[OPTION_SAVE_PRESET] && i < request->chain.count; ++i) {
    char bundle[PATH_MAX];
    ok = preset_place(&request->chain.links[i].effect, given[OPTION_SAVE_PRESET], bundle, error);
  }
  return ok;
}

static int fail(int status, const HostError* error) {
  console_error("%s", error->message);
  return status;
}

static int render(Batch* batch) {
  HostError error;
  if (!batch_plan(batch, &error)) {
    return fail(EXIT_FAILURE, &error);
  }
  if (!check_batch(batch, &error)) {
    return fail(EXIT_USAGE, &error);
  }
  if (!prepare_places(batch->request, &error)) {
    return fail(EXIT_FAILURE, &error);
  }
  return run_jobs(batch) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int run(bool is_clean, int argc, char** argv) {
  HostError error;
  HostWorld* world = bundle_open(&error);
  if (!world) {
    return fail(EXIT_FAILURE, &error);
  }
  Request request;
  Batch batch = {.request = &request};
  const int status = request_parse(&request, world, is_clean, argc, argv, &error) ? render(&batch)
                                                                                  : fail(EXIT_USAGE, &error);
  batch_free(&batch);
  request_free(&request);
  host_world_free(world);
  return status;
}

int command_render(int argc, char** argv) {
  return run(false, argc, argv);
}

int command_clean(int argc, char** argv) {
  return run(true, argc, argv);
}
