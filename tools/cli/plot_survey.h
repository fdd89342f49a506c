// Measures a file for a picture, in one pass and in fixed memory.

#ifndef TWIDDLE_CLI_PLOT_SURVEY_H
#define TWIDDLE_CLI_PLOT_SURVEY_H

#include "tools/cli/audio/reader.h"
#include "tools/cli/console.h"

enum { SURVEY_ROWS = 640, SURVEY_COLUMNS = 2560, SURVEY_POINTS = 1280 };

#define SURVEY_LOWEST_HZ 20.0

/// Powers are the mean over the channels, and 1 for a full-scale sine. They are 0 above half the rate.
/// Rows and points run from SURVEY_LOWEST_HZ to `highest_hz`, evenly in octaves.
typedef struct {
  const char* name;
  int rate;
  int channels;
  double seconds;
  double peak;
  double rms;
  double highest_hz;

  size_t column_count;
  double column_seconds;
  float columns[SURVEY_COLUMNS][SURVEY_ROWS];
  float average[SURVEY_POINTS];
} Survey;

/// Reads to the end. Returns the survey for free(), or NULL.
Survey* survey_measure(Reader* reader, double highest_hz, Progress* progress, HostError* error);

#endif
