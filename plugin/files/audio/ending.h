// Finds out from a container's own sizes whether a file was cut short, or goes on past them. libsndfile reads
// either as if it were whole.

#ifndef TWIDDLE_PLUGIN_FILES_AUDIO_ENDING_H
#define TWIDDLE_PLUGIN_FILES_AUDIO_ENDING_H

#include "plugin/files/audio/decoder.h"

/// Returns false, with AUDIO_CUT, if some of the audio is missing. A format that states only its number of
/// frames, as FLAC and MP3 do, passes here, and is judged when it has been decoded.
bool ending_check(const AudioInput* input, AudioFault* fault);

/// Whether a second file follows the first, in a format whose decoder would not play it.
bool ending_is_joined(const AudioInput* input);

/// Makes a span of the whole file show libsndfile the true size of the audio. Returns whether there is more
/// than the header says.
bool ending_mend(const AudioInput* input, Span* span);

#endif
