#include "tools/cli/batch.h"

#include "tools/cli/audio/formats.h"
#include "tools/cli/path.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define CLEAN_SUFFIX "-clean"
#define FORMAT_FOR_READ_ONLY "flac"

static int stem_length(const char* path) {
  const char* extension = path_extension(path);
  return (int)(strlen(path) - (*extension ? strlen(extension) + 1 : 0));
}

static bool is_beside_input(const Request* request) {
  return request->is_clean && !request->given[OPTION_OUT_DIR];
}

/// Returns NULL if memory runs out.
static char* join(const char* folder, const char* name) {
  char* path = NULL;
  return asprintf(&path, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name) < 0 ? NULL
                                                                                                   : path;
}

/// `inner` is the end of the input's path that it keeps under --out-dir.
static char* name_output(const Request* request, const char* input, const char* inner) {
  const char* format = request->given[OPTION_FORMAT];
  const char* own = path_extension(input);
  const char* extension = format                     ? format + (*format == '.')
                          : format_is_read_only(own) ? FORMAT_FOR_READ_ONLY
                                                     : own;
  const bool is_beside = is_beside_input(request);
  const char* kept = is_beside ? input : inner;
  char* name = NULL;
  if (asprintf(&name, "%.*s%s%s%s", stem_length(kept), kept, is_beside ? CLEAN_SUFFIX : "",
               *extension ? "." : "", extension) < 0) {
    return NULL;
  }
  if (is_beside) {
    return name;
  }
  char* path = join(request->given[OPTION_OUT_DIR], name);
  free(name);
  return path;
}

static bool add_job(Batch* batch, const char* input, const char* inner, HostError* error) {
  const Request* request = batch->request;
  const bool is_full = (batch->count & (batch->count - 1)) == 0; // There is room up to a power of two.
  Job* jobs =
      is_full ? realloc(batch->jobs, (batch->count ? 2 * batch->count : 1) * sizeof(Job)) : batch->jobs;
  if (!jobs) {
    return HOST_FAIL(error, HOST_OUT_OF_MEMORY);
  }
  batch->jobs = jobs;
  struct stat status;
  Job* job = &jobs[batch->count];
  *job = (Job){.input = strdup(input),
               .input_id = file_id(input, STDIN_FILENO),
               .bytes = 1 + (stat(input, &status) == 0 ? status.st_size : 0),
               .order = batch->count};
  ++batch->count;
  const bool is_named = request->is_clean || request->given[OPTION_OUT_DIR];
  job->output = is_named          ? name_output(request, input, inner)
                : request->output ? strdup(request->output)
                                  : NULL;
  return (job->input && (job->output || (!is_named && !request->output))) ||
         HOST_FAIL(error, HOST_OUT_OF_MEMORY);
}

static bool is_out_dir(const Request* request, const struct stat* folder) {
  struct stat status;
  return request->given[OPTION_OUT_DIR] && stat(request->given[OPTION_OUT_DIR], &status) == 0 &&
         status.st_dev == folder->st_dev && status.st_ino == folder->st_ino;
}

static bool has_clean_name(const char* path) {
  const int length = stem_length(path) - (int)strlen(CLEAN_SUFFIX);
  return length > 0 && strncmp(path + length, CLEAN_SUFFIX, strlen(CLEAN_SUFFIX)) == 0;
}

static int is_shown(const struct dirent* entry) {
  return entry->d_name[0] != '.';
}

/// The first `outer` bytes of each path are left out under --out-dir. Links to folders are not followed, as
/// they may lead in a circle.
static bool add_folder(Batch* batch, const char* folder, size_t outer, HostError* error) {
  struct dirent** entries = NULL;
  const int count = scandir(folder, &entries, is_shown, alphasort);
  bool ok = count >= 0 || HOST_FAIL(error, "cannot read the folder %s: %s", folder, strerror(errno));
  for (int i = 0; i < count; ++i) {
    char* path = ok ? join(folder, entries[i]->d_name) : NULL;
    ok = ok && (path || HOST_FAIL(error, HOST_OUT_OF_MEMORY));
    struct stat status;
    if (ok && lstat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
      ok = is_out_dir(batch->request, &status) || add_folder(batch, path, outer, error);
    } else if (ok && format_is_known(path_extension(path)) &&
               (stat(path, &status) != 0 || S_ISREG(status.st_mode))) {
      ok = add_job(batch, path, path + outer + strspn(path + outer, "/"), error);
    }
    free(path);
    free(entries[i]);
  }
  free(entries);
  return ok;
}

/// A folder alone gives its contents to --out-dir. Among other inputs it keeps its name, so that none
/// collide.
static size_t outer_length(const Request* request, const char* folder) {
  size_t end = strlen(folder);
  while (end > 0 && folder[end - 1] == '/') {
    --end;
  }
  size_t start = end;
  while (start > 0 && folder[start - 1] != '/') {
    --start;
  }
  const bool is_dots = strspn(folder + start, ".") >= end - start;
  return request->input_count == 1 || is_dots ? end : start;
}

static bool add_input(Batch* batch, const char* input, HostError* error) {
  const Request* request = batch->request;
  struct stat status;
  if (stat(input, &status) != 0 || !S_ISDIR(status.st_mode)) {
    return add_job(batch, input, path_file(input), error);
  }
  if (!request->is_clean && !request->given[OPTION_OUT_DIR]) {
    return HOST_FAIL(error, "%s is a folder: give its outputs one with --out-dir", input);
  }
  return add_folder(batch, input, outer_length(request, input), error);
}

static void free_job(const Job* job) {
  free(job->input);
  free(job->output);
}

/// A second `twiddle clean` meets the outputs of the first, in whatever format. With no original among the
/// inputs, guitar-clean.wav is a recording like any other.
static void drop_earlier_outputs(Batch* batch) {
  size_t kept = 0;
  for (Job* job = batch->jobs; job < batch->jobs + batch->count; ++job) {
    const int length = stem_length(job->input);
    for (size_t i = 0; has_clean_name(job->input) && i < batch->count; ++i) {
      const char* output = batch->jobs[i].output;
      if (stem_length(output) == length && strncmp(output, job->input, (size_t)length) == 0) {
        job->state = JOB_PASSED_OVER;
      }
    }
  }
  for (size_t i = 0; i < batch->count; ++i) {
    if (batch->jobs[i].state == JOB_PASSED_OVER) {
      free_job(&batch->jobs[i]);
    } else {
      batch->jobs[kept++] = batch->jobs[i];
    }
  }
  batch->count = kept;
}

bool batch_plan(Batch* batch, HostError* error) {
  const Request* request = batch->request;
  for (size_t i = 0; i < request->input_count; ++i) {
    if (!add_input(batch, request->inputs[i], error)) {
      return false;
    }
  }
  if (is_beside_input(request)) {
    drop_earlier_outputs(batch);
  }
  return batch->count > 0 || HOST_FAIL(error, "there is no audio or video in %s",
                                       request->input_count == 1 ? request->inputs[0] : "those folders");
}

void batch_free(Batch* batch) {
  for (size_t i = 0; i < batch->count; ++i) {
    free_job(&batch->jobs[i]);
  }
  free(batch->jobs);
}
