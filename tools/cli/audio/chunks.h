// The outer structure of WAV, RF64 and AIFF files. libsndfile does not tell a file that was cut short from
// one that was written to a pipe, stops at 4 GiB, and drops the chunks that it does not know.

#ifndef TWIDDLE_CLI_CHUNKS_H
#define TWIDDLE_CLI_CHUNKS_H

#include "tools/cli/audio/io.h"

enum { CHUNK_ID_SIZE = 4, CHUNK_HEADER_SIZE = 8, FORM_HEADER_SIZE = 12, DS64_SIZE = 28 };

typedef enum { FORM_NONE, FORM_WAV, FORM_RF64, FORM_AIFF } FormKind;

typedef struct {
  char id[CHUNK_ID_SIZE + 1];
  int64_t start; ///< Of its contents
  int64_t size;
} Chunk;

typedef struct {
  int fd;
  FormKind kind;
  Chunk audio; ///< Its size is LENGTH_UNKNOWN if the header was never finished; its start is 0 if absent
} Form;

/// What the first FORM_HEADER_SIZE bytes of a file say it is.
FormKind form_kind(const unsigned char* header);

/// `is_whole` is false if the file holds only the head of a stream.
Form form_read(int fd, bool is_whole);

/// Steps to the next whole chunk, from one that is all zeros to the first. Returns false after the last.
bool form_next(const Form* form, Chunk* chunk);

/// Returns false if there is no such chunk.
bool form_find(const Form* form, const char* id, Chunk* chunk);

/// Copies a chunk, with its header and padding, to where `to` stands.
bool form_copy_chunk(const Form* form, const Chunk* chunk, int to);

/// Copies every chunk that describes the recording and not its samples.
bool form_copy_tags(const Form* form, int to);

/// Copies a WAV stream's chunks, after its first FORM_HEADER_SIZE bytes, until the audio begins. Returns
/// false if it does not begin soon.
bool form_take_head(int stream, int to);

#endif
