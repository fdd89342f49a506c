// MP3 and its elders through libmpg123. If such a file does not state its length, libsndfile guesses one and
// stops there.

#include "plugin/files/audio/decoder.h"
#include "plugin/files/audio/id3.h"

#include <mpg123.h>

#include <errno.h>
#include <stdlib.h>

enum {
  LONGEST_TRAILER = 16384, ///< More bytes than this after the stated length are taken to be more audio
  LONGEST_FRAME = 1152,
};

typedef struct {
  AudioDecoder base;
  mpg123_handle* mpeg;
  Span span;
  int64_t position;
  bool may_go_on;
} Mpeg;

static ssize_t read_bytes(void* span, void* bytes, size_t size) {
  return (ssize_t)span_read(span, bytes, (int64_t)size);
}

static off_t seek_bytes(void* span, off_t offset, int whence) {
  return (off_t)span_seek(span, offset, whence);
}

static bool check_system(const Mpeg* self, AudioFault* fault) {
  const int number = mpg123_errcode(self->mpeg) == MPG123_OUT_OF_MEM ? ENOMEM : self->span.error;
  return !number || audio_fail_errno(fault, number);
}

/// After the stated length may come another file that was joined on, or a tag, in which the decoder would
/// find frames that are none.
static bool has_more_frames(const Span* span) {
  const int64_t at = span->start + span->position;
  return span->length - span->position > LONGEST_TRAILER || io_has(span->fd, at, "\xFF") ||
         io_has(span->fd, at, "ID3") || io_has(span->fd, at, "TAG");
}

static bool next(AudioDecoder* decoder, AudioBlock* block, AudioFault* fault) {
  Mpeg* self = (Mpeg*)decoder;
  *block = (AudioBlock){0};
  if (self->position >= decoder->info.frames && !self->may_go_on) {
    if (!has_more_frames(&self->span)) {
      return true;
    }
    self->may_go_on = true;
  }
  unsigned char* bytes = NULL;
  size_t size = 0;
  for (int status = MPG123_OK; size == 0 && (status == MPG123_OK || status == MPG123_NEW_FORMAT);) {
    off_t number = 0;
    status = mpg123_decode_frame(self->mpeg, &number, &bytes, &size);
  }
  long rate = 0;
  int channels = 0;
  struct mpg123_frameinfo frame;
  if (size > 0 && mpg123_getformat(self->mpeg, &rate, &channels, &(int){0}) == MPG123_OK &&
      mpg123_info(self->mpeg, &frame) == MPG123_OK) {
    *block = (AudioBlock){(const float*)bytes, size / sizeof(float) / (size_t)channels, (int)rate,
                          (size_t)channels};
    self->position += (int64_t)block->frames;
    // Some encoders count the frame that states the length. A file that was cut rarely ends with a frame.
    decoder->slack = mpg123_framepos(self->mpeg) + frame.framesize == self->span.length ? LONGEST_FRAME : 0;
  }
  return check_system(self, fault);
}

static void destroy(AudioDecoder* decoder) {
  mpg123_delete(((Mpeg*)decoder)->mpeg);
}

static Span find_frames(const AudioInput* input) {
  const Chunk* audio = &input->form.audio;
  const int64_t start = input->form.kind == FORM_NONE ? id3_size(input->fd) : audio->start;
  const int64_t present = mp3_audio_end(input->fd) - start;
  const bool ends_sooner = input->form.kind != FORM_NONE && audio->size < present;
  return (Span){.fd = input->fd, .start = start, .length = ends_sooner ? audio->size : present};
}

bool mpeg_decoder_open(const AudioInput* input, AudioDecoder** decoder, AudioFault* fault) {
  Mpeg* self = calloc(1, sizeof *self);
  if (!self) {
    return audio_fail_errno(fault, ENOMEM);
  }
  *decoder = &self->base;
  self->base = (AudioDecoder){.next = next, .destroy = destroy};
  self->span = find_frames(input);
  self->base.has_no_tags = self->span.length == io_size(input->fd);
  self->mpeg = mpg123_new(NULL, NULL);
  if (!self->mpeg) {
    return audio_fail_errno(fault, ENOMEM);
  }
  mpg123_param(self->mpeg, MPG123_FLAGS,
               MPG123_QUIET | MPG123_GAPLESS | MPG123_FORCE_FLOAT | MPG123_SKIP_ID3V2, 0);
  mpg123_param(self->mpeg, MPG123_RESYNC_LIMIT, -1, 0);
  mpg123_replace_reader_handle(self->mpeg, read_bytes, seek_bytes, NULL);
  long rate = 0;
  int channels = 0;
  int encoding = 0;
  struct mpg123_frameinfo frame;
  if (mpg123_open_handle(self->mpeg, &self->span) != MPG123_OK ||
      mpg123_getformat(self->mpeg, &rate, &channels, &encoding) != MPG123_OK ||
      mpg123_info(self->mpeg, &frame) != MPG123_OK || encoding != MPG123_ENC_FLOAT_32) {
    return check_system(self, fault) &&
           audio_fail(fault, AUDIO_FOREIGN, "is not audio in a format that Twiddle reads");
  }
  self->base.estimate = mpg123_length(self->mpeg);
  mpg123_set_filesize(self->mpeg, -1); // With no size to guess from, a length is one that the file states.
  const off_t length = mpg123_length(self->mpeg);
  const int container = input->form.kind == FORM_NONE ? SF_FORMAT_MPEG : SF_FORMAT_WAV;
  self->base.info = (SF_INFO){.frames = length > 0 ? length : LENGTH_UNKNOWN,
                              .samplerate = (int)rate,
                              .channels = channels,
                              .format = container | (SF_FORMAT_MPEG_LAYER_I + frame.layer - 1)};
  return true;
}
