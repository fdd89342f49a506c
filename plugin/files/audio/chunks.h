// The outer structure of WAV, RF64 and AIFF files. libsndfile does not tell a file that was cut short from
// one that was written to a pipe, stops at 4 GiB, and drops the chunks that it does not know.

#ifndef TWIDDLE_PLUGIN_FILES_AUDIO_CHUNKS_H
#define TWIDDLE_PLUGIN_FILES_AUDIO_CHUNKS_H

#include "plugin/files/audio/io.h"

enum { CHUNK_ID_SIZE = 4, CHUNK_HEADER_SIZE = 8, FORM_HEADER_SIZE = 12, DS64_SIZE = 28, SEQUEL_SIZE = 2048 };
enum { AIFF_SOUND_PREAMBLE = 8 }; ///< The SSND chunk begins with an offset and a block size.

#define CHUNK_SIZE_WRAP (1LL << 32)
#define STALE_NOTE "holds more audio than its header says; all of it was read"

typedef enum { FORM_NONE, FORM_WAV, FORM_RF64, FORM_AIFF } FormKind;

typedef struct {
  char id[CHUNK_ID_SIZE + 1];
  int64_t start; ///< Of its contents
  int64_t size;
} Chunk;

typedef struct {
  int fd;
  FormKind kind;
  Chunk audio;    ///< Its size is LENGTH_UNKNOWN if the header was never finished; its start is 0 if absent
  int64_t end;    ///< Of the file, by its header
  bool is_stale;  ///< The audio is longer than the header says, and `audio` has its true size
  bool is_joined; ///< Another file follows the audio
} Form;

/// What the first FORM_HEADER_SIZE bytes of a file say it is.
FormKind form_kind(const unsigned char* header);

/// `is_whole` is false if the file holds only the head of a stream.
Form form_read(int fd, bool is_whole);

/// Steps to the next whole chunk, from one that is all zeros to the first. Returns false after the last.
bool form_next(const Form* form, Chunk* chunk);

/// Returns false if there is no such chunk.
bool form_find(const Form* form, const char* id, Chunk* chunk);

/// What a WAV's `fmt ` chunk says.
typedef struct {
  int64_t code;
  int64_t channels;
  int64_t rate;
  int64_t byte_rate;
  int64_t frame_size;
  int64_t sample_size; ///< The whole bytes that its bits need
} WavFormat;

/// All zeros if there is no such chunk.
WavFormat form_wav_format(const Form* form);

/// After the size that a header gives the audio, a file may go on with more chunks, or with more audio: a
/// recorder that loses power leaves the size from its last update, and a size past 4 GiB wraps around.
typedef enum { SEQUEL_TRAILER, SEQUEL_AUDIO, SEQUEL_FILE } Sequel;

/// Judges by the SEQUEL_SIZE bytes that follow, or by fewer if there are no more. `room` is how many bytes
/// a chunk could take there.
Sequel form_sequel(const Form* form, const unsigned char* bytes, size_t count, int64_t room);

#endif
