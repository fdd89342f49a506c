// Brings an impulse response to the host's sample rate. Never on the audio thread.

#ifndef TWIDDLE_PLUGIN_FILES_RESAMPLE_H
#define TWIDDLE_PLUGIN_FILES_RESAMPLE_H

#include "plugin/files/response/sound.h"

/// Keeps the gain at each frequency up to 91 % of the lower Nyquist frequency. Returns false if memory runs
/// out.
bool sound_resample(Sound* sound, double rate);

#endif
