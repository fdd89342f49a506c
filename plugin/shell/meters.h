// Sample peaks of the input and the output. They are taken also while nobody looks, so that a window which
// opens later still shows a clip. For the audio thread.

#ifndef TWIDDLE_PLUGIN_METERS_H
#define TWIDDLE_PLUGIN_METERS_H

#include "plugin/shell/audio_path.h"

/// All zeros is silence.
typedef struct {
  float recent[METER_SIDES][MAX_CHANNELS];
  float highest[METER_SIDES];
} Meters;

/// Takes the frames that the audio path has just made.
TWIDDLE_REALTIME void meters_listen(Meters* meters, const AudioPath* path, size_t frames);

#endif
