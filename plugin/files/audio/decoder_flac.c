// FLAC through libFLAC. libsndfile refuses 12, 20 and 32 bits, and plays on through a change of rate.

#include "plugin/files/audio/decoder.h"
#include "plugin/files/audio/id3.h"

#include <FLAC/stream_decoder.h>

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MASK_KEY FLAC_MASK_KEY "="

typedef struct {
  AudioDecoder base;
  const AudioInput* input;
  FLAC__StreamDecoder* flac;
  Span span;
  int64_t position;
  bool has_error; ///< Since the last frame
  AudioBlock block;
  float samples[FLAC__MAX_BLOCK_SIZE * FLAC__MAX_CHANNELS]; ///< Pages that stay unused cost nothing
} Flac;

static FLAC__StreamDecoderReadStatus read_bytes(const FLAC__StreamDecoder* flac, FLAC__byte bytes[],
                                                size_t* size, void* handle) {
  (void)flac;
  *size = (size_t)span_read(&((Flac*)handle)->span, bytes, (int64_t)*size);
  return *size > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                   : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
}

static FLAC__StreamDecoderWriteStatus take_frame(const FLAC__StreamDecoder* flac, const FLAC__Frame* frame,
                                                 const FLAC__int32* const planes[], void* handle) {
  (void)flac;
  Flac* self = handle;
  const FLAC__FrameHeader* header = &frame->header;
  // What came before a first frame was the header of another file that was joined on.
  self->has_error = self->has_error && header->number.sample_number > 0;
  const float scale = ldexpf(1, 1 - (int)header->bits_per_sample);
  for (size_t channel = 0; channel < header->channels; ++channel) {
    for (size_t i = 0; i < header->blocksize; ++i) {
      self->samples[i * header->channels + channel] = (float)planes[channel][i] * scale;
    }
  }
  self->block = (AudioBlock){self->samples, header->blocksize, (int)header->sample_rate, header->channels};
  return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
}

static void read_mask(Flac* self, const FLAC__StreamMetadata_VorbisComment* comments) {
  for (size_t i = 0; i < comments->num_comments; ++i) {
    const char* text = (const char*)comments->comments[i].entry;
    if (text && strncasecmp(text, MASK_KEY, strlen(MASK_KEY)) == 0) {
      self->base.speakers =
          speakers_from_mask(strtoull(text + strlen(MASK_KEY), NULL, 16), (size_t)self->base.info.channels);
    }
  }
}

static void take_metadata(const FLAC__StreamDecoder* flac, const FLAC__StreamMetadata* metadata,
                          void* handle) {
  (void)flac;
  Flac* self = handle;
  if (metadata->type == FLAC__METADATA_TYPE_PICTURE || metadata->type == FLAC__METADATA_TYPE_CUESHEET) {
    self->base.has_no_tags = false;
  }
  if (metadata->type == FLAC__METADATA_TYPE_VORBIS_COMMENT) {
    self->base.has_no_tags = self->base.has_no_tags && metadata->data.vorbis_comment.num_comments == 0;
    read_mask(self, &metadata->data.vorbis_comment);
  }
  if (metadata->type != FLAC__METADATA_TYPE_STREAMINFO) {
    return;
  }
  const FLAC__StreamMetadata_StreamInfo* stream = &metadata->data.stream_info;
  const uint32_t bits = stream->bits_per_sample;
  const int samples = bits <= 8    ? SF_FORMAT_PCM_S8
                      : bits <= 16 ? SF_FORMAT_PCM_16
                      : bits <= 24 ? SF_FORMAT_PCM_24
                                   : SF_FORMAT_PCM_32;
  self->base.info =
      (SF_INFO){.frames = stream->total_samples ? (int64_t)stream->total_samples : LENGTH_UNKNOWN,
                .samplerate = (int)stream->sample_rate,
                .channels = (int)stream->channels,
                .format = SF_FORMAT_FLAC | samples};
  // FLAC's own tools put the last two of five speakers at the sides.
  const uint32_t mask = speakers_implied(stream->channels);
  const bool has_five = stream->channels == 5 || stream->channels == 6;
  self->base.speakers =
      speakers_from_mask(has_five ? mask ^ SPEAKERS_REAR ^ SPEAKERS_SIDE : mask, stream->channels);
}

static void take_error(const FLAC__StreamDecoder* flac, FLAC__StreamDecoderErrorStatus status, void* handle) {
  (void)flac;
  (void)status;
  ((Flac*)handle)->has_error = true;
}

/// libFLAC gives some damage the same state as a lack of memory, so errno must be 0 before it is called.
static bool check_system(const Flac* self, AudioFault* fault) {
  if (FLAC__stream_decoder_get_state(self->flac) == FLAC__STREAM_DECODER_MEMORY_ALLOCATION_ERROR &&
      errno == ENOMEM) {
    return audio_fail_errno(fault, ENOMEM);
  }
  return !self->span.error || audio_fail_errno(fault, self->span.error);
}

static bool next(AudioDecoder* decoder, AudioBlock* block, AudioFault* fault) {
  Flac* self = (Flac*)decoder;
  self->block.frames = 0;
  self->has_error = false;
  errno = 0;
  while (self->block.frames == 0 &&
         FLAC__stream_decoder_get_state(self->flac) < FLAC__STREAM_DECODER_END_OF_STREAM &&
         FLAC__stream_decoder_process_single(self->flac)) {
  }
  if (!check_system(self, fault)) {
    return false;
  }
  *block = self->block;
  const double seconds = (double)self->position / decoder->info.samplerate;
  self->position += (int64_t)block->frames;
  const bool is_judged_by_length = block->frames == 0 && decoder->info.frames != LENGTH_UNKNOWN;
  return !self->has_error || is_judged_by_length ||
         audio_fail(fault, AUDIO_CUT, "is truncated or damaged near %.3f s", seconds) ||
         decoder_forgives(decoder, self->input, fault);
}

static void destroy(AudioDecoder* decoder) {
  const Flac* self = (Flac*)decoder;
  if (self->flac) {
    FLAC__stream_decoder_delete(self->flac);
  }
}

bool flac_decoder_open(const AudioInput* input, AudioDecoder** decoder, AudioFault* fault) {
  Flac* self = calloc(1, sizeof *self);
  if (!self) {
    return audio_fail_errno(fault, ENOMEM);
  }
  *decoder = &self->base;
  self->base = (AudioDecoder){.next = next, .destroy = destroy};
  self->input = input;
  const int64_t start = id3_size(input->fd);
  self->span = (Span){.fd = input->fd, .start = start, .length = mp3_audio_end(input->fd) - start};
  self->base.has_no_tags = self->span.length == io_size(input->fd);
  self->flac = FLAC__stream_decoder_new();
  if (!self->flac || !FLAC__stream_decoder_set_metadata_respond_all(self->flac) ||
      FLAC__stream_decoder_init_stream(self->flac, read_bytes, NULL, NULL, NULL, NULL, take_frame,
                                       take_metadata, take_error,
                                       self) != FLAC__STREAM_DECODER_INIT_STATUS_OK) {
    return audio_fail_errno(fault, ENOMEM);
  }
  errno = 0;
  const bool has_header = FLAC__stream_decoder_process_until_end_of_metadata(self->flac);
  return check_system(self, fault) &&
         ((has_header && self->base.info.samplerate > 0) ||
          audio_fail(fault, AUDIO_DAMAGED, "is truncated or damaged: its header cannot be read"));
}
