#include "tools/cli/flow/loudness.h"

#include "tools/cli/audio/bytes.h"
#include "tools/cli/flow/limiter.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TRIALS = 10 };

/// A little under -1 dB, as meters differ in how they interpolate. EBU R 128 advises -2 before a lossy codec.
#define CEILING_DB (-1.15)
#define LOSSY_CEILING_DB (-2.15)

/// A trial that misses by less is corrected without another.
#define SMALL_MISS 0.2

/// Past this, more gain only flattens the sound.
#define MOST_LIMITING_DB 24.0

/// Under this, some of what counts after the gain lay below the meter's absolute gate before it.
#define LOWEST_UNGATED_LUFS (-58.0)

typedef struct {
  Source base;
  int fd;
  bool owns_fd;
  int64_t position;
  const char* folder;
  Progress* progress;
} Spool;

static bool fail_errno(const Spool* spool, HostError* error) {
  return HOST_FAIL(error, "cannot use a scratch file in %s: %s",
                   spool->folder ? spool->folder : io_scratch_folder(), strerror(errno));
}

static bool write_spool(void* context, const float* samples, size_t frames, HostError* error) {
  Spool* spool = context;
  spool->base.frames += (int64_t)frames;
  return io_write(spool->fd, IO_HERE, samples, frames * spool->base.channels * sizeof(float)) ||
         fail_errno(spool, error);
}

static int64_t read_spool(Source* source, float* samples, size_t frames, HostError* error) {
  Spool* self = (Spool*)source;
  const int64_t frame_size = (int64_t)(source->channels * sizeof(float));
  const int64_t size = io_read(self->fd, self->position * frame_size, samples, frames * (size_t)frame_size);
  if (size < 0) {
    fail_errno(self, error);
    return -1;
  }
  self->position += size / frame_size;
  if (self->progress) {
    console_advance(self->progress, self->position, source->frames, source->rate);
  }
  return size / frame_size;
}

static void destroy(Source* source) {
  const Spool* self = (Spool*)source;
  io_close(self->owns_fd ? self->fd : -1);
}

static float ceiling_of(const LoudnessGoal* goal) {
  return (float)pow(10, (goal->is_lossy ? LOSSY_CEILING_DB : CEILING_DB) / 20);
}

static Source* play(const Spool* spool, const LoudnessGoal* goal, double gain_db, HostError* error) {
  Spool* copy = malloc(sizeof *copy);
  if (!copy) {
    io_close(spool->owns_fd ? spool->fd : -1);
    return source_abandon(NULL, error);
  }
  *copy = *spool;
  Source* limited = limiter_source(&copy->base, (float)pow(10, gain_db / 20), ceiling_of(goal), error);
  return goal->threads > 1 ? source_ahead(limited, error) : limited;
}

/// Drains a source through a meter into `spool`, which may be NULL.
static bool measure(Source* source, const LoudnessGoal* goal, Spool* spool, Levels* levels,
                    HostError* error) {
  if (!source) {
    return false;
  }
  Meter* meter = meter_new(source->rate, source->channels, goal->speakers);
  source = meter ? source_tap(source, meter_feed, meter, error) : source_abandon(source, error);
  const bool ok = source_drain(source, spool ? write_spool : NULL, spool, error);
  if (ok) {
    *levels = meter_levels(meter);
  }
  meter_free(meter);
  return ok;
}

/// Loudness rises with the gain, the more slowly the more is limited, so the secant method nears it from
/// below.
static bool find_gain(const Spool* spool, const LoudnessGoal* goal, double* gain, Levels* levels,
                      HostError* error) {
  const double highest = *gain + MOST_LIMITING_DB;
  double slope = 1;
  double step = 0;
  for (int trial = 1;; ++trial) {
    const double before = levels->loudness;
    if (!measure(play(spool, goal, *gain, error), goal, NULL, levels, error)) {
      return false;
    }
    slope = trial == 1 ? slope : fmin(fmax((levels->loudness - before) / step, 0.05), 1);
    const double miss = goal->loudness - levels->loudness;
    if (fabs(miss) <= SMALL_MISS) {
      *gain += miss;
      levels->loudness += miss * slope;
      levels->noise += miss;
      return true;
    }
    if (trial == MOST_TRIALS || (*gain == highest && miss > 0)) {
      console_warn("%s reaches only %.1f LUFS, not %g: its peaks are too high for the limiter", goal->name,
                   levels->loudness, goal->loudness);
      return true;
    }
    const double next = fmin(*gain + miss / slope, highest);
    step = next - *gain;
    *gain = next;
  }
}

static bool settle(const Spool* spool, const LoudnessGoal* goal, double* gain, Levels* levels,
                   HostError* error) {
  if (!isfinite(levels->loudness)) {
    console_warn("%s is too quiet or too short to have a loudness, so its level is left alone", goal->name);
    return true;
  }
  *gain = goal->loudness - levels->loudness;
  if (levels->peak * pow(10, *gain / 20) > LIMITER_WATCHED_SHARE * ceiling_of(goal) ||
      fmin(levels->loudness, goal->loudness) < LOWEST_UNGATED_LUFS) {
    return find_gain(spool, goal, gain, levels, error);
  }
  levels->loudness += *gain;
  levels->noise += *gain;
  return true;
}

Source* loudness_source(Source* upstream, const LoudnessGoal* goal, Levels* levels, HostError* error) {
  if (!upstream) {
    return NULL;
  }
  Spool spool = {.base = {.rate = upstream->rate,
                          .channels = upstream->channels,
                          .read = read_spool,
                          .destroy = destroy},
                 .fd = io_scratch_file(goal->folder),
                 .folder = goal->folder};
  if (spool.fd < 0) {
    fail_errno(&spool, error);
    source_free(upstream);
    return NULL;
  }
  double gain = 0;
  if (!measure(upstream, goal, &spool, levels, error) || !settle(&spool, goal, &gain, levels, error)) {
    io_close(spool.fd);
    return NULL;
  }
  levels->gain = gain;
  console_next_pass(goal->progress, 1);
  spool.progress = goal->progress;
  spool.owns_fd = true;
  return play(&spool, goal, gain, error);
}
