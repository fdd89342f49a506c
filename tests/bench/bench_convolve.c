// Convolve beside x42's zeroconvo, and the convolver's cost for each length.

#include "tests/bench/support/plugin_race.h"
#include "tests/support/convolution.h"
#include "tests/support/random.h"

#include <twiddle/convolver.h>

#include <sndfile.h>

#include <malloc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define PEER_URI "http://gareus.org/oss/lv2/zeroconvolv#CfgMono"
#define OUR_URI "urn:twiddle:convolve"

typedef struct {
  size_t length;
  float* taps;
  char path[64];
} Room;

// Noise that decays by 60 dB.
static bool make_room(Room* room, size_t seconds) {
  *room = (Room){seconds * RACE_RATE, calloc(seconds * RACE_RATE, sizeof(float)), "/tmp/twiddle-room-XXXXXX"};
  const int descriptor = room->taps ? mkstemp(room->path) : -1;
  if (descriptor < 0) {
    return false;
  }
  random_fill_uniform(&(Random){seconds}, room->taps, room->length, 0.01);
  for (size_t n = 0; n < room->length; ++n) {
    room->taps[n] *= powf(1e-3f, (float)n / (float)room->length);
  }
  SF_INFO info = {.samplerate = RACE_RATE, .channels = 1, .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
  SNDFILE* const file = sf_open_fd(descriptor, SFM_WRITE, &info, SF_TRUE);
  const bool ok =
      file && sf_writef_float(file, room->taps, (sf_count_t)room->length) == (sf_count_t)room->length;
  return !sf_close(file) && ok;
}

// The peer hands the restored file to its worker, and both must be heard to have it.
static bool set_up(HostInstance* instance, void* context) {
  const Room* const room = context;
  HostError error;
  host_set(instance, "buffered", 0);
  if (!host_restore_path(instance, host_instance_plugin(instance)->path_parameter, room->path,
                         HOST_RESTORE_WITH_WORKER, &error)) {
    return false;
  }
  float in[RACE_BLOCK] = {1};
  float out[RACE_BLOCK] = {0};
  for (int block = 0; block < 10; ++block, in[0] = block < 5 ? 1.0f : 0.0f) {
    host_run(instance, (const float* const[]){in}, (float* const[]){out}, RACE_BLOCK);
    host_work(instance);
    host_respond(instance);
  }
  return out[RACE_BLOCK / 2] != 0;
}

static size_t heap_bytes(void) {
  const struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

static void print_engine(const Room* room) {
  const size_t frames = room->length * 6 / 5;
  float* const in = calloc(2 * frames, sizeof(float));
  const size_t before = heap_bytes();
  TwiddleConvolver* const convolver =
      twiddle_convolver_new((const float* const[]){room->taps}, room->length, 1, 1);
  const size_t bytes = heap_bytes() - before;
  if (in && convolver) {
    random_fill_uniform(&(Random){1}, in, frames, 0.5);
    twiddle_convolver_run(convolver, (const float* const[]){in}, (float* const[]){in + frames}, frames);
    printf("%4zu s: error %.1f dB, %.1f bytes a tap\n", room->length / RACE_RATE,
           convolution_error_db(room->taps, room->length, in, in + frames, frames),
           (double)bytes / (double)room->length);
  }
  twiddle_convolver_free(convolver);
  free(in);
}

static void print_racer(const Racer* racer, const Room* room, const Racer* peer) {
  if (!racer->finished) {
    return;
  }
  printf("%-20s %4zu s %10.1f %10.1f %9.1f us %10.1fx", racer->name, room->length / RACE_RATE,
         racer->process_ns_per_frame, racer->mean_ns_per_frame, racer->worst_block_us,
         racer->worst_block_us / racer->mean_block_us);
  if (peer && peer->finished) {
    printf(" %11.3fx", racer->process_ns_per_frame / peer->process_ns_per_frame);
  }
  putchar('\n');
}

// The peer prints its partitions at each start.
static void race_quietly(Racer* racers, size_t count, const RaceOptions* options) {
  fflush(stdout);
  const int kept = dup(STDOUT_FILENO);
  FILE* const sink = tmpfile();
  if (kept >= 0 && sink) {
    dup2(fileno(sink), STDOUT_FILENO);
  }
  race_plugins(racers, count, options);
  fflush(stdout);
  dup2(kept, STDOUT_FILENO);
  close(kept);
  if (sink) {
    fclose(sink);
  }
}

// The load is whole only once input has filled the response. The peer is spared the longest.
static bool race(Room* room, bool with_peer) {
  Racer racers[] = {{.name = "Convolve", .uri = OUR_URI, .set_up = set_up, .context = room},
                    {.name = "zeroconvo", .uri = PEER_URI, .set_up = set_up, .context = room}};
  RaceOptions options = {
      .seconds = with_peer ? 4 : 12, .warm_up_seconds = 1.3 * (double)room->length / RACE_RATE, .runs = 5};
  race_quietly(racers, 1 + with_peer, &options);
  print_racer(&racers[1], room, NULL);
  print_racer(&racers[0], room, &racers[1]);

  options.signal = (const float[]){0}; // The impulses of set_up() die away in the warm-up
  options.signal_frames = 1;
  racers[0].name = "Convolve, after tail";
  race_plugins(racers, 1, &options);
  print_racer(&racers[0], room, &racers[1]);
  return racers[0].finished;
}

int main(void) {
  static const size_t seconds[] = {1, 10, 100};
  enum { ROOMS = sizeof seconds / sizeof *seconds };
  Room rooms[ROOMS] = {0};
  bool ok = true;
  puts("Mono, 48 kHz, blocks of 64; times in ns a frame. Targets at 10 s: the process at most 0.2x the "
       "peer's,\n"
       "the worst block at most 8x the mean, error below -125 dB, at most 24 bytes a tap.");
  printf("%-20s %6s %10s %10s %12s %11s %12s\n", "plugin", "length", "process", "run()", "worst block",
         "worst/mean", "process/peer");
  for (size_t n = 0; ok && n < ROOMS; ++n) {
    ok = make_room(&rooms[n], seconds[n]) && race(&rooms[n], n + 1 < ROOMS);
    unlink(rooms[n].path);
  }
  for (size_t n = 0; n < ROOMS; ++n) {
    if (ok) {
      print_engine(&rooms[n]);
    }
    free(rooms[n].taps);
  }
  return !ok;
}
