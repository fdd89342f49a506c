#include "dsp/convolver/convolver.h"

#include "dsp/convolver/loader.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/ramp.h"
#include "dsp/stream/sizes.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
  TICK = TWIDDLE_CONVOLVER_TICK,
  MAX_CHANNELS = TWIDDLE_CONVOLVER_MAX_CHANNELS,
  MAX_LEVELS = 8,
  MAX_GROWTH_BITS = 3, ///< Beyond this, more partitions cost more than another level's transforms
  MIN_GROWTH_BITS = 2,
  MIN_PARTITIONS = 12, ///< Of the largest size in a response, which keeps the levels' buffers a small part
  LOAD_BUDGET = 1536,  ///< Samples that tuning handles in a tick
  LONG_SILENCE = 1 << 30,
};

typedef enum { STEADY, LOADING, WARMING, FADING } Tuning;

struct TwiddleConvolver {
  alignas(TWIDDLE_ALIGNMENT) float recent[MAX_CHANNELS][2 * TICK]; ///< The last tick of input, and this one
  float tails[TWIDDLE_VOICES * MAX_CHANNELS][TICK];                ///< What the levels add in this tick
  float mixed[TWIDDLE_VOICES][TICK];
  bool is_sounding[MAX_CHANNELS]; ///< In this tick so far
  size_t position;                ///< In the tick
  bool is_fresh;                  ///< No sample since the reset
  const TwiddleConvolverKernel* kernel;

  size_t heard; ///< The voice
  Tuning tuning;
  size_t wait;
  size_t faded;
  size_t fade_length;

  size_t level_count;
  size_t path_floats;
  float* storage[TWIDDLE_VOICES];
  TwiddleConvolverShared shared;
  TwiddleLoader loader;
  TwiddleLevel levels[];
};

// Writes the partition sizes, which grow as evenly as they can, and returns how many there are.
static size_t plan_sizes(size_t length, size_t sizes[MAX_LEVELS]) {
  size_t bits = 0;
  while (((size_t)TICK * MIN_PARTITIONS << (bits + 1)) <= length) {
    ++bits;
  }
  size_t count = length > TICK;
  sizes[0] = TICK;
  for (size_t left = bits < MIN_GROWTH_BITS ? 0 : (bits + MAX_GROWTH_BITS - 1) / MAX_GROWTH_BITS; left;
       --left) {
    const size_t growth = (bits + left - 1) / left;
    sizes[count] = sizes[count - 1] << growth;
    ++count;
    bits -= growth;
  }
  return count;
}

static bool init_levels(TwiddleConvolver* convolver, const size_t* sizes, size_t capacity) {
  convolver->path_floats = TICK;
  for (size_t l = 0; l < convolver->level_count; ++l) {
    TwiddleLevel* const level = &convolver->levels[l];
    const size_t end = l + 1 < convolver->level_count ? 2 * sizes[l + 1] : capacity;
    level->size = sizes[l];
    level->first_tap = l ? 2 * sizes[l] : TICK;
    level->partitions = (end - level->first_tap + level->size - 1) / level->size;
    level->offset = convolver->path_floats;
    convolver->path_floats += 2 * level->size * level->partitions;
    if (!twiddle_level_init(level, &convolver->shared)) {
      return false;
    }
  }
  return true;
}

static bool is_supported(size_t length, size_t inputs, size_t outputs) {
  return length && length <= TWIDDLE_CONVOLVER_MAX_LENGTH && inputs && inputs <= MAX_CHANNELS && outputs &&
         outputs <= MAX_CHANNELS;
}

static TwiddleConvolver* create(size_t capacity, size_t inputs, size_t outputs, size_t voices, size_t paths) {
  size_t sizes[MAX_LEVELS];
  const size_t levels = plan_sizes(capacity, sizes);
  const size_t largest = sizes[levels ? levels - 1 : 0];
  TwiddleConvolver* const convolver = twiddle_alloc(1, sizeof *convolver + levels * sizeof(TwiddleLevel));
  if (!convolver) {
    return NULL;
  }
  convolver->kernel = TWIDDLE_PICK_KERNEL(twiddle_convolver_kernel, twiddle_isa_choose());
  convolver->level_count = levels;
  convolver->shared = (TwiddleConvolverShared){
      .inputs = inputs, .outputs = outputs, .voice_count = voices, .ring_size = 3 * largest};
  convolver->loader =
      (TwiddleLoader){.levels = convolver->levels, .level_count = levels, .work = twiddle_split_new(largest)};
  bool ok = convolver->loader.work.re && init_levels(convolver, sizes, capacity);
  for (size_t i = 0; ok && i < inputs; ++i) {
    convolver->shared.rings[i] = twiddle_alloc(convolver->shared.ring_size, sizeof(float));
    ok = convolver->shared.rings[i];
  }
  for (size_t v = 0; ok && paths && v < voices; ++v) {
    convolver->storage[v] = twiddle_alloc(convolver->path_floats, paths * sizeof(float));
    ok = convolver->storage[v];
  }
  if (!ok) {
    twiddle_convolver_free(convolver);
    return NULL;
  }
  twiddle_convolver_reset(convolver);
  return convolver;
}

static size_t count_distinct(const float* const* responses, size_t count) {
  size_t distinct = 0;
  for (size_t p = 0; p < count; ++p) {
    size_t first = 0;
    while (responses[first] != responses[p]) {
      ++first;
    }
    distinct += responses[p] && first == p;
  }
  return distinct;
}

TwiddleConvolver* twiddle_convolver_new(const float* const* responses, size_t length, size_t inputs,
                                        size_t outputs) {
  if (!responses || !is_supported(length, inputs, outputs)) {
    return NULL;
  }
  TwiddleConvolver* const convolver =
      create(length, inputs, outputs, 1, count_distinct(responses, inputs * outputs));
  if (convolver) {
    twiddle_convolver_tune(convolver, responses, length, 0);
    free(convolver->loader.work.re);
    convolver->loader.work = (TwiddleSplit){NULL, NULL};
  }
  return convolver;
}

TwiddleConvolver* twiddle_convolver_new_tunable(size_t capacity, size_t inputs, size_t outputs) {
  return is_supported(capacity, inputs, outputs)
             ? create(capacity, inputs, outputs, TWIDDLE_VOICES, inputs * outputs)
             : NULL;
}

void twiddle_convolver_free(TwiddleConvolver* convolver) {
  if (!convolver) {
    return;
  }
  for (size_t l = 0; l < convolver->level_count; ++l) {
    twiddle_level_destroy(&convolver->levels[l]);
  }
  for (size_t i = 0; i < convolver->shared.inputs; ++i) {
    free(convolver->shared.rings[i]);
  }
  for (size_t v = 0; v < TWIDDLE_VOICES; ++v) {
    free(convolver->storage[v]);
  }
  free(convolver->loader.work.re);
  free(convolver);
}

static void stop_tuning(TwiddleConvolver* convolver) {
  convolver->shared.voices[!convolver->heard].length = 0;
  for (size_t l = 0; l < convolver->level_count; ++l) {
    twiddle_level_mute(&convolver->levels[l], &convolver->shared, !convolver->heard);
  }
  convolver->tuning = STEADY;
}

void twiddle_convolver_reset(TwiddleConvolver* convolver) {
  TwiddleConvolverShared* const shared = &convolver->shared;
  for (size_t i = 0; i < shared->inputs; ++i) {
    // The first job of each level reads the block before the stream, in the ring's last third.
    const size_t third = shared->ring_size / 3;
    memset(shared->rings[i] + 2 * third, 0, third * sizeof(float));
    shared->quiet[i] = LONG_SILENCE;
    convolver->is_sounding[i] = false;
  }
  for (size_t l = 0; l < convolver->level_count; ++l) {
    twiddle_level_reset(&convolver->levels[l], shared);
  }
  memset(convolver->recent, 0, sizeof convolver->recent);
  memset(convolver->tails, 0, sizeof convolver->tails);
  shared->ring_end = 0;
  convolver->position = 0;
  convolver->is_fresh = true;
  stop_tuning(convolver);
}

void twiddle_convolver_tune(TwiddleConvolver* convolver, const float* const* responses, size_t length,
                            size_t fade_length) {
  TwiddleLoader* const loader = &convolver->loader;
  const size_t v = convolver->is_fresh ? convolver->heard : !convolver->heard;
  TwiddleVoice* const voice = &convolver->shared.voices[v];
  twiddle_loader_start(loader, length);
  for (size_t p = 0; p < convolver->shared.inputs * convolver->shared.outputs; ++p) {
    voice->paths[p] = twiddle_loader_find(loader, responses[p]);
    if (responses[p] && !voice->paths[p]) {
      float* const path = convolver->storage[v] + loader->path_count * convolver->path_floats;
      twiddle_loader_add(loader, responses[p], path);
      voice->paths[p] = path;
    }
  }
  if (convolver->is_fresh) {
    twiddle_loader_run(loader, SIZE_MAX);
    voice->length = length;
  } else {
    convolver->tuning = LOADING;
    convolver->fade_length = fade_length;
  }
}

bool twiddle_convolver_is_tuning(const TwiddleConvolver* convolver) {
  return convolver->tuning != STEADY;
}

static void advance_tuning(TwiddleConvolver* convolver) {
  if (convolver->tuning == LOADING && twiddle_loader_run(&convolver->loader, LOAD_BUDGET)) {
    convolver->shared.voices[!convolver->heard].length = convolver->loader.length;
    convolver->tuning = WARMING;
    convolver->wait = TICK;
    for (size_t l = 0; l < convolver->level_count; ++l) {
      const size_t wait = twiddle_level_lead_time(&convolver->levels[l], convolver->loader.length);
      convolver->wait = twiddle_max_size(wait, convolver->wait);
    }
  } else if (convolver->tuning == WARMING && !(convolver->wait -= TICK)) {
    convolver->tuning = FADING;
    convolver->faded = 0;
  } else if (convolver->tuning == FADING && (convolver->faded += TICK) >= convolver->fade_length) {
    convolver->heard = !convolver->heard;
    stop_tuning(convolver);
  }
}

static void tick(TwiddleConvolver* convolver) {
  TwiddleConvolverShared* const shared = &convolver->shared;
  for (size_t i = 0; i < shared->inputs; ++i) {
    memcpy(shared->rings[i] + shared->ring_end, convolver->recent[i] + TICK, TICK * sizeof(float));
    memcpy(convolver->recent[i], convolver->recent[i] + TICK, TICK * sizeof(float));
    shared->quiet[i] += shared->quiet[i] < LONG_SILENCE ? TICK : 0;
    shared->quiet[i] = convolver->is_sounding[i] ? 0 : shared->quiet[i];
    convolver->is_sounding[i] = false;
  }
  shared->ring_end = shared->ring_end + TICK < shared->ring_size ? shared->ring_end + TICK : 0;
  memset(convolver->tails, 0, shared->voice_count * shared->outputs * sizeof convolver->tails[0]);
  for (size_t l = 0; l < convolver->level_count; ++l) {
    twiddle_level_tick(&convolver->levels[l], shared, convolver->tails);
  }
  advance_tuning(convolver);
}

static bool is_silent(const float* samples, size_t frames) {
  static const float silence[TICK];
  if (samples[0] == 0.0f && !memcmp((const void*)samples, (const void*)silence, frames * sizeof(float))) {
    return true;
  }
  size_t n = 0; // Zeros may also be negative
  while (n < frames && samples[n] == 0.0f) {
    ++n;
  }
  return n == frames;
}

// Returns the next samples that a voice gives an output.
static const float* render(TwiddleConvolver* convolver, size_t v, size_t output, size_t frames) {
  const TwiddleConvolverShared* const shared = &convolver->shared;
  const float* sum = convolver->tails[v * shared->outputs + output];
  for (size_t i = 0; i < shared->inputs; ++i) {
    const float* const taps = shared->voices[v].paths[i * shared->outputs + output];
    if (taps && (convolver->is_sounding[i] || !shared->quiet[i])) {
      convolver->kernel->head(taps, convolver->recent[i] + TICK, sum, convolver->mixed[v],
                              convolver->position, convolver->position + frames);
      sum = convolver->mixed[v];
    }
  }
  return sum + convolver->position;
}

void twiddle_convolver_run(TwiddleConvolver* convolver, const float* const* in, float* const* out,
                           size_t frames) {
  for (size_t done = 0; done < frames;) {
    const size_t count = twiddle_min_size(frames - done, TICK - convolver->position);
    for (size_t i = 0; i < convolver->shared.inputs; ++i) {
      memcpy(convolver->recent[i] + TICK + convolver->position, in[i] + done, count * sizeof(float));
      convolver->is_sounding[i] = convolver->is_sounding[i] || !is_silent(in[i] + done, count);
    }
    for (size_t o = 0; o < convolver->shared.outputs; ++o) {
      memcpy(out[o] + done, render(convolver, convolver->heard, o, count), count * sizeof(float));
      if (convolver->tuning == FADING) {
        twiddle_crossfade(out[o] + done, render(convolver, !convolver->heard, o, count), count,
                          convolver->faded + convolver->position, convolver->fade_length);
      }
    }
    done += count;
    convolver->is_fresh = false;
    convolver->position = (convolver->position + count) % TICK;
    if (!convolver->position) {
      tick(convolver);
    }
  }
}
