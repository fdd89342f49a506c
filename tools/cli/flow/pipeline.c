#include "tools/cli/flow/pipeline.h"

#include <math.h>
#include <stdint.h>

/// How far past the end a stretch may reach, as lengths are shown rounded.
#define END_TOLERANCE_SECONDS 0.01

/// Of the work that is left
#define SURVEY_SHARE 0.3

/// Noise that varies by less is reported as one level.
#define STEADY_DB 1.0

bool pipeline_open(Pipeline* pipeline, const Request* request, const char* input, size_t threads,
                   HostError* error) {
  *pipeline = (Pipeline){.request = request, .threads = threads};
  const char* const* given = request->given;
  ReaderOptions options = {given[OPTION_LEARN] != NULL, given[OPTION_SALVAGE] != NULL, request->track};
  const Reader* reader = pipeline->reader = reader_open(input, options, error);
  if (!reader) {
    return false;
  }
  const size_t channels = request->wish.is_mono ? 1 : (size_t)reader->info.channels;
  for (size_t i = 0; i < request->chain.count; ++i) {
    const Link* link = &request->chain.links[i];
    if (!rack_init(&pipeline->racks[pipeline->count++], link, reader->info.samplerate, channels, error)) {
      return HOST_FAIL(error, "%s: %s", reader->name, error->message);
    }
    if (given[OPTION_SIDECHAIN] && link->effect.mono->sidechains > 0) {
      // A later rack may need a pass of its own.
      options = (ReaderOptions){.must_seek = i + 1 < request->chain.count, .salvages = options.salvages};
      pipeline->sidechains[i] = reader_open(given[OPTION_SIDECHAIN], options, error);
      if (!pipeline->sidechains[i]) {
        return false;
      }
    }
  }
  return true;
}

void pipeline_close(Pipeline* pipeline) {
  for (size_t i = 0; i < pipeline->count; ++i) {
    rack_free(&pipeline->racks[i]);
    survey_free(&pipeline->surveys[i]);
    reader_close(pipeline->sidechains[i]);
  }
  reader_close(pipeline->reader);
}

static size_t bass_channel(const Reader* reader) {
  for (size_t channel = 0; channel < SPEAKERS_MOST; ++channel) {
    if (reader->info.channels > 2 && speakers_bit(&reader->file.decoder->speakers, channel) == SPEAKER_BASS) {
      return channel;
    }
  }
  return SIZE_MAX;
}

Source* pipeline_input(Pipeline* pipeline, Stretch stretch, Progress* progress, int64_t* not_finite,
                       HostError* error) {
  const size_t skipped = bass_channel(pipeline->reader);
  Source* input = input_source(pipeline->reader, stretch, progress, not_finite, error);
  return source_mix(input, pipeline->racks[0].channels, skipped, error);
}

static Source* open_sidechain(Reader* reader, const Rack* rack, double start, HostError* error) {
  Source* source = input_source(reader, (Stretch){start, INFINITY}, NULL, NULL, error);
  return source_resample(source_mix(source, rack->channels, SIZE_MAX, error), rack->rate, error);
}

Source* pipeline_treat(Pipeline* pipeline, Source* upstream, double start, size_t count, TreatEnding ending,
                       HostError* error) {
  // The reader and each of the first racks get a thread.
  Source* source = pipeline->threads > 1 ? source_ahead(upstream, error) : upstream;
  for (size_t i = 0; source && i < count; ++i) {
    Rack* rack = &pipeline->racks[i];
    const bool is_last = i + 1 == count;
    Treatment treatment = {ending == TREAT_TO_LEARN && !is_last ? TREAT_WHOLE : ending, NULL,
                           pipeline->threads, pipeline->surveys[i].findings, frame_at(start, rack->rate)};
    if (pipeline->sidechains[i]) {
      treatment.sidechain = open_sidechain(pipeline->sidechains[i], rack, start, error);
      if (!treatment.sidechain) {
        source_free(source);
        return NULL;
      }
    }
    source = treat_source(source, rack, treatment, error);
    source = i + 1 < pipeline->threads ? source_ahead(source, error) : source;
  }
  return source;
}

/// Runs a stretch through the racks before this one, into a survey, and on through this one if it is
/// learning.
static bool survey_stretch(Pipeline* pipeline, size_t index, Stretch stretch, Progress* progress,
                           RackSurvey* survey, HostError* error) {
  Rack* rack = &pipeline->racks[index];
  if (!survey_init(survey, rack, pipeline->threads, error)) {
    return false;
  }
  Source* source = pipeline_input(pipeline, stretch, progress, NULL, error);
  source = source_tap(pipeline_treat(pipeline, source, stretch.start, index, TREAT_WHOLE, error), survey_feed,
                      survey, error);
  if (rack_highest(rack, CONTROL_LEARN) > 0) {
    source = treat_source(source, rack, (Treatment){.ending = TREAT_TO_LEARN, .threads = pipeline->threads},
                          error);
  }
  return source_drain(source, NULL, NULL, error);
}

static bool learn(Pipeline* pipeline, size_t index, HostError* error) {
  const Stretch stretch = pipeline->request->learned;
  const char* typed = pipeline->request->given[OPTION_LEARN];
  const Reader* reader = pipeline->reader;
  Rack* rack = &pipeline->racks[index];
  rack_set(rack, CONTROL_LEARN, 1);
  RackSurvey survey;
  const bool has_run = survey_stretch(pipeline, index, stretch, NULL, &survey, error);
  const bool is_sound = has_run && survey_finish(&survey).is_plainly_sound;
  survey_free(&survey);
  if (!has_run) {
    return false;
  }
  const double reached = (double)reader->file.position / rack->rate;
  if (reader->file.position < frame_at(stretch.start, rack->rate) ||
      (isfinite(stretch.end) && stretch.end > reached + END_TOLERANCE_SECONDS)) {
    return HOST_FAIL(error, "--learn %s is out of range: %s ends at %.3f s", typed, reader->name, reached);
  }
  rack_set(rack, CONTROL_LEARN, 0);
  rack_restart(rack);
  if (is_sound && rack_highest(rack, OUTPUT_HAS_PROFILE) != 0) {
    console_warn(
        "--learn %s: that stretch of %s holds speech or music, which will be taken for noise; choose a pause",
        typed, reader->name);
  }
  return rack_highest(rack, OUTPUT_HAS_PROFILE) != 0 ||
         HOST_FAIL(error,
                   "--learn %s: nothing was learned from %s, as that stretch is too short or wholly silent",
                   typed, reader->name);
}

bool pipeline_learn(Pipeline* pipeline, HostError* error) {
  for (size_t i = 0; i < pipeline->count; ++i) {
    if (effect_control(&pipeline->racks[i].link->effect, CONTROL_LEARN, NULL) && !learn(pipeline, i, error)) {
      return false;
    }
  }
  return true;
}

static void report_survey(const char* name, TwiddleSurveyReport report) {
  if (report.changes == 0) {
    console_report("%s: found no pause with noise alone, so Denoise follows the noise as it goes", name);
  } else if (report.loudest_db - report.quietest_db < STEADY_DB) {
    console_report("%s: found noise at %.0f dB in %.1f s of pauses", name, report.loudest_db,
                   report.pause_seconds);
  } else {
    console_report("%s: found noise from %.0f to %.0f dB in %.1f s of pauses, in %zu take%s", name,
                   report.quietest_db, report.loudest_db, report.pause_seconds, report.changes,
                   report.changes == 1 ? "" : "s");
  }
}

bool pipeline_survey(Pipeline* pipeline, Progress* progress, HostError* error) {
  const char* const* given = pipeline->request->given;
  if (pipeline->reader->is_piped || given[OPTION_SINGLE_PASS] || given[OPTION_LEARN]) {
    return true;
  }
  for (size_t i = 0; i < pipeline->count; ++i) {
    if (survey_suits(&pipeline->racks[i])) {
      console_next_pass(progress, SURVEY_SHARE);
      if (!survey_stretch(pipeline, i, (Stretch){0, INFINITY}, progress, &pipeline->surveys[i], error)) {
        return false;
      }
      report_survey(pipeline->reader->name, survey_finish(&pipeline->surveys[i]));
    }
  }
  return true;
}

bool pipeline_forget_surveys(Pipeline* pipeline, HostError* error) {
  for (size_t i = 0; i < pipeline->count; ++i) {
    const Rack old = pipeline->racks[i];
    if (pipeline->surveys[i].findings) {
      survey_free(&pipeline->surveys[i]);
      rack_free(&pipeline->racks[i]);
      if (!rack_init(&pipeline->racks[i], old.link, old.rate, old.channels, error)) {
        return false;
      }
    }
  }
  return true;
}
