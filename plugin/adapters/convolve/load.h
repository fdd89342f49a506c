// From a path to a response that Convolve can play. Never on the audio thread.

#ifndef TWIDDLE_PLUGIN_CONVOLVE_LOAD_H
#define TWIDDLE_PLUGIN_CONVOLVE_LOAD_H

#include "dsp/effects/convolve/response.h"
#include "plugin/files/read.h"

/// Returns NULL after filling in `refusal`.
TwiddleResponse* load_response(const char* path, double rate, size_t channels, Refusal* refusal);

#endif
