// The lines of a filter file and of those that it includes. Never on the audio thread.
//
// A line is `command: arguments`. Anything else is a remark, unless it looks as if it were meant to change
// the sound: such a line is refused.

#ifndef TWIDDLE_PLUGIN_FILES_SCRIPT_H
#define TWIDDLE_PLUGIN_FILES_SCRIPT_H

#include "dsp/effects/eq/correction/correction.h"
#include "plugin/files/refusal.h"

/// Begin with the first two members set, and the rest zero.
typedef struct {
  double rate;
  size_t channels;
  TwiddleFilterChain chains[TWIDDLE_CORRECTION_CHANNELS];

  TwiddleGraphicPoint* points[TWIDDLE_CORRECTION_CHANNELS * TWIDDLE_CORRECTION_MAX_CURVES]; ///< The curves'
  size_t curve_count;
  size_t file_count;
  bool has_settings;
  bool is_located;   ///< The refusal names its line
  unsigned remarked; ///< A bit for each kind of remark, so that it is made once
} FilterScript;

/// Call filter_script_destroy() whether it succeeds or not.
bool filter_script_read(FilterScript* script, const char* path, Refusal* refusal);

void filter_script_destroy(FilterScript* script);

#endif
