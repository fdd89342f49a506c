// Ogg orders surround channels its own way, and libsndfile passes them on as they are. Between the reader
// and the writer they are always in WAV's order, which is FLAC's too.

#ifndef TWIDDLE_CLI_SPEAKERS_H
#define TWIDDLE_CLI_SPEAKERS_H

#include <stddef.h>

/// Both reorder interleaved frames in place.
void speakers_from_ogg(float* samples, size_t frames, size_t channels);
void speakers_to_ogg(float* samples, size_t frames, size_t channels);

/// The speakers that FLAC and Ogg imply, as one SF_CHANNEL_MAP_ value a channel, or NULL if they imply none.
const int* speakers_implied(size_t channels);

#endif
