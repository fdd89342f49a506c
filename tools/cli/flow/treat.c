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
  int64_t position; ///< Of the block, in the input
  int64_t* changes; ///< For each instance, the frame at which the survey has more to tell it
  float side[];
} Treat;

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
    if (self->changes) {
      const int64_t frame = self->position + (int64_t)at;
      if (frame >= self->changes[index]) {
        self->changes[index] = survey_apply(&self->treatment.findings[index], instance, frame);
      }
      count = self->changes[index] - frame < (int64_t)count ? (size_t)(self->changes[index] - frame) : count;
    }
    rack_split(self->block + at * channels, channels, index, inputs, count);
    if (self->treatment.sidechain) {
      rack_split(self->side + at * channels, channels, index, inputs + host_instance_plugin(instance)->inputs,
                 count);
    }
    host_run(instance, sources, sinks, count);
    rack_join(outputs, self->block + at * channels, channels, index, count);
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
    self->position += (int64_t)self->frames;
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
  const Treat* self = (Treat*)source;
  source_free(self->treatment.sidechain);
  free(self->changes);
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
  self->position = treatment.start;
  self->changes = treatment.findings ? calloc(rack->count, sizeof *self->changes) : NULL;
  if (treatment.findings && !self->changes) {
    return source_abandon(&self->base, error);
  }
  for (size_t i = 0; treatment.findings && i < rack->count; ++i) {
    treatment.findings[i].next = 0;
  }
  return &self->base;
}
