// Reads a whole recording and finds its noise wherever a pause shows it, so that Denoise can have it from the
// first sample on. Its memory does not grow with the length. It is not for the audio thread.
//
// Feed one survey the channels of each instance of Denoise, finish it, and ask for its changes. Then render
// with `adaptive` on, and give the instance each change's profile as state (stored_profile.h) when the input
// reaches the change's start. With no changes, leave the instance as it is.

#ifndef TWIDDLE_EFFECTS_DENOISE_SURVEY_H
#define TWIDDLE_EFFECTS_DENOISE_SURVEY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct TwiddleSurvey TwiddleSurvey;

typedef struct {
  size_t changes;       ///< 0 if no pause was found, 1 if the noise stays the same
  double pause_seconds; ///< Of noise alone, in the channel that has most
  double quietest_db;   ///< The RMS of the noise in dBFS, in the quietest and the loudest take of any channel
  double loudest_db;
  bool is_plainly_sound; ///< Whether what was fed is plainly speech or music, and no stretch to learn noise
                         ///< from
} TwiddleSurveyReport;

typedef struct {
  int64_t start;       ///< In frames. The first is 0, and each is later than the one before.
  const void* profile; ///< Until the next call
  size_t size;
} TwiddleSurveyChange;

/// For 1 or 2 channels. Returns NULL on failure.
TwiddleSurvey* twiddle_survey_new(double rate, size_t channels);
void twiddle_survey_free(TwiddleSurvey* survey);

/// Takes any number of frames. Samples that are not finite, or beyond +60 dBFS, count as 0.
void twiddle_survey_run(TwiddleSurvey* survey, const float* const* in, size_t frames);

TwiddleSurveyReport twiddle_survey_finish(TwiddleSurvey* survey);

TwiddleSurveyChange twiddle_survey_change(TwiddleSurvey* survey, size_t index);

#endif
