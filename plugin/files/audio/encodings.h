// What libsndfile's formats say of their samples.

#ifndef TWIDDLE_PLUGIN_FILES_AUDIO_ENCODINGS_H
#define TWIDDLE_PLUGIN_FILES_AUDIO_ENCODINGS_H

#include <stdbool.h>
#include <stddef.h>

/// WAV, extensible or not, or RF64.
bool format_is_wav(int format);

bool format_is_float(int format);
bool format_is_lossy(int format);

/// Bytes in a sample if they are stored one by one, else 0.
size_t format_sample_size(int format);

/// The bits that a sample is rounded to, or 0 if the encoder takes floats.
int format_bits(int format);

#endif
