// What a length makes of the EQ's bands: the response that is really played, and the length that would do.
// It designs filters of its own and measures them, in short steps. It serves one thread at a time.
//
// A length holds the bands if it is within 0.1 dB of them from 20 Hz to 20 kHz. Where a pass or a notch takes
// the sound away, the same error in amplitude is allowed as if it did not.

#ifndef TWIDDLE_EFFECTS_EQ_SURVEY_H
#define TWIDDLE_EFFECTS_EQ_SURVEY_H

#include "dsp/effects/eq/settings.h"

typedef struct TwiddleEqSurvey TwiddleEqSurvey;

/// Returns NULL if memory runs out.
TwiddleEqSurvey* twiddle_eq_survey_new(double rate, size_t channels);

void twiddle_eq_survey_free(TwiddleEqSurvey* survey);

/// Abandons any survey under way. The curve comes first, and then the length.
TWIDDLE_REALTIME void twiddle_eq_survey_start(TwiddleEqSurvey* survey, const TwiddleEqSettings* settings);

/// `budget` is as for twiddle_eq_design_run().
TWIDDLE_REALTIME void twiddle_eq_survey_run(TwiddleEqSurvey* survey, size_t budget);

TWIDDLE_REALTIME void twiddle_eq_survey_finish(TwiddleEqSurvey* survey);

/// Whether the curve of the last start is still to come.
TWIDDLE_REALTIME bool twiddle_eq_survey_is_drawing(const TwiddleEqSurvey* survey);

/// The last whole curve, of TWIDDLE_CURVE_POINTS gains in dB: the bands for both channels, left and mid.
TWIDDLE_REALTIME const float* twiddle_eq_survey_curve(const TwiddleEqSurvey* survey);

/// The last one found: the shortest nominal length that holds all bands, or twice the longest if none does.
TWIDDLE_REALTIME size_t twiddle_eq_survey_length(const TwiddleEqSurvey* survey);

#endif
