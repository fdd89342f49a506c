#include "tools/cli/flow/source.h"

#include <stdlib.h>

enum {
  BLOCK_SAMPLES = 65536, ///< Enough that handing a block to another thread costs nothing
  SHORTEST_BLOCK = 2048, ///< In frames. Few enough for a pipe that someone listens to.
};

void* source_new(size_t size, Source* upstream, HostError* error) {
  if (!upstream) {
    return NULL;
  }
  Source* source = calloc(1, size);
  if (!source) {
    return source_abandon(upstream, error);
  }
  *source =
      (Source){upstream->rate, upstream->channels, upstream->frames, upstream->is_live, upstream, NULL, NULL};
  return source;
}

Source* source_abandon(Source* source, HostError* error) {
  source_free(source);
  host_error_set(error, HOST_OUT_OF_MEMORY);
  return NULL;
}

void source_free(Source* source) {
  while (source) {
    Source* upstream = source->upstream;
    if (source->destroy) {
      source->destroy(source);
    }
    free(source);
    source = upstream;
  }
}

size_t source_block(const Source* source) {
  const size_t frames = BLOCK_SAMPLES / source->channels;
  return source->is_live || frames < SHORTEST_BLOCK ? SHORTEST_BLOCK : frames;
}

bool source_drain(Source* source, Sink* sink, void* context, HostError* error) {
  if (!source) {
    return false;
  }
  const size_t block = source_block(source);
  float* samples = malloc(block * source->channels * sizeof(float));
  bool ok = samples || HOST_FAIL(error, HOST_OUT_OF_MEMORY);
  for (int64_t count = (int64_t)block; ok && count == (int64_t)block;) {
    count = source->read(source, samples, block, error);
    ok = count >= 0 && (!sink || sink(context, samples, (size_t)count, error));
  }
  free(samples);
  source_free(source);
  return ok;
}

typedef struct {
  Source base;
  Sink* sink;
  void* context;
} Tap;

static int64_t read_tap(Source* source, float* samples, size_t frames, HostError* error) {
  const Tap* self = (Tap*)source;
  const int64_t count = source->upstream->read(source->upstream, samples, frames, error);
  return count >= 0 && self->sink(self->context, samples, (size_t)count, error) ? count : -1;
}

Source* source_tap(Source* upstream, Sink* sink, void* context, HostError* error) {
  Tap* self = source_new(sizeof *self, upstream, error);
  if (!self) {
    return NULL;
  }
  self->base.read = read_tap;
  self->sink = sink;
  self->context = context;
  return &self->base;
}
