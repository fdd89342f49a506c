#include "plugin/files/read.h"

#include "generated/convolve_controls.h"
#include "plugin/files/audio/audio_file.h"

#include <errno.h>
#include <fcntl.h>
#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_SECONDS = 120, MIN_RATE = 1000, MAX_RATE = 768000, READ_FRAMES = 1024 };

/// Floats on the scale of 32-bit integers still pass, and no sum of their squares overflows.
#define MAX_SAMPLE 1e10f

bool refuse(Refusal* refusal, int status, const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(refusal->reason, sizeof refusal->reason, format, arguments);
  va_end(arguments);
  refusal->status = status;
  return false;
}

static bool refuse_for_errno(Refusal* refusal) {
  const int error = errno;
  if (error == ENOENT || error == ENOTDIR) {
    return refuse(refusal, CONVOLVE_STATUS_IS_FILE_NOT_FOUND, "the file was not found");
  }
  refuse(refusal, CONVOLVE_STATUS_IS_NOT_A_READABLE_FILE, "it cannot be opened");
  strerror_r(error, refusal->reason, sizeof refusal->reason);
  return false;
}

static bool refuse_as_too_long(Refusal* refusal) {
  return refuse(refusal, CONVOLVE_STATUS_IS_LONGER_THAN_120_S, "it is too long: the limit is %d seconds",
                MAX_SECONDS);
}

// Opening a pipe or a device could block for ever, or set something going.
static bool check_kind(const char* path, Refusal* refusal) {
  struct stat status;
  if (stat(path, &status)) {
    return refuse_for_errno(refusal);
  }
  if (!S_ISREG(status.st_mode)) {
    return refuse(refusal, CONVOLVE_STATUS_IS_NOT_A_READABLE_FILE, "it is %s, not a file",
                  S_ISDIR(status.st_mode) ? "a folder" : "a pipe, socket or device");
  }
  return status.st_size > 0 || refuse(refusal, CONVOLVE_STATUS_IS_EMPTY_OR_SILENT, "the file is empty");
}

static bool refuse_for_fault(const AudioFault* fault, Refusal* refusal) {
  static const int statuses[] = {[AUDIO_UNREADABLE] = CONVOLVE_STATUS_IS_NOT_A_READABLE_FILE,
                                 [AUDIO_OUT_OF_MEMORY] = CONVOLVE_STATUS_IS_OUT_OF_MEMORY,
                                 [AUDIO_EMPTY] = CONVOLVE_STATUS_IS_EMPTY_OR_SILENT,
                                 [AUDIO_FOREIGN] = CONVOLVE_STATUS_IS_DAMAGED_OR_NOT_AUDIO,
                                 [AUDIO_DAMAGED] = CONVOLVE_STATUS_IS_DAMAGED_OR_NOT_AUDIO,
                                 [AUDIO_CUT] = CONVOLVE_STATUS_IS_DAMAGED_OR_NOT_AUDIO};
  return refuse(refusal, statuses[fault->kind], "%s %s", fault->kind == AUDIO_CUT ? "the damaged file" : "it",
                fault->reason);
}

static bool check_header(const SF_INFO* info, Refusal* refusal) {
  if (info->channels != 1 && info->channels != 2 && info->channels != SOUND_MAX_CHANNELS) {
    return refuse(refusal, CONVOLVE_STATUS_IS_NOT_1_2_OR_4_CHANNELS, "it has %d channels, not 1, 2 or 4",
                  info->channels);
  }
  if (info->samplerate < MIN_RATE || info->samplerate > MAX_RATE) {
    return refuse(refusal, CONVOLVE_STATUS_IS_UNUSABLE_SAMPLE_RATE,
                  "its sample rate is %d Hz, not from %d to %d", info->samplerate, MIN_RATE, MAX_RATE);
  }
  return info->frames == LENGTH_UNKNOWN || info->frames <= (sf_count_t)MAX_SECONDS * info->samplerate ||
         refuse_as_too_long(refusal);
}

static bool append(Sound* sound, const float* block, size_t frames, bool* is_heard, Refusal* refusal) {
  for (size_t c = 0; c < sound->channel_count; ++c) {
    for (size_t n = 0; n < frames; ++n) {
      const float sample = block[n * sound->channel_count + c];
      if (!(fabsf(sample) <= MAX_SAMPLE)) {
        return refuse(refusal, CONVOLVE_STATUS_IS_SAMPLES_NOT_FINITE,
                      "sample %zu of channel %zu is not finite, or absurdly large", sound->frames + n, c + 1);
      }
      *is_heard = *is_heard || fabsf(sample) >= FLT_MIN;
      sound->channels[c][sound->frames + n] = sample;
    }
  }
  sound->frames += frames;
  return true;
}

static bool make_room(Sound* sound, size_t frames, Refusal* refusal) {
  for (size_t c = 0; c < sound->channel_count; ++c) {
    float* const grown = realloc(sound->channels[c], frames * sizeof(float));
    if (!grown) {
      return refuse(refusal, CONVOLVE_STATUS_IS_OUT_OF_MEMORY, "there is not enough memory to read it");
    }
    sound->channels[c] = grown;
  }
  return true;
}

static bool read_samples(Sound* sound, AudioFile* file, Refusal* refusal) {
  const SF_INFO* info = &file->decoder->info;
  const size_t limit = (size_t)MAX_SECONDS * (size_t)info->samplerate;
  *sound = (Sound){.rate = info->samplerate, .channel_count = (size_t)info->channels};
  size_t room = 0;
  bool is_heard = false;
  for (int64_t frames = READ_FRAMES; frames == READ_FRAMES;) {
    float block[READ_FRAMES * SOUND_MAX_CHANNELS];
    AudioFault fault;
    frames = audio_file_read(file, block, READ_FRAMES, &fault);
    if (frames < 0) {
      return refuse_for_fault(&fault, refusal);
    }
    if (sound->frames + READ_FRAMES > room) { // A file may hold more than it states, or state nothing.
      room = (room == 0 && info->frames != LENGTH_UNKNOWN ? (size_t)info->frames : 2 * room) + READ_FRAMES;
      if (!make_room(sound, room, refusal)) {
        return false;
      }
    }
    if (!append(sound, block, (size_t)frames, &is_heard, refusal)) {
      return false;
    }
    if (sound->frames > limit) {
      return refuse_as_too_long(refusal);
    }
  }
  return is_heard || refuse(refusal, CONVOLVE_STATUS_IS_EMPTY_OR_SILENT, "it is empty: it holds %s",
                            sound->frames ? "only silence" : "no samples");
}

bool sound_read(Sound* sound, const char* path, Refusal* refusal) {
  *sound = (Sound){0};
  if (!check_kind(path, refusal)) {
    return false;
  }
  const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
  if (descriptor < 0) {
    return refuse_for_errno(refusal);
  }
  AudioFile file;
  AudioFault fault;
  const bool ok =
      (audio_file_open(&file, descriptor, (AudioOptions){0}, &fault) || refuse_for_fault(&fault, refusal)) &&
      check_header(&file.decoder->info, refusal) && read_samples(sound, &file, refusal);
  audio_file_close(&file);
  close(descriptor);
  return ok;
}

void sound_free(Sound* sound) {
  for (size_t c = 0; c < SOUND_MAX_CHANNELS; ++c) {
    free(sound->channels[c]);
  }
  *sound = (Sound){0};
}
