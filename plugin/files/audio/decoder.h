// What audio_file.h asks of the decoder of a format.

#ifndef TWIDDLE_PLUGIN_FILES_AUDIO_DECODER_H
#define TWIDDLE_PLUGIN_FILES_AUDIO_DECODER_H

#include "plugin/files/audio/chunks.h"
#include "plugin/files/audio/fault.h"
#include "plugin/files/audio/speakers.h"

typedef struct {
  int fd;     ///< A file, which is read with pread() alone, or else the head of a stream
  int stream; ///< The pipe in which the samples of a plain WAV follow their head, or -1
  Form form;
  bool salvages; ///< What is missing or damaged is passed over, with a note
  int track;     ///< Which of several sound tracks, from 1, or 0 for the main one
} AudioInput;

/// Interleaved frames, valid until the next block. A file may change its rate or channels on the way.
typedef struct {
  const float* samples;
  size_t frames; ///< 0 at the end
  int rate;
  size_t channels;
} AudioBlock;

/// The first member of each decoder's own struct.
typedef struct AudioDecoder AudioDecoder;
struct AudioDecoder {
  SF_INFO info; ///< `frames` is what the file states, or LENGTH_UNKNOWN. More may come.
  Speakers speakers;
  bool is_ambisonic;            ///< A WAV in B-format, as .amb files are
  bool has_no_tags;             ///< For certain
  int64_t estimate;             ///< Of the frames, if the file states no number, or 0
  SNDFILE* header;              ///< For tags, if libsndfile has the file open
  int64_t slack;                ///< The frames by which a whole file may fall short of its stated length
  char note[AUDIO_REASON_SIZE]; ///< What was odd and did not stop the reading, to follow the file's name

  bool (*next)(AudioDecoder* decoder, AudioBlock* block, AudioFault* fault);
  int64_t (*seek)(AudioDecoder* decoder, int64_t frame); ///< Optional. Returns the frame reached, or -1.
  void (*destroy)(AudioDecoder* decoder);                ///< Frees all but the struct itself
};

/// Sets `*decoder` to memory from malloc() even if it then fails. The input outlives the decoder.
typedef bool AudioOpener(const AudioInput* input, AudioDecoder** decoder, AudioFault* fault);

/// The plain one takes WAV and AIFF whose samples are stored one by one, and fails with AUDIO_FOREIGN on
/// others.
AudioOpener plain_decoder_open, sndfile_decoder_open, flac_decoder_open, mpeg_decoder_open;

/// Takes NULL too.
void decoder_free(AudioDecoder* decoder);

/// Turns a fault into a note if the input is being salvaged and that can help. Returns whether it did.
bool decoder_forgives(AudioDecoder* decoder, const AudioInput* input, const AudioFault* fault);

/// Has libsndfile read a header, and fills in `info`, `speakers`, `is_ambisonic` and `header`.
bool decoder_read_header(AudioDecoder* decoder, const AudioInput* input, Span* span, AudioFault* fault);

#endif
