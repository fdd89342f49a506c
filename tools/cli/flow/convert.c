// The sources that change the number of channels, and the rate.

#include "plugin/files/audio/steady.h"
#include "tools/cli/flow/source.h"

#include <math.h>

enum { PIECE_FRAMES = 2048 };

typedef struct {
  Source base;
  size_t skipped;
  float piece[];
} Mix;

static int64_t read_mix(Source* source, float* samples, size_t frames, HostError* error) {
  Mix* self = (Mix*)source;
  const size_t own = source->upstream->channels;
  const float share = 1 / (float)(own - (self->skipped < own));
  size_t done = 0;
  for (int64_t count = PIECE_FRAMES; count == PIECE_FRAMES; done += (size_t)count) {
    count = source->upstream->read(source->upstream, self->piece,
                                   frames - done < PIECE_FRAMES ? frames - done : PIECE_FRAMES, error);
    if (count < 0) {
      return -1;
    }
    for (const float* frame = self->piece; frame < self->piece + (size_t)count * own; frame += own) {
      float sum = 0;
      for (size_t channel = 0; channel < own; ++channel) {
        sum += channel == self->skipped ? 0 : frame[channel];
      }
      for (size_t channel = 0; channel < source->channels; ++channel) {
        *samples++ = sum * share;
      }
    }
  }
  return (int64_t)done;
}

Source* source_mix(Source* upstream, size_t channels, size_t skipped, HostError* error) {
  if (!upstream || upstream->channels == channels) {
    return upstream;
  }
  Mix* self = source_new(sizeof *self + PIECE_FRAMES * upstream->channels * sizeof(float), upstream, error);
  if (!self) {
    return NULL;
  }
  self->base.channels = channels;
  self->base.read = read_mix;
  self->skipped = skipped;
  return &self->base;
}

typedef struct {
  Source base;
  soxr_t resampler;
  bool has_failed;
  HostError* error; ///< Of the read that is under way
  float piece[];
} Resample;

static size_t supply(void* handle, soxr_in_t* data, size_t frames) {
  Resample* self = handle;
  Source* upstream = self->base.upstream;
  const int64_t count = self->has_failed ? -1 : upstream->read(upstream, self->piece, frames, self->error);
  self->has_failed = count < 0;
  *data = self->piece;
  return count < 0 ? 0 : (size_t)count;
}

static int64_t read_resampled(Source* source, float* samples, size_t frames, HostError* error) {
  Resample* self = (Resample*)source;
  self->error = error;
  size_t done = 0;
  for (size_t count = 1; done < frames && count > 0; done += count) {
    count = soxr_output(self->resampler, samples + done * source->channels, frames - done);
  }
  if (soxr_error(self->resampler)) {
    host_error_set(error, "cannot resample: %s", soxr_error(self->resampler));
    return -1;
  }
  return self->has_failed ? -1 : (int64_t)done;
}

static void destroy(Source* source) {
  soxr_delete(((Resample*)source)->resampler);
}

Source* source_resample(Source* upstream, int rate, HostError* error) {
  if (!upstream || upstream->rate == rate) {
    return upstream;
  }
  Resample* self =
      source_new(sizeof *self + PIECE_FRAMES * upstream->channels * sizeof(float), upstream, error);
  if (!self) {
    return NULL;
  }
  self->resampler = resampler_new(upstream->rate, rate, upstream->channels);
  if (!self->resampler) {
    return source_abandon(&self->base, error);
  }
  soxr_set_input_fn(self->resampler, supply, self, PIECE_FRAMES);
  self->base.rate = rate;
  self->base.read = read_resampled;
  self->base.destroy = destroy;
  if (upstream->frames != LENGTH_UNKNOWN) {
    self->base.frames = llround((double)upstream->frames / ((double)upstream->rate / rate));
  }
  return &self->base;
}
