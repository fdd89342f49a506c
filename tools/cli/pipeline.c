#include "tools/cli/pipeline.h"

#include "tools/cli/parallel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  FILE_BLOCK_SAMPLES = 131072, ///< Large enough that starting threads for each costs nothing
  STREAM_BLOCK_FRAMES = 2048,  ///< Small enough for a pipe that someone listens to
  STAGES = 3,
};

typedef struct {
  float* in;
  float* side;
  float* out;
  size_t frames;
} Block;

typedef struct {
  const Pipeline* pipeline;
  size_t channels;
  size_t capacity;
  Block reading;
  Block treating;
  Block writing;

  int64_t unread;
  int64_t silence; ///< Frames still to feed after the input's end
  int64_t not_finite;
  bool read_failed;
  HostError read_error;

  size_t latency; ///< Frames still to drop
  bool write_failed;
  HostError write_error;
} Run;

static size_t at_most(size_t limit, int64_t frames) {
  return frames < (int64_t)limit ? (size_t)frames : limit;
}

static void read_block(Run* run) {
  const Pipeline* pipeline = run->pipeline;
  Reader* reader = pipeline->reader;
  Block* block = &run->reading;
  const size_t wanted = at_most(run->capacity, run->unread);
  const int64_t read = wanted > 0 ? reader_read(reader, block->in, wanted, &run->read_error) : 0;
  if (read < 0 ||
      (block->side && !sidechain_read(pipeline->sidechain, block->side, (size_t)read, &run->read_error))) {
    run->read_failed = true;
    return;
  }
  run->unread = read < (int64_t)wanted ? 0 : run->unread - read;
  const size_t samples = (size_t)read * run->channels;
  if (format_is_float(reader->info.format)) {
    int64_t count = 0;
    for (size_t i = 0; i < samples; ++i) {
      count += !isfinite(block->in[i]);
    }
    run->not_finite += count;
  }
  const size_t silence = at_most(run->capacity - (size_t)read, run->silence);
  memset(block->in + samples, 0, silence * run->channels * sizeof(float));
  if (block->side) {
    memset(block->side + samples, 0, silence * run->channels * sizeof(float));
  }
  run->silence -= (int64_t)silence;
  block->frames = (size_t)read + silence;
}

static void write_block(Run* run) {
  const Block* block = &run->writing;
  const size_t dropped = at_most(block->frames, (int64_t)run->latency);
  run->latency -= dropped;
  run->write_failed =
      run->pipeline->writer && !writer_write(run->pipeline->writer, block->out + dropped * run->channels,
                                             block->frames - dropped, &run->write_error);
}

static void run_stage(void* context, size_t index) {
  Run* run = context;
  const Rack* rack = run->pipeline->rack;
  if (index < rack->count) {
    const Block* block = &run->treating;
    rack_run(rack, index, block->in, block->side, block->out, block->frames);
  } else if (index == rack->count) {
    write_block(run);
  } else {
    read_block(run);
  }
}

static bool flow(Run* run, HostError* error) {
  const Pipeline* pipeline = run->pipeline;
  const Reader* reader = pipeline->reader;
  do {
    const Block written = run->writing;
    run->writing = run->treating;
    run->treating = run->reading;
    run->reading = written;
    parallel_run(pipeline->rack->count + 2, reader->is_stream ? 1 : pipeline->threads, run_stage, run);
    if (run->read_failed || run->write_failed) {
      return HOST_FAIL(error, "%s", (run->read_failed ? run->read_error : run->write_error).message);
    }
    if (pipeline->progress) {
      console_advance(pipeline->progress, reader->file.position, reader->info.frames,
                      reader->info.samplerate);
    }
  } while (run->reading.frames > 0 || run->treating.frames > 0);
  if (run->not_finite > 0 && pipeline->writer) {
    console_warn("%s: %lld sample%s infinite or not a number", reader->name, (long long)run->not_finite,
                 run->not_finite == 1 ? " is" : "s are");
  }
  return true;
}

bool pipeline_run(const Pipeline* pipeline, HostError* error) {
  const Rack* rack = pipeline->rack;
  Run run = {.pipeline = pipeline,
             .channels = rack->channels,
             .capacity = FILE_BLOCK_SAMPLES / rack->channels,
             .unread = pipeline->frames,
             .silence = pipeline->writer ? (int64_t)rack->latency + rack->tail : 0,
             .latency = rack->latency};
  run.capacity = pipeline->reader->is_stream ? at_most(run.capacity, STREAM_BLOCK_FRAMES) : run.capacity;
  const size_t samples = run.capacity * run.channels;
  const size_t buffers = pipeline->sidechain ? 3 : 2;
  float* memory = calloc(STAGES * buffers * samples, sizeof(float));
  if (!memory) {
    return HOST_FAIL(error, HOST_OUT_OF_MEMORY);
  }
  Block* blocks[STAGES] = {&run.reading, &run.treating, &run.writing};
  for (size_t i = 0; i < STAGES; ++i) {
    float* start = memory + i * buffers * samples;
    *blocks[i] = (Block){
        .in = start, .out = start + samples, .side = pipeline->sidechain ? start + 2 * samples : NULL};
  }
  const bool ok = flow(&run, error);
  free(memory);
  return ok;
}
