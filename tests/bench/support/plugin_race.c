#include "tests/bench/support/plugin_race.h"

#include "tests/bench/support/timing.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PORTS = 8, DEFAULT_RUNS = 7, CLOCK_TRIALS = 1000, LSP_BANDS = 8 };

#define OUR_PREFIX "urn:twiddle:"
#define DEFAULT_SECONDS 4.0
#define DEFAULT_WARM_UP_SECONDS 1.0

typedef struct {
  size_t warm_up_blocks;
  size_t blocks;
  const float* signal;
  size_t signal_frames;
  double clock_ns; ///< What reading the clock adds to a block
} Course;

typedef struct {
  const HostPlugin* plugin; ///< NULL once it is out of the race
  double* block_ns;
} Lane;

static double clock_cost_ns(void) {
  double best = INFINITY;
  for (int i = 0; i < CLOCK_TRIALS; ++i) {
    const double start = timing_now_ns();
    best = fmin(best, timing_now_ns() - start);
  }
  return best;
}

/// A noise floor with louder bursts four times a second, so that adaptive effects have work to do.
static float* default_signal(void) {
  float* signal = calloc(RACE_RATE, sizeof *signal);
  uint32_t seed = 1;
  for (size_t i = 0; signal && i < RACE_RATE; ++i) {
    seed = seed * 1664525U + 1013904223U;
    const float level = i / (RACE_RATE / 8) % 2 ? 0.25f : 0.02f;
    signal[i] = level * ((float)seed * 0x1p-31f - 1);
  }
  return signal;
}

static void copy_block(const Course* course, size_t start, float* block) {
  size_t at = start % course->signal_frames;
  for (size_t i = 0; i < RACE_BLOCK; ++i) {
    block[i] = course->signal[at];
    at = at + 1 == course->signal_frames ? 0 : at + 1;
  }
}

static double time_block(const Course* course, const Racer* racer, HostInstance* instance, size_t block) {
  static _Alignas(64) float buffers[2 + MAX_PORTS][RACE_BLOCK];
  const HostPlugin* plugin = host_instance_plugin(instance);
  const float* in[MAX_PORTS];
  float* out[MAX_PORTS];
  for (size_t i = 0; i < MAX_PORTS; ++i) {
    in[i] = buffers[i >= plugin->inputs];
    out[i] = buffers[2 + i];
  }
  copy_block(course, block * RACE_BLOCK, buffers[0]);
  if (plugin->sidechains > 0) {
    copy_block(course, block * RACE_BLOCK + course->signal_frames / 2, buffers[1]);
  }
  if (racer->each_block) {
    racer->each_block(instance, block, racer->context);
  }
  const double start = timing_now_ns();
  host_run(instance, in, out, RACE_BLOCK);
  host_respond(instance);
  const double elapsed = timing_now_ns() - start;
  host_work(instance);
  return fmax(0, elapsed - course->clock_ns);
}

static bool run_once(const Course* course, Racer* racer, Lane* lane, HostError* error) {
  const HostOptions options = {
      .rate = RACE_RATE, .features = HOST_FEATURES_ALL, .block = RACE_BLOCK, .manual_worker = true};
  HostInstance* instance = host_instance_new(lane->plugin, &options, error);
  if (!instance) {
    return false;
  }
  host_activate(instance);
  if (racer->set_up && !racer->set_up(instance, racer->context)) {
    host_error_set(error, "it could not be set up. %s", host_log(instance));
    host_instance_free(instance);
    return false;
  }
  for (size_t i = 0; i < course->warm_up_blocks; ++i) {
    time_block(course, racer, instance, i);
  }
  const double start = timing_process_ns();
  for (size_t i = 0; i < course->blocks; ++i) {
    lane->block_ns[i] =
        fmin(lane->block_ns[i], time_block(course, racer, instance, course->warm_up_blocks + i));
  }
  const double per_frame = (timing_process_ns() - start) / (double)(course->blocks * RACE_BLOCK);
  racer->process_ns_per_frame = fmin(racer->process_ns_per_frame, per_frame);
  racer->latency = host_latency(instance);
  host_instance_free(instance);
  return true;
}

/// `worlds` holds ours and the system's, each loaded when it is first needed.
static const HostPlugin* find_plugin(HostWorld* worlds[2], const char* uri, HostError* error) {
  const bool is_ours = strncmp(uri, OUR_PREFIX, strlen(OUR_PREFIX)) == 0;
  const char* bundle = is_ours ? getenv("TWIDDLE_BUNDLE") : NULL;
  if (is_ours && !bundle) {
    host_error_set(error, "TWIDDLE_BUNDLE is not set: run ./waf bench");
    return NULL;
  }
  HostWorld** world = &worlds[is_ours];
  *world = *world ? *world : host_world_new(bundle, error);
  const HostPlugin* plugin = *world ? host_find_plugin(*world, uri, error) : NULL;
  if (plugin && (plugin->inputs + plugin->sidechains > MAX_PORTS || plugin->outputs > MAX_PORTS)) {
    host_error_set(error, "it has too many audio ports");
    return NULL;
  }
  return plugin;
}

static void summarise(const Course* course, const Lane* lane, Racer* racer) {
  double sum = 0;
  double worst = 0;
  for (size_t i = 0; i < course->blocks; ++i) {
    sum += lane->block_ns[i];
    worst = fmax(worst, lane->block_ns[i]);
  }
  racer->mean_ns_per_frame = sum / (double)(course->blocks * RACE_BLOCK);
  racer->mean_block_us = 1e-3 * sum / (double)course->blocks;
  racer->worst_block_us = 1e-3 * worst;
}

static void race(const Course* course, size_t runs, Racer* racers, Lane* lanes, size_t count) {
  HostWorld* worlds[2] = {NULL, NULL};
  for (size_t run = 0; run < runs; ++run) {
    for (size_t i = 0; i < count; ++i) {
      HostError error;
      if (run == 0) {
        lanes[i].plugin = find_plugin(worlds, racers[i].uri, &error);
        racers[i].process_ns_per_frame = INFINITY;
      } else if (!racers[i].finished) {
        continue;
      }
      racers[i].finished = lanes[i].plugin && run_once(course, &racers[i], &lanes[i], &error);
      if (racers[i].finished) {
        summarise(course, &lanes[i], &racers[i]);
      } else {
        fprintf(stderr, "%s is left out: %s\n", racers[i].name, error.message);
      }
    }
  }
  host_world_free(worlds[0]);
  host_world_free(worlds[1]);
}

static size_t blocks_in(double seconds, double fallback) {
  return (size_t)ceil((seconds > 0 ? seconds : fallback) * RACE_RATE / RACE_BLOCK);
}

void race_plugins(Racer* racers, size_t count, const RaceOptions* options) {
  const RaceOptions given = options ? *options : (RaceOptions){0};
  float* noise = default_signal();
  const Course course = {.warm_up_blocks = blocks_in(given.warm_up_seconds, DEFAULT_WARM_UP_SECONDS),
                         .blocks = blocks_in(given.seconds, DEFAULT_SECONDS),
                         .signal = given.signal ? given.signal : noise,
                         .signal_frames = given.signal ? given.signal_frames : RACE_RATE,
                         .clock_ns = clock_cost_ns()};
  Lane* lanes = calloc(count, sizeof *lanes);
  double* times = calloc(count * course.blocks, sizeof *times);
  if (!noise || !lanes || !times) {
    fputs(HOST_OUT_OF_MEMORY "\n", stderr);
    abort();
  }
  for (size_t i = 0; i < count * course.blocks; ++i) {
    times[i] = INFINITY;
  }
  for (size_t i = 0; i < count; ++i) {
    lanes[i].block_ns = times + i * course.blocks;
  }
  race(&course, given.runs ? given.runs : DEFAULT_RUNS, racers, lanes, count);
  free(times);
  free(lanes);
  free(noise);
}

void race_print(const Racer* racers, size_t count, const Racer* peer) {
  printf("%-36s %8s %10s %12s %10s %12s\n", "plugin", "latency", "ns/frame", "worst block", "mean/peer",
         "worst/peer");
  for (const Racer* racer = racers; racer < racers + count; ++racer) {
    if (!racer->finished) {
      continue;
    }
    printf("%-36s %8zu %10.1f %9.1f us", racer->name, racer->latency, racer->mean_ns_per_frame,
           racer->worst_block_us);
    if (peer && peer->finished) {
      printf(" %9.2fx %11.2fx", racer->mean_ns_per_frame / peer->mean_ns_per_frame,
             racer->worst_block_us / peer->worst_block_us);
    }
    putchar('\n');
  }
}

static bool set_band(HostInstance* instance, const char* prefix, int band, float value) {
  char symbol[32];
  snprintf(symbol, sizeof symbol, "%s_%d", prefix, band);
  return host_set(instance, symbol, value);
}

static bool set_up_lsp(HostInstance* instance, void* context) {
  (void)context;
  const float fir_mode = 1;
  const float bell = 1;
  bool ok = host_set(instance, "mode", fir_mode);
  for (int band = 0; band < LSP_BANDS; ++band) {
    ok = ok && set_band(instance, "ft", band, bell) && set_band(instance, "f", band, ldexpf(80, band)) &&
         set_band(instance, "g", band, band % 2 ? 0.5f : 2) && set_band(instance, "q", band, 1);
  }
  return ok;
}

Racer race_lsp_fir_eq(void) {
  return (Racer){.name = "LSP para_equalizer_x16_mono, FIR", .uri = RACE_LSP_EQ_URI, .set_up = set_up_lsp};
}
