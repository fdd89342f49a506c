// Reads the sound of M4A, WebM, video and whatever else FFmpeg knows.

#ifndef TWIDDLE_CLI_MEDIA_DECODER_H
#define TWIDDLE_CLI_MEDIA_DECODER_H

#include "plugin/files/audio/decoder.h"

/// Leaves the fault as it was if FFmpeg is absent, or knows no more of the file than libsndfile did.
AudioOpener media_decoder_open;

/// The time of its first sample in the container, in seconds.
double media_decoder_start(const AudioDecoder* decoder);

#endif
