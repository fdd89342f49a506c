#include "tools/cli/sidechain.h"

#include "tools/cli/audio/reader.h"

#include <soxr.h>

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { PIECE_FRAMES = 1024 };

struct Sidechain {
  Reader* reader;
  soxr_t resampler; ///< NULL at the input's own rate
  size_t channels;
  float* raw;     ///< A piece as it is in the file
  float* matched; ///< With the input's channels
  bool has_failed;
  HostError error;
};

/// Reads up to a piece into `matched`. The resampler calls it too.
static size_t supply(void* handle, soxr_in_t* data, size_t frames) {
  Sidechain* sidechain = handle;
  const size_t own = (size_t)sidechain->reader->info.channels;
  const size_t wanted = frames < PIECE_FRAMES ? frames : PIECE_FRAMES;
  const int64_t read =
      sidechain->has_failed ? -1 : reader_read(sidechain->reader, sidechain->raw, wanted, &sidechain->error);
  sidechain->has_failed = read < 0;
  const size_t count = read < 0 ? 0 : (size_t)read;
  for (size_t frame = 0; frame < count; ++frame) {
    float* raw = sidechain->raw + frame * own;
    float sum = 0;
    for (size_t i = 0; i < own; ++i) {
      raw[i] = isfinite(raw[i]) ? raw[i] : 0;
      sum += raw[i];
    }
    for (size_t i = 0; i < sidechain->channels; ++i) {
      sidechain->matched[frame * sidechain->channels + i] =
          own == sidechain->channels ? raw[i] : sum / (float)own;
    }
  }
  *data = sidechain->matched;
  return count;
}

static bool start(Sidechain* sidechain, const char* path, int rate, HostError* error) {
  sidechain->reader = reader_open(path, (ReaderOptions){0}, error);
  if (!sidechain->reader) {
    return false;
  }
  const SF_INFO* info = &sidechain->reader->info;
  sidechain->raw = calloc((size_t)info->channels * PIECE_FRAMES, sizeof(float));
  sidechain->matched = calloc(sidechain->channels * PIECE_FRAMES, sizeof(float));
  if (!sidechain->raw || !sidechain->matched) {
    return HOST_FAIL(error, HOST_OUT_OF_MEMORY);
  }
  if (info->samplerate == rate) {
    return true;
  }
  // soxr sets up shared tables when it is first used.
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
  soxr_error_t cause = NULL;
  pthread_mutex_lock(&lock);
  sidechain->resampler =
      soxr_create(info->samplerate, rate, (unsigned)sidechain->channels, &cause, NULL, NULL, NULL);
  pthread_mutex_unlock(&lock);
  cause = cause ? cause : soxr_set_input_fn(sidechain->resampler, supply, sidechain, PIECE_FRAMES);
  return !cause || HOST_FAIL(error, "cannot resample %s: %s", sidechain->reader->name, cause);
}

Sidechain* sidechain_open(const char* path, int rate, size_t channels, HostError* error) {
  Sidechain* sidechain = calloc(1, sizeof *sidechain);
  if (!sidechain) {
    host_error_set(error, HOST_OUT_OF_MEMORY);
    return NULL;
  }
  sidechain->channels = channels;
  if (!start(sidechain, path, rate, error)) {
    sidechain_close(sidechain);
    return NULL;
  }
  return sidechain;
}

void sidechain_close(Sidechain* sidechain) {
  if (!sidechain) {
    return;
  }
  if (sidechain->resampler) {
    soxr_delete(sidechain->resampler);
  }
  reader_close(sidechain->reader);
  free(sidechain->raw);
  free(sidechain->matched);
  free(sidechain);
}

bool sidechain_read(Sidechain* sidechain, float* samples, size_t frames, HostError* error) {
  for (size_t count = 1; frames > 0 && count > 0; frames -= count) {
    if (sidechain->resampler) {
      count = soxr_output(sidechain->resampler, samples, frames);
    } else {
      soxr_in_t data = NULL;
      count = supply(sidechain, &data, frames);
      memcpy(samples, data, count * sidechain->channels * sizeof *samples);
    }
    samples += count * sidechain->channels;
  }
  memset(samples, 0, frames * sidechain->channels * sizeof *samples);
  return !sidechain->has_failed || HOST_FAIL(error, "%s", sidechain->error.message);
}
