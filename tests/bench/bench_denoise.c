// Denoise beside LSP's FIR equaliser, which sets the budget for both the mean and the worst block.

#include "tests/bench/support/plugin_race.h"

#include <stdio.h>

static bool turn_on(HostInstance* instance, void* symbol) {
  return host_set(instance, symbol, 1.0f);
}

int main(void) {
  static const char mono[] = "urn:twiddle:denoise";
  Racer racers[] = {
      race_lsp_fir_eq(),
      {.name = "Denoise", .uri = mono},
      {.name = "Denoise, learning", .uri = mono, .set_up = turn_on, .context = "learn"},
      {.name = "Denoise, live", .uri = mono, .set_up = turn_on, .context = "live"},
      {.name = "Denoise Stereo", .uri = "urn:twiddle:denoise-stereo"},
      {.name = "Analyser", .uri = "urn:twiddle:analyser"},
  };
  const size_t count = sizeof racers / sizeof *racers;
  puts("48 kHz, blocks of 64. Target: Denoise's mean and worst block no higher than the peer's.");
  race_plugins(racers, count, NULL);
  race_print(racers, count, &racers[0]);
  return !racers[1].finished;
}
