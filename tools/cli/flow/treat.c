#include "tools/cli/flow/treat.h"

#include "tools/cli/parallel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  Source base;
  const Rack* rack;
  Treatment treatment;
  size_t latency;  ///< Frames still to drop
  int64_t silence; ///< Frames still to feed after the input's end
  bool has_ended;
  size_t capacity;
  float* block; ///< Being treated, in place
  size_t frames;
  float side[];
} Treat;

/// Mono and stereo have loops of their own, which vectorise.
static void split(const float* restrict frames, size_t channels, size_t channel,
                  float (*restrict planes)[RACK_BLOCK], size_t count) {
  if (channels == 1) {
    memcpy(planes[0], frames, count * sizeof *frames);
  } else if (channels == 2) {
    for (size_t i = 0; i < count; ++i) {
      planes[0][i] = frames[2 * i];
      planes[1][i] = frames[2 * i + 1];
    }
  } else {
    for (size_t i = 0; i < count; ++i) {
      planes[0][i] = frames[i * channels + channel];
    }
  }
}

static void join(float (*restrict planes)[RACK_BLOCK], float* restrict frames, size_t channels,
                 size_t channel, size_t count) {
  if (channels == 1) {
    memcpy(frames, planes[0], count * sizeof *frames);
  } else if (channels == 2) {
    for (size_t i = 0; i < count; ++i) {
      frames[2 * i] = planes[0][i];
      frames[2 * i + 1] = planes[1][i];
    }
  } else {
    for (size_t i = 0; i < count; ++i) {
      frames[i * channels + channel] = planes[0][i];
    }
  }
}

static void run_instance(void* context, size_t index) {
  const Treat* self = context;
  HostInstance* instance = self->rack->instances[index];
  const size_t channels = self->base.channels;
  _Alignas(64) float inputs[2 * RACK_WIDEST][RACK_BLOCK] = {{0}};
  _Alignas(64) float outputs[RACK_WIDEST][RACK_BLOCK];
  const float* const sources[] = {inputs[0], inputs[1], inputs[2], inputs[3]};
  float* const sinks[] = {outputs[0], outputs[1]};
  for (size_t at = 0, count = 0; at < self->frames; at += count) {
    count = self->frames - at < RACK_BLOCK ? self->frames - at : RACK_BLOCK;
    split(self->block + at * channels, channels, index, inputs, count);
    if (self->treatment.sidechain) {
      split(self->side + at * channels, channels, index, inputs + host_instance_plugin(instance)->inputs,
            count);
    }
    host_run(instance, sources, sinks, count);
    join(outputs, self->block + at * channels, channels, index, count);
  }
}

/// Fills `block` and `side` with up to `wanted` frames, and sets `frames`.
static bool take(Treat* self, size_t wanted, HostError* error) {
  Source* upstream = self->base.upstream;
  Source* sidechain = self->treatment.sidechain;
  const size_t channels = self->base.channels;
  const int64_t count = self->has_ended ? 0 : upstream->read(upstream, self->block, wanted, error);
  const int64_t heard =
      count > 0 && sidechain ? sidechain->read(sidechain, self->side, (size_t)count, error) : 0;
  if (count < 0 || heard < 0) {
    return false;
  }
  self->has_ended = (size_t)count < wanted;
  const int64_t silence = (int64_t)wanted - count < self->silence ? (int64_t)wanted - count : self->silence;
  self->silence -= silence;
  self->frames = (size_t)(count + silence);
  memset(self->block + (size_t)count * channels, 0, (size_t)silence * channels * sizeof(float));
  if (sidechain) {
    memset(self->side + (size_t)heard * channels, 0,
           (self->frames - (size_t)heard) * channels * sizeof(float));
  }
  return true;
}

static int64_t read_treated(Source* source, float* samples, size_t frames, HostError* error) {
  Treat* self = (Treat*)source;
  size_t done = 0;
  while (done < frames && !(self->has_ended && self->silence == 0)) {
    self->block = samples + done * source->channels;
    if (!take(self, frames - done < self->capacity ? frames - done : self->capacity, error)) {
      return -1;
    }
    parallel_run(self->rack->count, source->is_live ? 1 : self->treatment.threads, run_instance, self);
    const size_t dropped = self->latency < self->frames ? self->latency : self->frames;
    if (dropped > 0) {
      memmove(self->block, self->block + dropped * source->channels,
              (self->frames - dropped) * source->channels * sizeof(float));
    }
    self->latency -= dropped;
    done += self->frames - dropped;
  }
  return (int64_t)done;
}

static void destroy(Source* source) {
  source_free(((Treat*)source)->treatment.sidechain);
}

Source* treat_source(Source* upstream, Rack* rack, Treatment treatment, HostError* error) {
  const size_t capacity = upstream ? source_block(upstream) : 0;
  Treat* self = source_new(
      sizeof *self + (treatment.sidechain ? capacity * rack->channels * sizeof(float) : 0), upstream, error);
  if (!self) {
    source_free(treatment.sidechain);
    return NULL;
  }
  if (rack->has_run) {
    rack_restart(rack);
  }
  rack->has_run = true;
  const double seconds = treatment.ending == TREAT_WITH_TAIL ? fmax(0, rack_highest(rack, OUTPUT_TAIL)) : 0;
  const int64_t tail = llround(seconds * rack->rate);
  self->base.frames += self->base.frames == LENGTH_UNKNOWN ? 0 : tail;
  self->base.read = read_treated;
  self->base.destroy = destroy;
  self->rack = rack;
  self->treatment = treatment;
  self->latency = host_latency(rack->instances[0]);
  self->silence = treatment.ending == TREAT_TO_LEARN ? 0 : (int64_t)self->latency + tail;
  self->capacity = capacity;
  return &self->base;
}
