#include "tools/cli/flow/survey.h"

#include "tools/cli/parallel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DENOISE "denoise"
#define PROFILE_KEY "urn:twiddle:denoise#profile"

bool survey_suits(const Rack* rack) {
  return strcmp(rack->link->effect.name, DENOISE) == 0 && rack_highest(rack, CONTROL_ADAPTIVE) > 0 &&
         rack_highest(rack, CONTROL_LEARN) == 0 && rack_highest(rack, OUTPUT_HAS_PROFILE) == 0;
}

bool survey_init(RackSurvey* survey, const Rack* rack, size_t threads, HostError* error) {
  *survey = (RackSurvey){calloc(rack->count, sizeof(Finding)), 0, rack->channels, threads};
  bool ok = survey->findings != NULL;
  for (; ok && survey->count < rack->count; ++survey->count) {
    survey->findings[survey->count].survey = twiddle_survey_new(rack->rate, rack->channels / rack->count);
    ok = survey->findings[survey->count].survey != NULL;
  }
  return ok || HOST_FAIL(error, HOST_OUT_OF_MEMORY);
}

void survey_free(RackSurvey* survey) {
  for (size_t i = 0; i < survey->count; ++i) {
    twiddle_survey_free(survey->findings[i].survey);
  }
  free(survey->findings);
  *survey = (RackSurvey){0};
}

typedef struct {
  const RackSurvey* survey;
  const float* samples;
  size_t frames;
} Feed;

static void feed_instance(void* context, size_t index) {
  const Feed* feed = context;
  const size_t channels = feed->survey->channels;
  _Alignas(64) float planes[RACK_WIDEST][RACK_BLOCK];
  for (size_t at = 0; at < feed->frames; at += RACK_BLOCK) {
    const size_t count = feed->frames - at < RACK_BLOCK ? feed->frames - at : RACK_BLOCK;
    rack_split(feed->samples + at * channels, channels, index, planes, count);
    twiddle_survey_run(feed->survey->findings[index].survey, (const float* const[]){planes[0], planes[1]},
                       count);
  }
}

bool survey_feed(void* context, const float* samples, size_t frames, HostError* error) {
  (void)error;
  const RackSurvey* survey = context;
  parallel_run(survey->count, survey->threads, feed_instance, &(Feed){survey, samples, frames});
  return true;
}

TwiddleSurveyReport survey_finish(RackSurvey* survey) {
  TwiddleSurveyReport all = {.quietest_db = INFINITY, .loudest_db = -INFINITY};
  for (Finding* finding = survey->findings; finding < survey->findings + survey->count; ++finding) {
    const TwiddleSurveyReport report = finding->report = twiddle_survey_finish(finding->survey);
    all.is_plainly_sound = all.is_plainly_sound || report.is_plainly_sound;
    if (report.changes > 0) {
      all.changes = report.changes > all.changes ? report.changes : all.changes;
      all.pause_seconds = fmax(all.pause_seconds, report.pause_seconds);
      all.quietest_db = fmin(all.quietest_db, report.quietest_db);
      all.loudest_db = fmax(all.loudest_db, report.loudest_db);
    }
  }
  return all;
}

int64_t survey_apply(Finding* finding, HostInstance* instance, int64_t frame) {
  const size_t given = finding->next;
  int64_t next_start = LENGTH_UNKNOWN;
  while (finding->next < finding->report.changes &&
         (next_start = twiddle_survey_change(finding->survey, finding->next).start) <= frame) {
    ++finding->next;
    next_start = LENGTH_UNKNOWN;
  }
  if (finding->next > given) {
    const TwiddleSurveyChange change = twiddle_survey_change(finding->survey, finding->next - 1);
    host_restore_chunk(instance, PROFILE_KEY, change.profile, change.size, NULL);
  }
  return next_start;
}
