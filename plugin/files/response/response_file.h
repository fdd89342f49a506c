// From a path to a response that Convolve can play. Never on the audio thread.

#ifndef TWIDDLE_PLUGIN_FILES_RESPONSE_FILE_H
#define TWIDDLE_PLUGIN_FILES_RESPONSE_FILE_H

#include "dsp/effects/convolve/response.h"
#include "plugin/files/refusal.h"

/// In stereo, one file of a left and right pair brings the other, unless it is to be `alone`.
/// Returns NULL for a refusal.
TwiddleResponse* response_file_load(const char* path, bool alone, double rate, size_t channels,
                                    Refusal* refusal);

#endif
