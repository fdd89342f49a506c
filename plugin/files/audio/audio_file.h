// The one reader of audio, for the plugins and the command: it gives floats, and finds out when a file is not
// whole. Never on the audio thread.

#ifndef TWIDDLE_PLUGIN_FILES_AUDIO_AUDIO_FILE_H
#define TWIDDLE_PLUGIN_FILES_AUDIO_AUDIO_FILE_H

#include "plugin/files/audio/steady.h"

/// Do not move it while it is open.
typedef struct {
  AudioDecoder* decoder; ///< Its `info`, `speakers`, `is_ambisonic` and `note` describe the file
  AudioInput input;
  int64_t position; ///< In frames

  // Private
  AudioOpener* other_decoder;
  Steady steady;
  AudioBlock block;
} AudioFile;

/// Zeros give the defaults.
typedef struct {
  bool salvages;              ///< Reads what there is of a file that would fail with AUDIO_CUT
  AudioOpener* other_decoder; ///< Gets the files that would fail with AUDIO_FOREIGN
  int track;                  ///< For that decoder
} AudioOptions;

/// `fd` is a regular file, and stays the caller's. Call audio_file_close() whatever this returns.
bool audio_file_open(AudioFile* file, int fd, AudioOptions options, AudioFault* fault);

/// Opens a WAV of plain samples, whose head has been taken from the pipe `stream` into the file `head`.
bool audio_file_open_stream(AudioFile* file, int head, int stream, AudioOptions options, AudioFault* fault);

void audio_file_close(AudioFile* file);

/// Reads interleaved frames, fewer than asked for only at the end, which may come after the stated length.
/// Returns -1 on a fault. With NULL for `samples`, it skips them.
int64_t audio_file_read(AudioFile* file, float* samples, size_t frames, AudioFault* fault);

/// Goes to a frame, or to the end if that comes first. Going back may give the file a new decoder, and is not
/// for streams.
bool audio_file_seek(AudioFile* file, int64_t frame, AudioFault* fault);

#endif
