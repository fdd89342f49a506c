#include "tools/cli/job.h"

#include "plugin/files/audio/encodings.h"
#include "tools/cli/audio/formats.h"
#include "tools/cli/audio/writer.h"
#include "tools/cli/flow/loudness.h"
#include "tools/cli/flow/pipeline.h"
#include "tools/cli/path.h"

#include <math.h>
#include <strings.h>

/// Of a file's work, what comes before its loudness is known.
#define TREATING_SHARE 0.8

enum { FIGURE_SIZE = 32 };

typedef struct {
  Job* job;
  const Request* request;
  Pipeline pipeline;
  Speakers speakers;
  Target target;
  Writer* writer;
  int64_t not_finite;
  Meter* before; ///< For clean's report, as is the next, unless the loudness is set
  Meter* after;
  Levels levels; ///< Of the output
} Work;

/// --format wins, then the extension. A pipe gets WAV, and a name with no extension the input's format.
static bool find_wish(const Job* job, const Request* request, Wish* wish, HostError* error) {
  *wish = request->wish;
  wish->sets_loudness = !isnan(request->loudness);
  const char* extension = path_extension(job->output);
  wish->container = wish->container ? wish->container : format_find_container(extension, error);
  if (!wish->container && output_is_stream(job->output)) {
    wish->container = format_find_container("wav", NULL);
  }
  return wish->container || *extension == '\0' || strcasecmp(extension, path_extension(job->input)) == 0 ||
         HOST_FAIL(error, "%s: %s, or give --format", job->output, error->message);
}

static bool check_measurable(const Work* work, HostError* error) {
  const Target* target = &work->target;
  if (target->info.channels > METER_MOST_CHANNELS) {
    return HOST_FAIL(error, "%s has %d channels, and loudness is measured on at most %d",
                     target->source->name, target->info.channels, METER_MOST_CHANNELS);
  }
  // Only clean measures its input too. An output's rate is either that one or a usual one.
  const int rate = work->request->is_clean ? target->source->info.samplerate : target->info.samplerate;
  return (rate >= METER_LOWEST_RATE && rate <= METER_HIGHEST_RATE) ||
         HOST_FAIL(error, "%s has a sample rate of %d Hz, and loudness is measured from %d to %d Hz",
                   target->source->name, rate, METER_LOWEST_RATE, METER_HIGHEST_RATE);
}

/// Before any long pass, so that a wrong format or folder is told at once.
static bool open_output(Work* work, HostError* error) {
  Target* target = &work->target;
  target->name = output_name(work->job->output);
  target->source = work->pipeline.reader;
  if (!format_choose(target, error)) {
    return HOST_FAIL(error, "cannot write %s: %s", target->name, error->message);
  }
  if ((work->request->is_clean || !isnan(work->request->loudness)) && !check_measurable(work, error)) {
    return false;
  }
  work->speakers = target->source->file.decoder->speakers;
  work->writer = writer_open(work->job->output, target, error);
  return work->writer != NULL;
}

static Source* measure(Work* work, Source* upstream, Meter** meter, HostError* error) {
  if (!upstream || !work->request->is_clean) {
    return upstream;
  }
  *meter = meter_new(upstream->rate, upstream->channels, &work->speakers);
  return *meter ? source_tap(upstream, meter_feed, *meter, error) : source_abandon(upstream, error);
}

static Source* open_input(Work* work, HostError* error) {
  const Request* request = work->request;
  const Reader* reader = work->pipeline.reader;
  const Stretch excerpt = request->wish.excerpt;
  console_next_pass(&work->job->progress, isnan(request->loudness) ? 1 : TREATING_SHARE);
  Source* source = pipeline_input(&work->pipeline, excerpt, &work->job->progress, &work->not_finite, error);
  if (source && excerpt.start > 0 &&
      ((source->frames == 0 && !reader->is_stream) ||
       reader->file.position < frame_at(excerpt.start, source->rate))) {
    host_error_set(error, "--from %s is out of range: %s ends at %.3f s", request->given[OPTION_FROM],
                   reader->name, (double)reader->file.position / source->rate);
    source_free(source);
    return NULL;
  }
  return source;
}

static bool write_block(void* writer, const float* samples, size_t frames, HostError* error) {
  return writer_write(writer, samples, frames, error);
}

static bool write_output(Work* work, Source* source, HostError* error) {
  const Request* request = work->request;
  source = source_resample(source, work->target.info.samplerate, error);
  if (isnan(request->loudness)) {
    source = measure(work, source, &work->after, error);
  } else {
    const LoudnessGoal goal = {request->loudness,     format_is_lossy(work->target.info.format),
                               &work->speakers,       writer_folder(work->writer),
                               work->target.name,     &work->job->progress,
                               work->pipeline.threads};
    source = loudness_source(source, &goal, &work->levels, error);
  }
  if (source && !writer_start(work->writer, source->frames, error)) {
    source_free(source);
    return false;
  }
  return source_drain(source, write_block, work->writer, error) && writer_finish(work->writer, error);
}

static bool treat(Work* work, HostError* error) {
  const Request* request = work->request;
  Pipeline* pipeline = &work->pipeline;
  for (size_t i = 0; i < pipeline->count; ++i) {
    rack_report(&pipeline->racks[i], pipeline->reader->name, pipeline->sidechains[i] != NULL);
  }
  if (work->writer && !pipeline_survey(pipeline, &work->job->progress, error)) {
    return false;
  }
  const TreatEnding ending = !work->writer                 ? TREAT_TO_LEARN
                             : request->given[OPTION_TAIL] ? TREAT_WITH_TAIL
                                                           : TREAT_WHOLE;
  Source* source = measure(work, open_input(work, error), &work->before, error);
  source = pipeline_treat(pipeline, source, request->wish.excerpt.start, pipeline->count, ending, error);
  return work->writer ? write_output(work, source, error) : source_drain(source, NULL, NULL, error);
}

static const char* show(char text[FIGURE_SIZE], double level) {
  snprintf(text, FIGURE_SIZE, isfinite(level) ? "%.1f" : "none", level);
  return text;
}

static void report(const Work* work) {
  const Reader* reader = work->pipeline.reader;
  reader_warn(reader);
  if (work->not_finite > 0) {
    console_warn("%s: %lld sample%s infinite or not a number", reader->name, (long long)work->not_finite,
                 work->not_finite == 1 ? " is" : "s are");
  }
  if (work->before) {
    const Levels before = meter_levels(work->before);
    const Levels after = work->after ? meter_levels(work->after) : work->levels;
    char texts[4][FIGURE_SIZE];
    // The gain raises the noise with the speech, and may hide what the cleaning did.
    char shares[3 * FIGURE_SIZE] = "";
    if (after.gain != 0 && isfinite(after.noise - before.noise)) {
      snprintf(shares, sizeof shares, " (%+.1f by cleaning, %+.1f by gain)",
               after.noise - after.gain - before.noise, after.gain);
    }
    console_report("%s -> %s: noise %s -> %s dB%s, loudness %s -> %s LUFS", reader->name, work->target.name,
                   show(texts[0], before.noise), show(texts[1], after.noise), shares,
                   show(texts[2], before.loudness), show(texts[3], after.loudness));
  }
}

static bool save(Pipeline* pipeline, const char* name, HostError* error) {
  if (!pipeline_forget_surveys(pipeline, error)) {
    return false;
  }
  for (Rack* rack = pipeline->racks; rack < pipeline->racks + pipeline->count; ++rack) {
    // A preset that went on learning would spoil its own profile.
    rack_set(rack, CONTROL_LEARN, 0);
    rack_restart(rack);
    if (!preset_save(&rack->link->effect, name, rack->instances, rack->count, error)) {
      return false;
    }
  }
  return true;
}

bool job_run(Job* job, const Request* request, size_t threads, HostError* error) {
  const char* const* given = request->given;
  Work work = {.job = job, .request = request};
  const bool ok = (!job->output || find_wish(job, request, &work.target.wish, error)) &&
                  pipeline_open(&work.pipeline, request, job->input, threads, error) &&
                  (!job->output || open_output(&work, error)) &&
                  (!given[OPTION_LEARN] || pipeline_learn(&work.pipeline, error)) &&
                  ((given[OPTION_LEARN] && !job->output) || treat(&work, error)) &&
                  (!given[OPTION_SAVE_PRESET] || save(&work.pipeline, given[OPTION_SAVE_PRESET], error));
  if (ok) {
    report(&work);
  }
  meter_free(work.before);
  meter_free(work.after);
  writer_free(work.writer);
  pipeline_close(&work.pipeline);
  return ok;
}
