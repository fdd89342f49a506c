#include "tools/cli/job.h"

#include "tools/cli/pipeline.h"

#include <math.h>
#include <strings.h>

/// How far past the end a stretch may reach, as lengths are shown rounded.
#define END_TOLERANCE_SECONDS 0.01

static int64_t frame_at(double seconds, int rate) {
  return seconds * rate < (double)(LENGTH_UNKNOWN / 2) ? llround(seconds * rate) : LENGTH_UNKNOWN;
}

static bool learn(const Request* request, Reader* reader, Rack* rack, size_t threads, HostError* error) {
  const int rate = reader->info.samplerate;
  const Stretch* stretch = &request->stretch;
  const int64_t start = frame_at(stretch->start, rate);
  const Pipeline pipeline = {
      .reader = reader, .rack = rack, .frames = frame_at(stretch->end, rate) - start, .threads = threads};
  rack_set(rack, CONTROL_LEARN, 1);
  if (!reader_seek(reader, start, error) || !pipeline_run(&pipeline, error)) {
    return false;
  }
  const double reached = (double)reader->file.position / rate;
  if (reader->file.position < start ||
      (isfinite(stretch->end) && stretch->end > reached + END_TOLERANCE_SECONDS)) {
    return HOST_FAIL(error, "--learn %s is out of range: %s ends at %.3f s", request->learn, reader->name,
                     reached);
  }
  rack_set(rack, CONTROL_LEARN, 0);
  rack_restart(rack);
  if (rack_highest(rack, OUTPUT_HAS_PROFILE) == 0) {
    return HOST_FAIL(error,
                     "--learn %s: nothing was learned from %s, as that stretch is too short or wholly silent",
                     request->learn, reader->name);
  }
  return true;
}

/// --format wins, then the extension. A pipe gets WAV, and a name with no extension the input's format.
static bool find_wish(const Job* job, const Request* request, FormatWish* wish, HostError* error) {
  *wish = request->wish;
  const char* extension = path_extension(job->output);
  if (wish->container || format_parse_container(extension, &wish->container, error)) {
    return true;
  }
  if (output_is_stream(job->output)) {
    wish->container = SF_FORMAT_WAV;
    return true;
  }
  return *extension == '\0' || strcasecmp(extension, path_extension(job->input)) == 0 ||
         HOST_FAIL(error, "%s: %s, or give --format", job->output, error->message);
}

static bool treat(Job* job, const Request* request, FormatWish wish, Pipeline pipeline, HostError* error) {
  const SF_INFO* info = &pipeline.reader->info;
  if (!reader_seek(pipeline.reader, 0, error)) {
    return false;
  }
  bool ok = true;
  if (request->sidechain) {
    pipeline.sidechain = sidechain_open(request->sidechain, info->samplerate, (size_t)info->channels, error);
    ok = pipeline.sidechain != NULL;
  }
  if (ok && job->output) {
    const int64_t frames =
        info->frames == LENGTH_UNKNOWN ? LENGTH_UNKNOWN : info->frames + pipeline.rack->tail;
    pipeline.writer = writer_open(job->output, wish, pipeline.reader, frames, error);
    ok = pipeline.writer != NULL;
  }
  ok = ok && pipeline_run(&pipeline, error) && (!pipeline.writer || writer_finish(pipeline.writer, error));
  writer_free(pipeline.writer);
  sidechain_close(pipeline.sidechain);
  return ok;
}

static void warn_of_idle_plugin(const Request* request, const Rack* rack, const char* name) {
  const Effect* effect = &request->effect;
  if (effect_has_output(effect, OUTPUT_TAIL) && rack_highest(rack, OUTPUT_STATUS) == 0) {
    console_warn("%s: %s has no file to work with; give one with --ir", name, effect->name);
  }
  for (size_t i = 0; i < request->setting_count; ++i) {
    if (!host_control(rack->instances[0], request->settings[i].symbol)) {
      console_warn("%s: %s acts on stereo files only", name, request->settings[i].symbol);
    }
  }
  const float* adaptive = host_control(rack->instances[0], CONTROL_ADAPTIVE);
  if (adaptive && *adaptive == 0 && host_get(rack->instances[0], CONTROL_LEARN) == 0 &&
      rack_highest(rack, OUTPUT_HAS_PROFILE) == 0) {
    console_warn("%s: with adaptive=off, %s has no profile to go by; give one with --learn or --preset", name,
                 effect->name);
  }
  if (effect->mono->sidechains > 0 && !request->sidechain) {
    console_warn("%s: %s has no sidechain to listen to; give one with --sidechain", name, effect->name);
  }
}

static bool save(const Request* request, Rack* rack, HostError* error) {
  // A preset that went on learning would spoil its own profile.
  rack_set(rack, CONTROL_LEARN, 0);
  rack_restart(rack);
  return preset_save(&request->effect, request->save_preset, rack->instances, rack->count, error);
}

bool job_run(Job* job, const Request* request, size_t threads, HostError* error) {
  FormatWish wish = {0};
  if (job->output && !find_wish(job, request, &wish, error)) {
    return false;
  }
  Reader* reader = reader_open(job->input, (ReaderOptions){.must_seek = request->learn != NULL}, error);
  if (!reader) {
    return false;
  }
  Rack rack;
  bool ok = rack_init(&rack, request, reader->info.samplerate, (size_t)reader->info.channels, error) ||
            HOST_FAIL(error, "%s: %s", reader->name, error->message);
  ok = ok && (!request->learn || learn(request, reader, &rack, threads, error));
  if (ok && (job->output || !request->learn)) {
    warn_of_idle_plugin(request, &rack, reader->name);
    const Pipeline pipeline = {.reader = reader,
                               .rack = &rack,
                               .progress = &job->progress,
                               .frames = LENGTH_UNKNOWN,
                               .threads = threads};
    ok = treat(job, request, wish, pipeline, error);
  }
  if (ok) {
    reader_warn(reader);
  }
  ok = ok && (!request->save_preset || save(request, &rack, error));
  rack_free(&rack);
  reader_close(reader);
  return ok;
}
