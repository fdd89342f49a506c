#include "dsp/convolver/level.h"

#include "dsp/simd/memory.h"
#include "dsp/stream/sizes.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
  TICK = TWIDDLE_CONVOLVER_TICK,

  // The time that a step takes for each chunk of bins, in products of two chunks.
  PASS_COST = 1,
  LEAF_COST = 2,
};

static size_t output_count(const TwiddleConvolverShared* shared) {
  return shared->voice_count * shared->outputs;
}

static bool is_first(const TwiddleLevel* level) {
  return level->size == TICK;
}

bool twiddle_level_init(TwiddleLevel* level, const TwiddleConvolverShared* shared) {
  bool ok = twiddle_sliced_fft_init(&level->fft, level->size);
  for (size_t i = 0; ok && i < shared->inputs; ++i) {
    level->inputs[i].spectra = twiddle_alloc(2 * level->size * level->partitions, sizeof(float));
    ok = level->inputs[i].spectra;
  }
  for (size_t o = 0; ok && o < output_count(shared); ++o) {
    level->outputs[o].playing = twiddle_alloc(level->size, sizeof(float));
    level->outputs[o].coming = twiddle_alloc(level->size, sizeof(float));
    level->outputs[o].ahead = twiddle_alloc(2 * level->size, sizeof(float));
    ok = level->outputs[o].playing && level->outputs[o].coming && level->outputs[o].ahead;
  }
  for (size_t w = 0; ok && (w < shared->inputs || w < output_count(shared)); ++w) {
    level->work[w] = twiddle_split_new(level->size);
    ok = level->work[w].re;
  }
  return ok;
}

void twiddle_level_destroy(TwiddleLevel* level) {
  twiddle_sliced_fft_destroy(&level->fft);
  for (size_t i = 0; i < TWIDDLE_CONVOLVER_MAX_CHANNELS; ++i) {
    free(level->inputs[i].spectra);
  }
  for (size_t o = 0; o < sizeof level->outputs / sizeof level->outputs[0]; ++o) {
    free(level->outputs[o].playing);
    free(level->outputs[o].coming);
    free(level->outputs[o].ahead);
    free(level->work[o].re);
  }
}

void twiddle_level_reset(TwiddleLevel* level, const TwiddleConvolverShared* shared) {
  level->phase = 0;
  level->newest = 0;
  level->is_odd = false;
  level->periods = level->partitions;
  level->is_idle = true;
  level->job = (TwiddleJob){.stage = TWIDDLE_JOB_DONE};
  for (size_t i = 0; i < shared->inputs; ++i) {
    level->inputs[i].silent = 0;
    level->inputs[i].filled = 0;
  }
  for (size_t v = 0; v < shared->voice_count; ++v) {
    twiddle_level_mute(level, shared, v);
  }
}

void twiddle_level_mute(TwiddleLevel* level, const TwiddleConvolverShared* shared, size_t voice) {
  for (size_t o = voice * shared->outputs; o < (voice + 1) * shared->outputs; ++o) {
    level->outputs[o].is_playing = false;
    level->outputs[o].is_coming = false;
    level->outputs[o].has_ahead = false;
  }
}

size_t twiddle_level_partitions(const TwiddleLevel* level, size_t length) {
  if (length >= level->first_tap + level->partitions * level->size) {
    return level->partitions;
  }
  return length > level->first_tap ? (length - level->first_tap + level->size - 1) / level->size : 0;
}

size_t twiddle_level_lead_time(const TwiddleLevel* level, size_t length) {
  const size_t partitions = twiddle_level_partitions(level, length);
  if (!partitions) {
    return 0;
  }
  const size_t missing = partitions > level->periods + 1 ? partitions - level->periods - 1 : 0;
  return level->first_tap - level->phase + missing * level->size;
}

static bool is_sounding(const TwiddleLevelInput* input) {
  return input->filled && !input->silent;
}

// How many partitions of a path meet input that is not silent.
static size_t count_products(const TwiddleLevelInput* input, size_t partitions) {
  const size_t end = twiddle_min_size(partitions, input->filled);
  return end > input->silent ? end - input->silent : 0;
}

static void take_input(TwiddleLevel* level, const TwiddleConvolverShared* shared, size_t i) {
  TwiddleLevelInput* const input = &level->inputs[i];
  input->silent = shared->quiet[i] >= 2 * level->size ? input->silent + 1 : 0;
  input->filled = twiddle_min_size(input->filled + 1, level->partitions);
  if (input->silent >= input->filled || !level->periods) {
    input->silent = 0;
    input->filled = 0;
  }
  const size_t second = (shared->ring_end ? shared->ring_end : shared->ring_size) - level->size;
  const size_t first = (second ? second : shared->ring_size) - level->size;
  input->signal = (TwiddleSplit){shared->rings[i] + first, shared->rings[i] + second};
}

static void start_job(TwiddleLevel* level, const TwiddleConvolverShared* shared) {
  TwiddleJob* const job = &level->job;
  const bool was_working = job->multiply_cost;
  *job = (TwiddleJob){.stage = level->fft.pass_steps ? TWIDDLE_JOB_SPLIT : TWIDDLE_JOB_FORWARD};
  bool is_used = false;
  for (size_t v = 0; v < shared->voice_count; ++v) {
    job->partitions[v] = twiddle_level_partitions(level, shared->voices[v].length);
    is_used = is_used || job->partitions[v];
  }
  level->periods = is_used ? twiddle_min_size(level->periods + 1, level->partitions) : 0;
  level->is_odd = !level->is_odd;
  level->newest = (level->newest ? level->newest : level->partitions) - 1;

  for (size_t i = 0; i < shared->inputs; ++i) {
    take_input(level, shared, i);
    job->multiply_cost += level->inputs[i].filled > 0;
    job->transforms += is_sounding(&level->inputs[i]);
  }
  for (size_t v = 0; v < shared->voice_count; ++v) {
    for (size_t o = 0; o < shared->outputs; ++o) {
      size_t products = 0;
      for (size_t i = 0; i < shared->inputs; ++i) {
        if (shared->voices[v].paths[i * shared->outputs + o]) {
          products += count_products(&level->inputs[i], job->partitions[v]);
        }
      }
      level->outputs[v * shared->outputs + o].is_coming = products > 0;
      job->multiply_cost += products;
      job->transforms += products > 0;
    }
  }
  if (!job->multiply_cost) {
    job->stage = TWIDDLE_JOB_DONE;
  }
  level->is_idle = !job->multiply_cost && !was_working;
  const size_t leaf_chunks = level->fft.leaf_size / TWIDDLE_CHUNK_BINS;
  const size_t transform_cost = PASS_COST * level->fft.pass_steps + LEAF_COST * level->fft.leaves;
  job->cost = leaf_chunks * (job->transforms * transform_cost + job->multiply_cost * level->fft.leaves);
}

static size_t transform_inputs(TwiddleLevel* level, const TwiddleConvolverShared* shared) {
  size_t cost = 0;
  for (size_t i = 0; i < shared->inputs; ++i) {
    if (!is_sounding(&level->inputs[i])) {
      continue;
    }
    if (level->job.stage == TWIDDLE_JOB_SPLIT) {
      twiddle_sliced_fft_split(&level->fft, level->job.step, &level->inputs[i].signal, &level->work[i]);
      cost += PASS_COST;
    } else {
      twiddle_sliced_fft_forward_leaf(&level->fft, level->job.leaf, &level->inputs[i].signal,
                                      &level->work[i]);
      cost += LEAF_COST;
    }
  }
  return cost * level->fft.leaf_size / TWIDDLE_CHUNK_BINS;
}

// Only the second half of the result, its imaginary part, is free of wrapped samples.
static size_t transform_outputs(TwiddleLevel* level, const TwiddleConvolverShared* shared) {
  size_t cost = 0;
  for (size_t o = 0; o < output_count(shared); ++o) {
    if (!level->outputs[o].is_coming) {
      continue;
    }
    const TwiddleSplit result = {level->work[o].re, level->outputs[o].coming};
    if (level->job.stage == TWIDDLE_JOB_MERGE) {
      twiddle_sliced_fft_merge(&level->fft, level->job.step, &level->work[o], &result);
      cost += PASS_COST;
    } else {
      twiddle_sliced_fft_inverse_leaf(&level->fft, level->job.leaf, &level->work[o], &result);
      cost += LEAF_COST;
    }
  }
  return cost * level->fft.leaf_size / TWIDDLE_CHUNK_BINS;
}

// Reading the spectra is most of the work. So a chunk reads them in every other period only, and sums for
// two.
static void sum_products(TwiddleLevel* level, const TwiddleConvolverShared* shared, size_t v, size_t o) {
  const TwiddleConvolverKernel* const kernel = level->fft.kernel;
  const TwiddleJob* const job = &level->job;
  const TwiddleLevelOutput* const output = &level->outputs[v * shared->outputs + o];
  const size_t row = twiddle_level_chunk(level, job->bin, 0);
  const TwiddleSplit sum = twiddle_split_at(level->work[v * shared->outputs + o], job->bin);
  float* const ahead = output->ahead + 2 * job->bin;
  const bool is_prepared = output->has_ahead && job->bin / TWIDDLE_CHUNK_BINS % 2 == level->is_odd;
  bool adds = false;
  for (size_t i = 0; i < shared->inputs; ++i) {
    const TwiddleLevelInput* const input = &level->inputs[i];
    const float* const path = shared->voices[v].paths[i * shared->outputs + o];
    const size_t count = count_products(input, job->partitions[v]);
    if (!path || !count) {
      continue;
    }
    const float* const response = path + level->offset + row;
    if (is_prepared) {
      kernel->multiply_one(response, input->spectra + row + level->newest * TWIDDLE_CHUNK_FLOATS,
                           adds ? sum : twiddle_chunk_split(ahead), sum);
    } else {
      const size_t first = level->newest + input->silent;
      const TwiddleProducts products = {
          .response = response + input->silent * TWIDDLE_CHUNK_FLOATS,
          .input = input->spectra + row,
          .ring_size = level->partitions,
          .first = first < level->partitions ? first : first - level->partitions,
          .count = count,
          .goes_on = input->filled < job->partitions[v],
      };
      kernel->multiply(&products, sum, ahead, adds);
    }
    adds = true;
  }
}

// Once a chunk of the inputs is stored, its place in the work arrays is free for that of the outputs.
static size_t multiply_chunk(TwiddleLevel* level, const TwiddleConvolverShared* shared) {
  const size_t newest = twiddle_level_chunk(level, level->job.bin, level->newest);
  for (size_t i = 0; i < shared->inputs; ++i) {
    const TwiddleLevelInput* const input = &level->inputs[i];
    if (is_sounding(input)) {
      level->fft.kernel->store(twiddle_split_at(level->work[i], level->job.bin), input->spectra + newest);
    } else if (input->filled) {
      memset(input->spectra + newest, 0, TWIDDLE_CHUNK_FLOATS * sizeof(float));
    }
  }
  for (size_t v = 0; v < shared->voice_count; ++v) {
    for (size_t o = 0; o < shared->outputs; ++o) {
      if (level->outputs[v * shared->outputs + o].is_coming) {
        sum_products(level, shared, v, o);
      }
    }
  }
  return level->job.multiply_cost;
}

// Each leaf is transformed, multiplied and transformed back before the next, while it is in the cache.
static void run_step(TwiddleLevel* level, const TwiddleConvolverShared* shared) {
  TwiddleJob* const job = &level->job;
  const TwiddleSlicedFft* const fft = &level->fft;
  switch (job->stage) {
  case TWIDDLE_JOB_SPLIT:
    job->spent += transform_inputs(level, shared);
    job->stage = ++job->step < fft->pass_steps ? TWIDDLE_JOB_SPLIT : TWIDDLE_JOB_FORWARD;
    break;
  case TWIDDLE_JOB_FORWARD:
    job->spent += transform_inputs(level, shared);
    job->stage = TWIDDLE_JOB_MULTIPLY;
    break;
  case TWIDDLE_JOB_MULTIPLY:
    job->spent += multiply_chunk(level, shared);
    job->bin += TWIDDLE_CHUNK_BINS;
    job->stage = job->bin & (fft->leaf_size - 1) ? TWIDDLE_JOB_MULTIPLY : TWIDDLE_JOB_INVERSE;
    break;
  case TWIDDLE_JOB_INVERSE:
    job->spent += transform_outputs(level, shared);
    job->step = 0;
    job->stage = fft->pass_steps ? TWIDDLE_JOB_MERGE : TWIDDLE_JOB_DONE;
    if (++job->leaf < fft->leaves) {
      job->stage = TWIDDLE_JOB_FORWARD;
    }
    break;
  case TWIDDLE_JOB_MERGE:
    job->spent += transform_outputs(level, shared);
    job->stage = ++job->step < fft->pass_steps ? TWIDDLE_JOB_MERGE : TWIDDLE_JOB_DONE;
    break;
  case TWIDDLE_JOB_DONE:
    break;
  }
}

// The job keeps pace with the period, and ends in its last tick.
static void run_share(TwiddleLevel* level, const TwiddleConvolverShared* shared) {
  TwiddleJob* const job = &level->job;
  const uint64_t elapsed = level->phase + TICK;
  while (job->stage != TWIDDLE_JOB_DONE &&
         (elapsed == level->size || (uint64_t)job->spent * level->size < job->cost * elapsed)) {
    run_step(level, shared);
  }
}

static void publish(TwiddleLevel* level, const TwiddleConvolverShared* shared) {
  for (size_t o = 0; o < output_count(shared); ++o) {
    TwiddleLevelOutput* const output = &level->outputs[o];
    float* const played = output->playing;
    output->playing = output->coming;
    output->coming = played;
    output->is_playing = output->is_coming;
    output->has_ahead = output->is_coming;
    output->is_coming = false;
  }
}

void twiddle_level_tick(TwiddleLevel* level, const TwiddleConvolverShared* shared, float (*sums)[TICK]) {
  level->phase = (level->phase + TICK) & (level->size - 1);
  if (level->phase && level->is_idle) {
    return;
  }
  if (!level->phase) {
    if (!is_first(level)) {
      publish(level, shared);
    }
    start_job(level, shared);
  }
  run_share(level, shared);
  if (is_first(level)) {
    publish(level, shared);
  }
  for (size_t o = 0; o < output_count(shared); ++o) {
    if (level->outputs[o].is_playing) {
      level->fft.kernel->add(level->outputs[o].playing + level->phase, sums[o]);
    }
  }
}
