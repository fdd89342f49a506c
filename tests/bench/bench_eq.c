// The EQ beside LSP's FIR equaliser: at rest, while a band sweeps, and with a filter file.

#include "tests/bench/support/plugin_race.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { BANDS = 8, SWEEP_BLOCKS = 750 };

typedef struct {
  float phase;
  float length;
  bool is_heaviest; ///< The steepest slopes, on all channels at once
  int filters;      ///< In a file under the bands
} Mode;

static bool set_band(HostInstance* instance, int band, const char* name, float value) {
  char symbol[32];
  snprintf(symbol, sizeof symbol, "b%d_%s", band + 1, name);
  return host_set(instance, symbol, value);
}

// Narrow bells from the deep bass up, as in a room correction.
static bool load_filters(HostInstance* instance, int count) {
  char path[] = "/tmp/twiddle-filters-XXXXXX";
  FILE* const file = fdopen(mkstemp(path), "w");
  if (!file) {
    return false;
  }
  fputs("Preamp: -6 dB\n", file);
  for (int n = 0; n < count; ++n) {
    fprintf(file, "Filter: ON PK Fc %.1f Hz Gain %d dB Q %d\n", 22.0 * pow(500.0, (double)n / count),
            n % 3 ? -6 : 4, 48 - n % 40);
  }
  const bool ok = !fclose(file) && host_restore_path(instance, host_instance_plugin(instance)->path_parameter,
                                                     path, HOST_RESTORE_AT_ONCE, NULL);
  unlink(path);
  host_run_empty(instance);
  return ok && host_get(instance, "status") == 1;
}

static bool set_up(HostInstance* instance, void* context) {
  const Mode* const mode = context;
  const float high_pass = 3;
  bool ok = host_set(instance, "phase", mode->phase) && host_set(instance, "length", mode->length);
  for (int band = 0; band < BANDS; ++band) {
    ok = ok && set_band(instance, band, "freq", ldexpf(80, band)) && set_band(instance, band, "q", 1) &&
         set_band(instance, band, "gain", band % 2 ? -6 : 6);
    if (mode->is_heaviest) {
      ok = ok && set_band(instance, band, "type", high_pass) && set_band(instance, band, "slope", 96) &&
           set_band(instance, band, "channel", (float)(band % 5));
    }
  }
  return ok && (!mode->filters || load_filters(instance, mode->filters));
}

static float sweep_hz(size_t block) {
  return 100.0f * powf(100.0f, (float)(block % SWEEP_BLOCKS) / SWEEP_BLOCKS);
}

static void sweep(HostInstance* instance, size_t block, void* context) {
  (void)context;
  host_set(instance, "b4_freq", sweep_hz(block));
}

static void sweep_peer(HostInstance* instance, size_t block, void* context) {
  (void)context;
  host_set(instance, "f_3", sweep_hz(block));
}

static Racer ours(const char* name, const char* uri, Mode* mode, bool sweeps) {
  return (Racer){
      .name = name, .uri = uri, .set_up = set_up, .each_block = sweeps ? sweep : NULL, .context = mode};
}

int main(void) {
  static const char mono[] = "urn:twiddle:eq";
  static const char stereo[] = "urn:twiddle:eq-stereo";
  Mode linear = {0, 4096, false, 0};
  Mode minimum = {1, 4096, false, 0};
  Mode longest = {0, 32768, false, 0};
  Mode heaviest = {1, 32768, true, 0};
  Mode corrected = {0, 4096, false, 20};
  Mode much_corrected = {0, 4096, false, 64};
  Racer racers[] = {
      race_lsp_fir_eq(),
      ours("EQ", mono, &linear, false),
      ours("EQ, sweeping", mono, &linear, true),
      ours("EQ, file of 20 filters", mono, &corrected, false),
      ours("EQ, file of 64 filters", mono, &much_corrected, false),
      ours("EQ, minimum phase", mono, &minimum, false),
      ours("EQ, minimum phase, sweeping", mono, &minimum, true),
      ours("EQ, length 32768", mono, &longest, false),
      ours("EQ, length 32768, sweeping", mono, &longest, true),
      ours("EQ Stereo", stereo, &linear, false),
      ours("EQ Stereo, heaviest, sweeping", stereo, &heaviest, true),
  };
  const size_t count = sizeof racers / sizeof *racers;
  puts("Eight bells, 48 kHz, blocks of 64. Target: the EQ's mean at most 0.5x the peer's, and 0.8x with 20 "
       "filters.");
  race_plugins(racers, count, NULL);
  race_print(racers, count, &racers[0]);

  Racer peer = race_lsp_fir_eq(); // It redesigns in every block, so a short race must do
  peer.name = "LSP, sweeping";
  peer.each_block = sweep_peer;
  race_plugins(&peer, 1, &(RaceOptions){.seconds = 0.25, .warm_up_seconds = 0.05, .runs = 3});
  race_print(&peer, 1, &racers[0]);
  return !racers[1].finished;
}
