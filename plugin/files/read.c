#include "plugin/files/read.h"

#include "dsp/stream/sizes.h"
#include "generated/convolve_controls.h"

#include <sndfile.h>

#include <errno.h>
#include <fcntl.h>
#include <float.h>
#include <math.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { RIFF_HEADER = 8 };
enum { MAX_SECONDS = 120, MIN_RATE = 1000, MAX_RATE = 768000, READ_FRAMES = 1024, LOG_SIZE = 4096 };

/// Floats on the scale of 32-bit integers still pass, and no sum of their squares overflows.
#define MAX_SAMPLE 1e10f

/// A program that writes to a pipe cannot know the size, and declares about the largest that it may.
#define UNKNOWN_SIZE 0x7E000000LL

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

// Takes over the descriptor, also when it fails.
static SNDFILE* open_audio(int descriptor, SF_INFO* info, Refusal* refusal) {
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; // libsndfile keeps this error in a global
  pthread_mutex_lock(&lock);
  SNDFILE* const file = sf_open_fd(descriptor, SFM_READ, info, SF_TRUE);
  if (!file) {
    refuse(refusal, CONVOLVE_STATUS_IS_DAMAGED_OR_NOT_AUDIO, "it is damaged or not audio (%s)",
           sf_strerror(NULL));
  }
  pthread_mutex_unlock(&lock);
  return file;
}

// Some writers count a pad byte that they leave out, or give the size of the whole file or of its RIFF chunk.
static bool is_miscounted(long long declared, long long found, long long file_size) {
  return (declared == found + 1 && found % 2) || declared == file_size || declared == file_size - RIFF_HEADER;
}

// libsndfile reads a cut file as if it were whole, and tells only its log: "data : 9600 (should be 512)".
static bool is_cut_short(SNDFILE* file) {
  // The first is a WAV's samples.
  static const char* const chunks[] = {
      "\ndata : ", " SSND : ", "Data Size   : ", "\nriff : ", "Riff size : "};
  static const char correction[] = " (should be ";
  static const char length_label[] = "Length : ";
  char log[LOG_SIZE] = "";
  sf_command(file, SFC_GET_LOG_INFO, log, sizeof log);
  const char* const length = strstr(log, length_label);
  const long long file_size = length ? strtoll(length + strlen(length_label), NULL, 10) : 0;
  for (size_t n = 0; n < sizeof chunks / sizeof chunks[0]; ++n) {
    const char* const line = strstr(log, chunks[n]);
    char* rest = NULL;
    const long long declared = line ? strtoll(line + strlen(chunks[n]), &rest, 10) : 0;
    if (line && declared < UNKNOWN_SIZE && !strncmp(rest, correction, strlen(correction))) {
      const long long found = strtoll(rest + strlen(correction), NULL, 10);
      if (found < declared && !(n == 0 && is_miscounted(declared, found, file_size))) {
        return true;
      }
    }
  }
  return strstr(log, "Ogg : File ended unexpectedly") || strstr(log, "Last page lacks an end-of-stream bit");
}

static bool check_end(SNDFILE* file, Refusal* refusal) {
  return !is_cut_short(file) ||
         refuse(refusal, CONVOLVE_STATUS_IS_DAMAGED_OR_NOT_AUDIO, "it is damaged: its end is missing");
}

static bool check_header(SNDFILE* file, const SF_INFO* info, Refusal* refusal) {
  if (info->channels != 1 && info->channels != 2 && info->channels != SOUND_MAX_CHANNELS) {
    return refuse(refusal, CONVOLVE_STATUS_IS_NOT_1_2_OR_4_CHANNELS, "it has %d channels, not 1, 2 or 4",
                  info->channels);
  }
  if (info->samplerate < MIN_RATE || info->samplerate > MAX_RATE) {
    return refuse(refusal, CONVOLVE_STATUS_IS_UNUSABLE_SAMPLE_RATE,
                  "its sample rate is %d Hz, not from %d to %d", info->samplerate, MIN_RATE, MAX_RATE);
  }
  if (!check_end(file, refusal)) {
    return false;
  }
  return info->frames == SF_COUNT_MAX || info->frames <= (sf_count_t)MAX_SECONDS * info->samplerate ||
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

static bool read_samples(Sound* sound, SNDFILE* file, const SF_INFO* info, Refusal* refusal) {
  // A stream that was written to a pipe may not know its length. Pages that stay unused cost nothing.
  const bool knows_length = info->frames != SF_COUNT_MAX;
  const size_t limit = (size_t)MAX_SECONDS * (size_t)info->samplerate;
  const size_t room = knows_length ? (size_t)info->frames : limit + 1;
  *sound = (Sound){.rate = info->samplerate, .channel_count = (size_t)info->channels};
  for (size_t c = 0; room && c < sound->channel_count; ++c) {
    sound->channels[c] = malloc(room * sizeof(float));
    if (!sound->channels[c]) {
      return refuse(refusal, CONVOLVE_STATUS_IS_OUT_OF_MEMORY, "there is not enough memory to read it");
    }
  }
  bool is_heard = false;
  while (sound->frames < room) {
    float block[READ_FRAMES * SOUND_MAX_CHANNELS];
    const sf_count_t frames =
        sf_readf_float(file, block, (sf_count_t)twiddle_min_size(room - sound->frames, READ_FRAMES));
    // The length of an MP3 is only an estimate.
    const bool may_end = !knows_length || (info->format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG;
    if (sf_error(file) || (frames <= 0 && !may_end)) {
      return refuse(refusal, CONVOLVE_STATUS_IS_DAMAGED_OR_NOT_AUDIO, "it is damaged after %zu samples",
                    sound->frames);
    }
    if (frames <= 0) {
      break;
    }
    if (!append(sound, block, (size_t)frames, &is_heard, refusal)) {
      return false;
    }
  }
  if (sound->frames > limit) {
    return refuse_as_too_long(refusal);
  }
  // That an Ogg stream was cut may show only now.
  if (!check_end(file, refusal)) {
    return false;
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
  SF_INFO info = {0};
  SNDFILE* const file = open_audio(descriptor, &info, refusal);
  const bool ok = file && check_header(file, &info, refusal) && read_samples(sound, file, &info, refusal);
  if (file) {
    sf_close(file);
  }
  return ok;
}

void sound_free(Sound* sound) {
  for (size_t c = 0; c < SOUND_MAX_CHANNELS; ++c) {
    free(sound->channels[c]);
  }
  *sound = (Sound){0};
}
