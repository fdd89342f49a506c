#include "plugin/files/audio/audio_file.h"

#include "plugin/files/audio/ending.h"
#include "plugin/files/audio/id3.h"

#include <errno.h>
#include <string.h>

enum { LONGEST_PADDING = 4096, WAV_MPEG = 0x50, WAV_MP3 = 0x55, MPEG_SYNC = 0xE0, MPEG_LAYER = 0x06 };

static bool holds_mpeg(const AudioInput* input) {
  if (input->form.kind != FORM_NONE) {
    const int64_t code = form_wav_format(&input->form).code;
    return code == WAV_MPEG || code == WAV_MP3;
  }
  unsigned char bytes[LONGEST_PADDING];
  const int64_t start = id3_size(input->fd);
  const int64_t count = io_read(input->fd, start, bytes, sizeof bytes);
  int64_t at = 0;
  while (at < count && bytes[at] == 0) {
    ++at;
  }
  // AAC has the same mark, with no layer.
  return at + 1 < count && bytes[at] == UINT8_MAX && (bytes[at + 1] & MPEG_SYNC) == MPEG_SYNC &&
         bytes[at + 1] & MPEG_LAYER;
}

static void drop_decoder(AudioFile* file) {
  decoder_free(file->decoder);
  file->decoder = NULL;
  steady_clear(&file->steady);
  file->block.frames = 0;
  file->position = 0;
}

static bool open_with(AudioFile* file, AudioOpener* opener, AudioFault* fault) {
  drop_decoder(file);
  return opener(&file->input, &file->decoder, fault);
}

static bool open_own_decoder(AudioFile* file, AudioFault* fault) {
  const AudioInput* input = &file->input;
  if (io_has(input->fd, id3_size(input->fd), "fLaC")) {
    return open_with(file, flac_decoder_open, fault);
  }
  if (holds_mpeg(input)) {
    return open_with(file, mpeg_decoder_open, fault);
  }
  if (input->form.kind == FORM_NONE) {
    return open_with(file, sndfile_decoder_open, fault);
  }
  return open_with(file, plain_decoder_open, fault) ||
         (fault->kind == AUDIO_FOREIGN && open_with(file, sndfile_decoder_open, fault));
}

static bool open_decoder(AudioFile* file, AudioFault* fault) {
  const bool is_open =
      open_own_decoder(file, fault) ||
      (fault->kind == AUDIO_FOREIGN && file->other_decoder && open_with(file, file->other_decoder, fault));
  AudioFault cut;
  if ((!is_open && fault->kind != AUDIO_FOREIGN) || ending_check(&file->input, &cut)) {
    return is_open;
  }
  // A decoder may fail on a file only because it is cut, which is then the better reason.
  *fault = cut;
  fault->kind = is_open ? AUDIO_CUT : AUDIO_DAMAGED;
  return is_open && decoder_forgives(file->decoder, &file->input, fault);
}

bool audio_file_open(AudioFile* file, int fd, AudioOptions options, AudioFault* fault) {
  *file = (AudioFile){.input = {fd, -1, form_read(fd, true), options.salvages, options.track},
                      .other_decoder = options.other_decoder};
  if (io_size(fd) == 0) {
    return audio_fail(fault, AUDIO_EMPTY, "is empty");
  }
  if (ending_is_joined(&file->input)) {
    return audio_fail(fault, AUDIO_DAMAGED, "is several files joined into one: split it first");
  }
  return open_decoder(file, fault);
}

bool audio_file_open_stream(AudioFile* file, int head, int stream, AudioOptions options, AudioFault* fault) {
  *file = (AudioFile){.input = {head, stream, form_read(head, false), options.salvages, 0}};
  return !holds_mpeg(&file->input) ? open_with(file, plain_decoder_open, fault)
                                   : audio_fail(fault, AUDIO_FOREIGN, "has no plain samples");
}

void audio_file_close(AudioFile* file) {
  drop_decoder(file);
}

static bool check_length(AudioFile* file, AudioFault* fault) {
  const SF_INFO* info = &file->decoder->info;
  const int64_t decoded = file->steady.decoded;
  return info->frames == LENGTH_UNKNOWN || info->frames - decoded <= file->decoder->slack ||
         audio_fail_short(fault, decoded, info->frames, info->samplerate);
}

int64_t audio_file_read(AudioFile* file, float* samples, size_t frames, AudioFault* fault) {
  AudioBlock* block = &file->block;
  size_t done = 0;
  while (done < frames) {
    if (block->frames == 0) {
      if (!steady_next(&file->steady, file->decoder, block, fault) ||
          (block->frames == 0 && !check_length(file, fault))) {
        file->steady.has_ended = true;
        if (!decoder_forgives(file->decoder, &file->input, fault)) {
          return -1;
        }
      }
      if (block->frames == 0) {
        break;
      }
    }
    const size_t count = frames - done < block->frames ? frames - done : block->frames;
    if (samples) {
      memcpy(samples + done * block->channels, block->samples, count * block->channels * sizeof(float));
    }
    block->samples += count * block->channels;
    block->frames -= count;
    done += count;
  }
  file->position += (int64_t)done;
  return (int64_t)done;
}

bool audio_file_seek(AudioFile* file, int64_t frame, AudioFault* fault) {
  if (frame != file->position && file->decoder->seek) {
    steady_clear(&file->steady);
    file->block.frames = 0;
    file->position = file->steady.decoded = file->decoder->seek(file->decoder, frame);
    return file->position >= 0 || audio_fail_errno(fault, ESPIPE);
  }
  // Decoders do not all land on the sample, but they all read their way to it.
  return (frame >= file->position || open_decoder(file, fault)) &&
         audio_file_read(file, NULL, (size_t)(frame - file->position), fault) >= 0;
}
