// The kinds of file that hold an impulse response. Never on the audio thread.
//
// Each reader leaves 1, 2 or SOUND_TRUE_STEREO channels, for sound_check(). `sound` begins as zeros but for
// the running rate, which stays if the file names none. Call sound_free() whether it succeeds or not.

#ifndef TWIDDLE_PLUGIN_FILES_FORMATS_H
#define TWIDDLE_PLUGIN_FILES_FORMATS_H

#include "plugin/files/response/sound.h"

typedef bool SoundReader(Sound* sound, const char* path, Refusal* refusal);

/// Audio, among it HeSuVi's channels and B-format.
SoundReader recording_read;

/// Two speakers in front of the head that a SOFA file describes.
SoundReader sofa_read;

/// Coefficients: one number a line, or little-endian floats of 32 bits, of 64, or of whichever make sense.
SoundReader text_taps_read, single_taps_read, double_taps_read, raw_taps_read;

#endif
