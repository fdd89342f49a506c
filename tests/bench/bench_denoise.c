// Denoise and Voice beside LSP's FIR equaliser, which sets the budget for both the mean and the worst block.

#include "tests/bench/support/plugin_race.h"

#include <stdio.h>

static bool turn_on(HostInstance* instance, void* symbol) {
  return host_set(instance, symbol, 1.0f);
}

int main(void) {
  static const char mono[] = "urn:twiddle:denoise";
  static const char voice[] = "urn:twiddle:voice";
  Racer racers[] = {
      race_lsp_fir_eq(),
      {.name = "Denoise", .uri = mono},
      {.name = "Denoise, learning", .uri = mono, .set_up = turn_on, .context = "learn"},
      {.name = "Denoise, live", .uri = mono, .set_up = turn_on, .context = "live"},
      {.name = "Denoise Stereo", .uri = "urn:twiddle:denoise-stereo"},
      {.name = "Voice", .uri = voice},
      {.name = "Voice, live", .uri = voice, .set_up = turn_on, .context = "live"},
      {.name = "Voice Stereo", .uri = "urn:twiddle:voice-stereo"},
      {.name = "Analyser", .uri = "urn:twiddle:analyser"},
  };
  const size_t count = sizeof racers / sizeof *racers;
  puts("48 kHz, blocks of 64. Targets: Denoise 0.7x the peer's mean, and 1x in live; Voice 3x, and 2x its "
       "worst block.");
  race_plugins(racers, count, NULL);
  race_print(racers, count, &racers[0]);
  return !racers[1].finished;
}
