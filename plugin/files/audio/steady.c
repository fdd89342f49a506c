#include "plugin/files/audio/steady.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>

enum {
  RESAMPLED_FRAMES = 4096,
  MOST_RATE_CHANGE = 96, ///< As between 8 and 768 kHz. More would turn a few bytes into hours of audio.
};

soxr_t resampler_new(int from, int to, size_t channels) {
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; // libsoxr sets up shared tables without one
  pthread_mutex_lock(&lock);
  soxr_t resampler = soxr_create(from, to, (unsigned)channels, NULL, NULL, NULL, NULL);
  pthread_mutex_unlock(&lock);
  return resampler;
}

static void drop_resampler(Steady* steady) {
  if (steady->resampler) {
    soxr_delete(steady->resampler);
    steady->resampler = NULL;
  }
}

void steady_clear(Steady* steady) {
  drop_resampler(steady);
  free(steady->mapped);
  free(steady->resampled);
  *steady = (Steady){0};
}

/// Mono goes to both sides and stereo to its mean. Fewer channels than at first leave the others silent.
static bool map_channels(Steady* steady, size_t channels, AudioFault* fault) {
  AudioBlock* block = &steady->pending;
  if (block->channels > channels && block->channels > 2) {
    return audio_fail(fault, AUDIO_DAMAGED, "changes from %zu channels to %zu: split it there first",
                      channels, block->channels);
  }
  float* mapped = realloc(steady->mapped, block->frames * channels * sizeof(float));
  if (!mapped) {
    return audio_fail_errno(fault, ENOMEM);
  }
  for (size_t frame = 0; frame < block->frames; ++frame) {
    const float* in = block->samples + frame * block->channels;
    float* out = mapped + frame * channels;
    for (size_t channel = 0; channel < channels; ++channel) {
      out[channel] = channel < block->channels ? in[channel] : channel == 1 ? in[0] : 0;
    }
    out[0] = channels == 1 ? (in[0] + in[1]) / 2 : in[0];
  }
  block->samples = steady->mapped = mapped;
  block->channels = channels;
  return true;
}

static bool fetch(Steady* steady, AudioDecoder* decoder, AudioFault* fault) {
  AudioBlock block = {0};
  if (!decoder->next(decoder, &block, fault)) {
    return false;
  }
  steady->pending = block;
  steady->decoded += (int64_t)block.frames;
  steady->has_ended = block.frames == 0;
  const size_t channels = (size_t)decoder->info.channels;
  return steady->has_ended || block.channels == channels || map_channels(steady, channels, fault);
}

/// Feeds the resampler while the rate stays, and drains it once that changes.
static bool resample(Steady* steady, AudioBlock* block, AudioFault* fault) {
  AudioBlock* pending = &steady->pending;
  if (!steady->resampler) {
    if ((int64_t)pending->rate * MOST_RATE_CHANGE < block->rate ||
        (int64_t)block->rate * MOST_RATE_CHANGE < pending->rate) {
      return audio_fail(fault, AUDIO_DAMAGED, "is damaged: its sample rate changes from %d to %d Hz",
                        block->rate, pending->rate);
    }
    steady->resampler = resampler_new(pending->rate, block->rate, block->channels);
    steady->resampler_rate = pending->rate;
  }
  if (!steady->resampled) {
    steady->resampled = malloc(RESAMPLED_FRAMES * block->channels * sizeof(float));
  }
  const bool drains = steady->has_ended || pending->rate != steady->resampler_rate;
  size_t used = 0;
  if (!steady->resampler || !steady->resampled ||
      soxr_process(steady->resampler, drains ? NULL : pending->samples, drains ? 0 : pending->frames, &used,
                   steady->resampled, RESAMPLED_FRAMES, &block->frames)) {
    return audio_fail_errno(fault, ENOMEM);
  }
  block->samples = steady->resampled;
  if (!drains) {
    pending->samples += used * block->channels;
    pending->frames -= used;
  } else if (block->frames == 0) {
    drop_resampler(steady);
  }
  return true;
}

bool steady_next(Steady* steady, AudioDecoder* decoder, AudioBlock* block, AudioFault* fault) {
  *block = (AudioBlock){.rate = decoder->info.samplerate, .channels = (size_t)decoder->info.channels};
  while (block->frames == 0) {
    if (steady->pending.frames == 0 && !steady->has_ended && !fetch(steady, decoder, fault)) {
      return false;
    }
    if (!steady->resampler && (steady->has_ended || steady->pending.rate == block->rate)) {
      *block = steady->pending;
      steady->pending.frames = 0;
      return true;
    }
    if (!resample(steady, block, fault)) {
      return false;
    }
  }
  return true;
}
