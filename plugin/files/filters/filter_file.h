// Reads the text files of Equalizer APO, AutoEq and Room EQ Wizard. Never on the audio thread.

#ifndef TWIDDLE_PLUGIN_FILES_FILTER_FILE_H
#define TWIDDLE_PLUGIN_FILES_FILTER_FILE_H

#include "dsp/effects/eq/correction/correction.h"
#include "plugin/files/refusal.h"

/// Returns the file's left channel, or its left and right, ready to play at `rate`. Or NULL, for a refusal.
TwiddleCorrection* filter_file_load(const char* path, double rate, size_t channels, Refusal* refusal);

#endif
