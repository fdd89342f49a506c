// A pass over a whole file before Denoise treats it, which finds the noise wherever a pause shows it.

#ifndef TWIDDLE_CLI_FLOW_SURVEY_H
#define TWIDDLE_CLI_FLOW_SURVEY_H

#include "dsp/effects/denoise/survey.h"
#include "tools/cli/flow/rack.h"
#include "tools/cli/flow/source.h"

/// What one instance of a rack is to be told as the audio passes.
typedef struct {
  TwiddleSurvey* survey;
  TwiddleSurveyReport report;
  size_t next; ///< The first change that it has not been given
} Finding;

typedef struct {
  Finding* findings; ///< One for each instance, or NULL if there was no survey
  size_t count;
  size_t channels;
  size_t threads;
} RackSurvey;

/// Whether the rack is a Denoise that follows the noise by itself, with no profile to go by.
bool survey_suits(const Rack* rack);

/// Call survey_free() whatever this returns.
bool survey_init(RackSurvey* survey, const Rack* rack, size_t threads, HostError* error);
void survey_free(RackSurvey* survey);

/// A sink, with the survey as its context.
Sink survey_feed;

/// Returns the reports of all instances in one.
TwiddleSurveyReport survey_finish(RackSurvey* survey);

/// Gives an instance the profile that holds at a frame of the input, unless it has that already. Returns the
/// frame of the next change, or LENGTH_UNKNOWN. Set `next` to 0 before each pass.
int64_t survey_apply(Finding* finding, HostInstance* instance, int64_t frame);

#endif
