// Copies the chunks of WAV, RF64 and AIFF files byte for byte.

#ifndef TWIDDLE_CLI_AUDIO_CHUNK_COPY_H
#define TWIDDLE_CLI_AUDIO_CHUNK_COPY_H

#include "plugin/files/audio/chunks.h"

/// Copies a chunk, with its header and padding, to where `to` stands.
bool form_copy_chunk(const Form* form, const Chunk* chunk, int to);

/// Whether it describes the recording and not its samples.
bool chunk_is_tag(const Chunk* chunk);

/// Copies every such chunk.
bool form_copy_tags(const Form* form, int to);

/// Copies a WAV stream's chunks, after its first FORM_HEADER_SIZE bytes, until the audio begins. Returns
/// false if it does not begin soon.
bool form_take_head(int stream, int to);

#endif
