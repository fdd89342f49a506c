#include "tools/cli/flow/source.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCKS = 4 };

typedef struct {
  Source base;
  pthread_t thread;
  bool has_thread;
  size_t block;
  size_t offset; ///< In the oldest block

  pthread_mutex_t lock;
  pthread_cond_t changed;
  size_t made; ///< Blocks, since the start
  size_t taken;
  bool must_stop;

  int64_t counts[BLOCKS];
  HostError error;
  float samples[];
} Ahead;

static float* block_at(Ahead* self, size_t number) {
  return self->samples + number % BLOCKS * self->block * self->base.channels;
}

static void* work(void* handle) {
  Ahead* self = handle;
  Source* upstream = self->base.upstream;
  for (bool goes_on = true; goes_on;) {
    const int64_t count = upstream->read(upstream, block_at(self, self->made), self->block, &self->error);
    pthread_mutex_lock(&self->lock);
    self->counts[self->made++ % BLOCKS] = count;
    pthread_cond_signal(&self->changed);
    while (self->made - self->taken == BLOCKS && !self->must_stop) {
      pthread_cond_wait(&self->changed, &self->lock);
    }
    goes_on = count == (int64_t)self->block && !self->must_stop;
    pthread_mutex_unlock(&self->lock);
  }
  return NULL;
}

/// Waits for a block that has frames left, or is the last, and returns its length.
static int64_t await_block(Ahead* self) {
  pthread_mutex_lock(&self->lock);
  if (self->offset == self->block) {
    self->offset = 0;
    ++self->taken;
    pthread_cond_signal(&self->changed);
  }
  while (self->taken == self->made) {
    pthread_cond_wait(&self->changed, &self->lock);
  }
  const int64_t count = self->counts[self->taken % BLOCKS];
  pthread_mutex_unlock(&self->lock);
  return count;
}

static int64_t read_ahead(Source* source, float* samples, size_t frames, HostError* error) {
  Ahead* self = (Ahead*)source;
  if (!self->has_thread) {
    return source->upstream->read(source->upstream, samples, frames, error);
  }
  size_t done = 0;
  for (size_t count = 1; done < frames && count > 0; done += count) {
    const int64_t length = await_block(self);
    if (length < 0) {
      host_error_set(error, "%s", self->error.message);
      return -1;
    }
    const size_t left = (size_t)length - self->offset;
    count = frames - done < left ? frames - done : left;
    memcpy(samples + done * source->channels, block_at(self, self->taken) + self->offset * source->channels,
           count * source->channels * sizeof(float));
    self->offset += count;
  }
  return (int64_t)done;
}

static void destroy(Source* source) {
  Ahead* self = (Ahead*)source;
  if (self->has_thread) {
    pthread_mutex_lock(&self->lock);
    self->must_stop = true;
    pthread_cond_signal(&self->changed);
    pthread_mutex_unlock(&self->lock);
    pthread_join(self->thread, NULL);
  }
  pthread_cond_destroy(&self->changed);
  pthread_mutex_destroy(&self->lock);
}

Source* source_ahead(Source* upstream, HostError* error) {
  if (!upstream || upstream->is_live || upstream->frames < (int64_t)source_block(upstream)) {
    return upstream;
  }
  const size_t block = source_block(upstream);
  Ahead* self =
      source_new(sizeof *self + BLOCKS * block * upstream->channels * sizeof(float), upstream, error);
  if (!self) {
    return NULL;
  }
  self->base.read = read_ahead;
  self->base.destroy = destroy;
  self->block = block;
  pthread_mutex_init(&self->lock, NULL);
  pthread_cond_init(&self->changed, NULL);
  self->has_thread = pthread_create(&self->thread, NULL, work, self) == 0;
  return &self->base;
}
