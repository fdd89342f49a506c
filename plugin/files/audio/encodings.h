// What libsndfile's formats say of their samples.

#ifndef TWIDDLE_PLUGIN_FILES_AUDIO_ENCODINGS_H
#define TWIDDLE_PLUGIN_FILES_AUDIO_ENCODINGS_H

#include <stdbool.h>
#include <stddef.h>

/// In place of libsndfile's subtype, for a lossy codec that it lacks.
enum { FORMAT_OTHER_LOSSY = 0xFFF };

/// WAV, extensible or not, or RF64.
bool format_is_wav(int format);

bool format_is_float(int format);
bool format_is_lossy(int format);

/// Of `rates`, which end with 0, the lowest that loses nothing, or else the highest. NULL allows any.
int format_fit_rate(int rate, const int* rates);

/// Bytes in a sample if they are stored one by one, else 0.
size_t format_sample_size(int format);

/// The bits that a sample is rounded to, or 0 if the encoder takes floats.
int format_bits(int format);

#endif
