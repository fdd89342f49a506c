// Three JACK clients in a row: a player, the chain of plugins, and a recorder.
//
// A machine has xruns of its own. As a control, the middle client only copies in one stretch of every six.
// A cycle's CPU time also holds what a hypervisor took from it, so the offline render is timed too: the
// lesser of a cycle's two times is the chain's own.

#include "dsp/simd/memory.h"
#include "tests/host/support/jack_server.h"
#include "tests/soak/programme.h"
#include "tests/soak/soak.h"
#include "tests/soak/subject.h"

#include <check.h>

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define PERIOD_US (1e6 * PERIOD / SOAK_RATE)

enum {
  PERIOD = 32,
  CHANNELS = 2,
  EFFECTS = 4,
  CYCLES_IN_MINUTE = 60 * SOAK_RATE / PERIOD,
  STRETCH = CYCLES_IN_MINUTE / 120, ///< In cycles
  STRETCHES = 6,
  LIVE_CHANGES = 4, ///< Voice and Denoise spend every other quarter of the run in `live`.
  LONGEST_SCENE = 60 * SOAK_RATE,
  SETTLE_CYCLES = 16, ///< For new connections to take effect
  POLL_US = 100000,
};

typedef enum { PLAYER, RACK, RECORDER, CLIENTS } Role;
typedef enum { WAITING, PLAYING, COPYING, PHASES } Phase;

/// The chain with its input, and what each cycle gave.
typedef struct {
  Subject* effects[EFFECTS];
  Programme programme;
  size_t cycles;
  float* microseconds;
  uint64_t* digests;
} Take;

typedef struct {
  Take take;
  jack_client_t* clients[CLIENTS];
  jack_port_t* inputs[CLIENTS][CHANNELS];
  jack_port_t* outputs[CLIENTS][CHANNELS];
  atomic_bool is_connected;
  atomic_size_t elapsed; ///< Cycles since it was connected
  atomic_size_t played;  ///< Those that went through the chain and were recorded
  _Atomic(Phase) phase;
  atomic_size_t phase_cycles[PHASES];
  atomic_size_t xruns[PHASES];
} Studio;

static Take take_new(size_t cycles, uint64_t seed) {
  static const char* const names[EFFECTS] = {"voice-stereo", "denoise-stereo", "eq-stereo",
                                             "convolve-stereo"};
  Take take = {.programme = {.random = {seed}, .longest_scene = LONGEST_SCENE},
               .cycles = cycles,
               .microseconds = twiddle_alloc(cycles, sizeof(float)),
               .digests = twiddle_alloc(cycles, sizeof(uint64_t))};
  ck_assert(take.microseconds && take.digests);
  for (size_t i = 0; i < EFFECTS; ++i) {
    take.effects[i] = subject_new(fixture_plugin(names[i]));
    host_run_empty(
        take.effects[i]->instance); // As hosts do for the latency. The EQ designs its first filter.
  }
  return take;
}

static void take_free(Take* take) {
  for (size_t i = 0; i < EFFECTS; ++i) {
    subject_free(take->effects[i]);
  }
  free(take->microseconds);
  free(take->digests);
}

static double thread_microseconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return 1e6 * (double)time.tv_sec + 1e-3 * (double)time.tv_nsec;
}

static void run_effects(Take* take, size_t cycle, const Audio* audio) {
  const float live = (float)(cycle * LIVE_CHANGES / take->cycles % 2);
  host_set(take->effects[0]->instance, "live", live);
  host_set(take->effects[1]->instance, "live", live);
  const double start = thread_microseconds();
  for (size_t i = 0; i < EFFECTS; ++i) {
    host_run(take->effects[i]->instance, audio_inputs(audio), audio->channels, PERIOD);
  }
  take->microseconds[cycle] = (float)(thread_microseconds() - start);
}

/// FNV-1a, by the sample.
static uint64_t digest(const Audio* audio) {
  uint64_t hash = UINT64_C(0xcbf29ce484222325);
  for (size_t i = 0; i < CHANNELS * PERIOD; ++i) {
    uint32_t bits = 0;
    memcpy(&bits, &audio->channels[i / PERIOD][i % PERIOD], sizeof(bits));
    hash = (hash ^ bits) * UINT64_C(0x100000001b3);
  }
  return hash;
}

static Audio buffers(jack_port_t* const* ports) {
  return (Audio){{jack_port_get_buffer(ports[0], PERIOD), jack_port_get_buffer(ports[1], PERIOD)}, PERIOD};
}

static int play(jack_nframes_t frames, void* data) {
  Studio* studio = data;
  studio->elapsed += studio->is_connected;
  studio->phase = WAITING;
  if (studio->elapsed > SETTLE_CYCLES && studio->played < studio->take.cycles) {
    studio->phase = studio->elapsed / STRETCH % STRETCHES == 1 ? COPYING : PLAYING;
  }
  ++studio->phase_cycles[studio->phase];
  if (studio->phase == PLAYING) {
    const Audio out = buffers(studio->outputs[PLAYER]);
    programme_play(&studio->take.programme, &out, CHANNELS, frames);
  }
  return 0;
}

static int treat(jack_nframes_t frames, void* data) {
  Studio* studio = data;
  if (studio->phase != WAITING) {
    const Audio in = buffers(studio->inputs[RACK]);
    const Audio out = buffers(studio->outputs[RACK]);
    for (size_t c = 0; c < CHANNELS; ++c) {
      memcpy(out.channels[c], in.channels[c], frames * sizeof(float));
    }
    if (studio->phase == PLAYING) {
      run_effects(&studio->take, studio->played, &out);
    }
  }
  return 0;
}

static int record(jack_nframes_t frames, void* data) {
  (void)frames;
  Studio* studio = data;
  if (studio->phase == PLAYING) {
    const Audio in = buffers(studio->inputs[RECORDER]);
    studio->take.digests[studio->played] = digest(&in);
    ++studio->played;
  }
  return 0;
}

static int count_xrun(void* data) {
  Studio* studio = data;
  ++studio->xruns[studio->phase];
  return 0;
}

static jack_port_t* add_port(jack_client_t* client, size_t channel, bool is_input) {
  jack_port_t* port =
      jack_port_register(client, text_format("%s_%zu", is_input ? "in" : "out", channel).text,
                         JACK_DEFAULT_AUDIO_TYPE, is_input ? JackPortIsInput : JackPortIsOutput, 0);
  ck_assert_ptr_nonnull(port);
  return port;
}

static void connect_clients(Studio* studio, const JackServer* server) {
  static const char* const names[CLIENTS] = {"player", "rack", "recorder"};
  static const JackProcessCallback callbacks[CLIENTS] = {play, treat, record};
  for (Role role = PLAYER; role < CLIENTS; ++role) {
    jack_client_t* client = studio->clients[role] = jack_server_connect(server, names[role]);
    for (size_t c = 0; c < CHANNELS; ++c) {
      studio->inputs[role][c] = add_port(client, c, true);
      studio->outputs[role][c] = add_port(client, c, false);
    }
    ck_assert_int_eq(jack_set_process_callback(client, callbacks[role], studio), 0);
    ck_assert(role != RACK || jack_set_xrun_callback(client, count_xrun, studio) == 0);
    ck_assert_int_eq(jack_activate(client), 0);
    for (size_t c = 0; role != PLAYER && c < CHANNELS; ++c) {
      jack_server_link(client, jack_port_name(studio->outputs[role - 1][c]),
                       jack_port_name(studio->inputs[role][c]));
    }
  }
  studio->is_connected = true;
}

/// Returns whether the chain's thread had real-time scheduling.
static bool play_under_jack(Studio* studio) {
  JackServer server = jack_server_start_realtime(SOAK_RATE, PERIOD);
  connect_clients(studio, &server);
  while (studio->played < studio->take.cycles) {
    const size_t before = studio->played;
    for (const Patience patience = patience_start(); !usleep(POLL_US) && studio->played == before;) {
      ck_assert_msg(studio->played == studio->take.cycles || patience_wait(&patience), "JACK has stopped\n%s",
                    process_summary(server.process));
    }
  }
  int policy = SCHED_OTHER;
  pthread_getschedparam(jack_client_thread_id(studio->clients[RACK]), &policy, &(struct sched_param){0});
  for (Role role = PLAYER; role < CLIENTS; ++role) {
    jack_client_close(studio->clients[role]);
  }
  jack_server_stop(&server);
  return policy == SCHED_FIFO || policy == SCHED_RR;
}

static void render_offline(Take* take) {
  Audio audio = audio_new(PERIOD);
  for (size_t cycle = 0; cycle < take->cycles; ++cycle) {
    programme_play(&take->programme, &audio, CHANNELS, PERIOD);
    run_effects(take, cycle, &audio);
    take->digests[cycle] = digest(&audio);
  }
  audio_free(&audio);
}

static int compare_floats(const void* a, const void* b) {
  return (*(const float*)a > *(const float*)b) - (*(const float*)a < *(const float*)b);
}

/// Sorts the times, and returns the worst.
static double print_times(const char* label, float* microseconds, size_t count) {
  double sum = 0.0;
  size_t late = 0;
  size_t worst = 0;
  for (size_t i = 0; i < count; ++i) {
    sum += microseconds[i];
    late += microseconds[i] > PERIOD_US;
    worst = microseconds[i] > microseconds[worst] ? i : worst;
  }
  qsort(microseconds, count, sizeof(float), compare_floats);
  printf("  %s: mean %.1f us, 99.9 %% %.0f us, worst %.0f us in cycle %zu; %zu over the period\n", label,
         sum / (double)count, (double)microseconds[count - 1 - count / 1000], (double)microseconds[count - 1],
         worst, late);
  return microseconds[count - 1];
}

static void print_xruns(const char* label, const Studio* studio, Phase phase) {
  const double minutes = (double)studio->phase_cycles[phase] / CYCLES_IN_MINUTE;
  printf("  xruns %s: %zu in %.2f minutes, %.1f a minute\n", label, (size_t)studio->xruns[phase], minutes,
         (double)studio->xruns[phase] / minutes);
}

void chain_run(double minutes, uint64_t seed) {
  const size_t cycles = (size_t)fmax(minutes * CYCLES_IN_MINUTE, STRETCH);
  Studio studio = {.take = take_new(cycles, seed)};
  const bool is_realtime = play_under_jack(&studio);
  Take offline = take_new(cycles, seed);
  render_offline(&offline);
  size_t different = 0;
  size_t changing = 0;
  for (size_t cycle = 0; cycle < cycles; ++cycle) {
    different += studio.take.digests[cycle] != offline.digests[cycle];
    changing += offline.digests[cycle] != offline.digests[0];
    offline.microseconds[cycle] = fminf(offline.microseconds[cycle], studio.take.microseconds[cycle]);
  }

  printf(
      "Voice, Denoise, EQ and Convolve in stereo under JACK, %d frames (%.0f us), %s real-time scheduling\n",
      PERIOD, PERIOD_US, is_realtime ? "with" : "WITHOUT");
  print_xruns("with the chain", &studio, PLAYING);
  print_xruns("with a plain copy", &studio, COPYING);
  print_times("CPU time of a cycle", studio.take.microseconds, cycles);
  const double own_worst = print_times("the lesser of that and offline", offline.microseconds, cycles);
  printf("  %zu of %zu cycles differ from the offline render\n", different, cycles);
  ck_assert_msg(changing, "the chain is silent");
  ck_assert_msg(!different, "the chain sounds different under JACK");
  // A run of moments, as in CI, is no place to judge speed.
  ck_assert_msg(own_worst < PERIOD_US || minutes < 1.0, "the chain's worst cycle does not fit the period");
  take_free(&offline);
  take_free(&studio.take);
}
