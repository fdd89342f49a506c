// The formats that libsndfile reads from end to end. Of an Ogg file it reads one link of the chain at a time.

#include "plugin/files/audio/decoder.h"
#include "plugin/files/audio/ending.h"
#include "plugin/files/audio/id3.h"
#include "plugin/files/audio/ogg_link.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

enum { BLOCK_SAMPLES = 16384 };

typedef struct {
  AudioDecoder base;
  const AudioInput* input;
  Span first_span;
  Span later_span;
  AudioDecoder later; ///< The header of the link being read, after the first
  OggLink link;
  int64_t position; ///< In this link
  float block[BLOCK_SAMPLES];
} Sndfile;

static void destroy(AudioDecoder* decoder) {
  Sndfile* self = (Sndfile*)decoder;
  if (self->later.header) {
    sf_close(self->later.header);
    self->later.header = NULL;
  }
}

static bool open_next_link(Sndfile* self, AudioFault* fault) {
  destroy(&self->base);
  const int64_t start = self->link.end;
  self->link = ogg_link_read(self->input->fd, start);
  self->later_span = (Span){.fd = self->input->fd, .start = start, .length = self->link.end - start};
  self->position = 0;
  return (self->link.streams == 1 &&
          decoder_read_header(&self->later, self->input, &self->later_span, fault)) ||
         audio_fail(fault, AUDIO_CUT, "goes on with an Ogg stream that cannot be read");
}

static bool next_in_link(Sndfile* self, AudioBlock* block, AudioFault* fault) {
  AudioDecoder* decoder = &self->base;
  const AudioDecoder* link = self->later.header ? &self->later : decoder;
  const size_t channels = (size_t)link->info.channels;
  const sf_count_t frames = sf_readf_float(link->header, self->block, BLOCK_SAMPLES / link->info.channels);
  self->position += frames;
  if (self->first_span.error || self->later_span.error) {
    return audio_fail_errno(fault, self->first_span.error ? self->first_span.error : self->later_span.error);
  }
  const int cause = sf_error(link->header);
  if (cause && self->position != link->info.frames) {
    audio_fail(fault, AUDIO_CUT, "is truncated or damaged near %.3f s: %s",
               (double)self->position / link->info.samplerate, sf_error_number(cause));
    if (!decoder_forgives(decoder, self->input, fault)) {
      return false;
    }
  }
  if (self->link.has_speakers) {
    speakers_from_ogg(self->block, (size_t)frames, channels);
  }
  *block = (AudioBlock){self->block, (size_t)frames, link->info.samplerate, channels};
  return true;
}

static bool next(AudioDecoder* decoder, AudioBlock* block, AudioFault* fault) {
  Sndfile* self = (Sndfile*)decoder;
  bool ok = next_in_link(self, block, fault);
  while (ok && block->frames == 0 && self->link.has_next) {
    ok = open_next_link(self, fault) && next_in_link(self, block, fault);
  }
  return ok;
}

bool sndfile_decoder_open(const AudioInput* input, AudioDecoder** decoder, AudioFault* fault) {
  Sndfile* self = calloc(1, sizeof *self);
  if (!self) {
    return audio_fail_errno(fault, ENOMEM);
  }
  *decoder = &self->base;
  self->base = (AudioDecoder){.next = next, .destroy = destroy};
  self->input = input;
  const int64_t start = id3_size(input->fd);
  self->link.end = io_size(input->fd);
  if (io_has(input->fd, start, OGG_MARK)) {
    self->link = ogg_link_read(input->fd, start);
  }
  if (self->link.streams > 1) {
    return audio_fail(fault, AUDIO_FOREIGN, "holds several Ogg streams side by side");
  }
  self->first_span = (Span){.fd = input->fd, .start = start, .length = self->link.end - start};
  if (ending_mend(input, &self->first_span)) {
    snprintf(self->base.note, sizeof self->base.note, STALE_NOTE);
  }
  if (!decoder_read_header(&self->base, input, &self->first_span, fault)) {
    return false;
  }
  SF_INFO* info = &self->base.info;
  if (self->link.has_speakers) {
    self->base.speakers =
        speakers_from_mask(speakers_implied((size_t)info->channels), (size_t)info->channels);
  }
  // A recording of a broadcast begins at a late position, so the last one need not be its length.
  self->base.slack = self->link.streams > 0 ? LENGTH_UNKNOWN : 0;
  info->frames = self->link.has_next ? LENGTH_UNKNOWN : info->frames;
  if (self->link.is_unfinished) {
    snprintf(self->base.note, sizeof self->base.note, "has no mark of its end, and may have been longer");
  }
  return !input->form.is_stale || input->form.audio.size < CHUNK_SIZE_WRAP ||
         audio_fail(fault, AUDIO_CUT, "holds more audio than its header can say") ||
         decoder_forgives(&self->base, input, fault);
}
