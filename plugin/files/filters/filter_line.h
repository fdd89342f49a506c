// One filter in the words of Equalizer APO or Room EQ Wizard. Never on the audio thread.

#ifndef TWIDDLE_PLUGIN_FILES_FILTER_LINE_H
#define TWIDDLE_PLUGIN_FILES_FILTER_LINE_H

#include "dsp/effects/eq/correction/biquad.h"
#include "plugin/files/refusal.h"

#define FILTER_MAX_DB 120.0

typedef struct {
  bool is_on; ///< False for one that is off, empty or at 0 dB, which leaves the rest unset
  TwiddleBiquad biquad;
  double frequency;   ///< Hz
  bool has_thousands; ///< A point or a comma in the frequency was taken to separate thousands
} FilterLine;

/// Reads what follows "Filter:", such as "ON PK Fc 50 Hz Gain -3 dB Q 4".
bool filter_line_read(FilterLine* filter, const char* text, double rate, Refusal* refusal);

/// Reads a row of REW's table, such as "1 True Auto PK 50 -3 4 12.5".
bool filter_row_read(FilterLine* filter, const char* text, double rate, Refusal* refusal);

/// Whether a line is such a row.
bool is_filter_row(const char* text);

#endif
