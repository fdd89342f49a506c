// WAV, RF64 and AIFF of plain samples. They are read apart from the header, whose sizes may be missing or too
// small for them.

#include "plugin/files/audio/decoder.h"
#include "plugin/files/audio/encodings.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
  BLOCK_SAMPLES = 16384,
  STREAM_BLOCK_FRAMES = 1024, ///< Few enough for a pipe that someone listens to
  LARGEST_FRAME = 1024 * 8,   ///< In bytes, by libsndfile's limit on channels
  WORD_SIZE = 4,
};

typedef struct {
  AudioDecoder base;
  const AudioInput* input;
  Span header_span;
  Span span;
  SNDFILE* samples;
  int64_t frame_size;
  int64_t stated_size; ///< In a stream, where to look for more audio
  int shift;           ///< Bits to move up samples that lie at the low end of their words
  unsigned char sequel[LARGEST_FRAME + SEQUEL_SIZE];
  union {
    float floats[BLOCK_SAMPLES];
    int32_t words[BLOCK_SAMPLES];
  } block;
} Plain;

/// At the size that a stream's header states, looks at what follows.
static bool look_past_size(Plain* self, AudioFault* fault) {
  const Form* form = &self->input->form;
  const size_t odd = (size_t)(self->stated_size - self->span.position); // Part of a frame
  const int64_t count = io_read(self->span.fd, IO_HERE, self->sequel, odd + SEQUEL_SIZE);
  if (count < 0) {
    return audio_fail_errno(fault, errno);
  }
  const int64_t room = (form->end - form->audio.start - self->stated_size) & (CHUNK_SIZE_WRAP - 1);
  const Sequel sequel =
      form_sequel(form, self->sequel + odd, (size_t)count > odd ? (size_t)count - odd : 0, room);
  if (sequel == SEQUEL_AUDIO) {
    self->span.held = self->sequel;
    self->span.held_size = (size_t)count;
    self->stated_size += CHUNK_SIZE_WRAP;
    snprintf(self->base.note, sizeof self->base.note, STALE_NOTE);
  } else {
    self->span.length = self->span.position;
    self->stated_size = LENGTH_UNKNOWN;
  }
  return sequel != SEQUEL_FILE ||
         audio_fail(fault, AUDIO_DAMAGED, "is several files joined into one: split it first");
}

static bool next(AudioDecoder* decoder, AudioBlock* block, AudioFault* fault) {
  Plain* self = (Plain*)decoder;
  if (self->stated_size - self->span.position < self->frame_size && !look_past_size(self, fault)) {
    return false;
  }
  const int channels = decoder->info.channels;
  int64_t frames = BLOCK_SAMPLES / channels;
  frames = self->span.start == IO_HERE && frames > STREAM_BLOCK_FRAMES ? STREAM_BLOCK_FRAMES : frames;
  const int64_t left = (self->stated_size - self->span.position) / self->frame_size;
  frames = frames < left ? frames : left;
  if (self->shift) {
    frames = sf_readf_int(self->samples, self->block.words, frames);
    for (int64_t i = 0; i < frames * channels; ++i) {
      self->block.floats[i] = (float)(int32_t)((uint32_t)self->block.words[i] << self->shift) * 0x1p-31f;
    }
  } else {
    frames = sf_readf_float(self->samples, self->block.floats, frames);
  }
  *block = (AudioBlock){self->block.floats, (size_t)frames, decoder->info.samplerate, (size_t)channels};
  return !self->span.error || audio_fail_errno(fault, self->span.error);
}

static int64_t seek(AudioDecoder* decoder, int64_t frame) {
  Plain* self = (Plain*)decoder;
  return sf_seek(self->samples, frame < decoder->info.frames ? frame : decoder->info.frames, SEEK_SET);
}

static void destroy(AudioDecoder* decoder) {
  const Plain* self = (Plain*)decoder;
  if (self->samples) {
    sf_close(self->samples);
  }
}

/// The bytes that the samples need, if a WAV stores each of them in a word of four. Else 0.
static int narrow_size(const Form* form) {
  const WavFormat format = form_wav_format(form);
  const bool is_wide =
      format.frame_size == WORD_SIZE * format.channels && format.byte_rate == format.frame_size * format.rate;
  return is_wide && (format.sample_size == 2 || format.sample_size == 3) ? (int)format.sample_size : 0;
}

/// The standard puts such samples at the high end of the word, and ALSA at the low end. Only they tell which.
static bool find_shift(Plain* self, int size, AudioFault* fault) {
  const int spare = CHAR_BIT * (WORD_SIZE - size);
  bool may_be_high = true;
  bool may_be_low = true;
  Span span = self->span;
  unsigned char* bytes = (unsigned char*)self->block.words;
  for (int64_t count;
       may_be_high && may_be_low && (count = span_read(&span, bytes, sizeof self->block)) > 0;) {
    for (int64_t at = 0; at + WORD_SIZE <= count; at += WORD_SIZE) {
      const uint32_t word = (uint32_t)load_little(bytes + at, WORD_SIZE);
      const uint32_t top = word >> (CHAR_BIT * size - 1); // With the sign
      may_be_high = may_be_high && word << CHAR_BIT * size == 0;
      may_be_low = may_be_low && (top <= 1 || top == (2U << spare) - 1);
    }
  }
  self->shift = may_be_high ? 0 : spare;
  return may_be_high || may_be_low ||
         audio_fail(fault, AUDIO_DAMAGED,
                    "says that it has %d bits in 4 bytes, but its samples do not fit that", CHAR_BIT * size);
}

static bool locate_samples(Plain* self, AudioFault* fault) {
  const AudioInput* input = self->input;
  Chunk audio = input->form.audio;
  unsigned char offset[WORD_SIZE];
  if (input->form.kind == FORM_AIFF && io_peek(input->fd, audio.start, offset, sizeof offset)) {
    const int64_t skipped = AIFF_SOUND_PREAMBLE + (int64_t)load_big(offset, sizeof offset);
    audio.start += skipped;
    audio.size -= audio.size == LENGTH_UNKNOWN ? 0 : skipped < audio.size ? skipped : audio.size;
  }
  SF_INFO* info = &self->base.info;
  info->frames = audio.size == LENGTH_UNKNOWN ? LENGTH_UNKNOWN : audio.size / self->frame_size;
  if (input->stream >= 0) {
    self->span = (Span){.fd = input->stream, .start = IO_HERE, .length = LENGTH_UNKNOWN};
    self->stated_size = audio.size;
    return true;
  }
  const int64_t present = io_size(input->fd) > audio.start ? io_size(input->fd) - audio.start : 0;
  self->span =
      (Span){.fd = input->fd, .start = audio.start, .length = audio.size < present ? audio.size : present};
  const int64_t promised = info->frames;
  info->frames = self->span.length / self->frame_size;
  self->base.seek = seek;
  if (input->form.is_stale) {
    snprintf(self->base.note, sizeof self->base.note, STALE_NOTE);
  }
  return promised == LENGTH_UNKNOWN || promised == info->frames ||
         audio_fail_short(fault, info->frames, promised, info->samplerate) ||
         decoder_forgives(&self->base, input, fault);
}

bool plain_decoder_open(const AudioInput* input, AudioDecoder** decoder, AudioFault* fault) {
  Plain* self = calloc(1, sizeof *self);
  if (!self) {
    return audio_fail_errno(fault, ENOMEM);
  }
  *decoder = &self->base;
  self->base = (AudioDecoder){.next = next, .destroy = destroy};
  self->input = input;
  self->stated_size = LENGTH_UNKNOWN;
  self->header_span = (Span){.fd = input->fd, .length = io_size(input->fd)};
  if (!decoder_read_header(&self->base, input, &self->header_span, fault)) {
    return false;
  }
  SF_INFO* info = &self->base.info;
  SF_INFO raw = *info;
  const int narrow = narrow_size(&input->form);
  if (format_sample_size(info->format) == 0 || input->form.audio.start == 0 ||
      (narrow && input->stream >= 0)) {
    return audio_fail(fault, AUDIO_FOREIGN, "has no plain samples");
  }
  const bool is_big = input->form.kind == FORM_AIFF && (info->format & SF_FORMAT_ENDMASK) != SF_ENDIAN_LITTLE;
  raw.format = SF_FORMAT_RAW | (is_big ? SF_ENDIAN_BIG : SF_ENDIAN_LITTLE) |
               (narrow ? SF_FORMAT_PCM_32 : info->format & SF_FORMAT_SUBMASK);
  self->frame_size = info->channels * (int64_t)format_sample_size(raw.format);
  if (!locate_samples(self, fault) || (narrow && !find_shift(self, narrow, fault))) {
    return false;
  }
  if (narrow) {
    info->format = (info->format & SF_FORMAT_TYPEMASK) | (narrow == 2 ? SF_FORMAT_PCM_16 : SF_FORMAT_PCM_24);
  }
  int cause = 0;
  self->samples = span_open(&self->span, SFM_READ, &raw, &cause);
  return self->samples || audio_fail(fault, cause == -ENOMEM ? AUDIO_OUT_OF_MEMORY : AUDIO_DAMAGED,
                                     "cannot be read: %s", span_cause(cause));
}
