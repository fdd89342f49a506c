// Tame, Unmask and Freeze at work, beside Denoise.

#include "tests/bench/support/plugin_race.h"
#include "tests/support/random.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { FRAMES = RACE_RATE, NOTES = 4, HARMONICS = 120, RETRIGGER_BLOCKS = 750 };

/// A bright chord in noise: Tame finds peaks, Unmask a sidechain, and Freeze all the partials it can hold.
static void fill_chord(float* signal) {
  static const int pitches[NOTES] = {110, 139, 165, 247}; // Whole cycles, so that it loops
  const double turn = 2.0 * acos(-1.0);
  Random random = {1};
  random_fill_gaussian(&random, signal, FRAMES, 1e-4);
  for (int note = 0; note < NOTES; ++note) {
    for (int h = 1; h <= HARMONICS && 2 * h * pitches[note] < RACE_RATE; ++h) {
      const double phase = random_uniform(&random, 0.0, turn);
      for (int n = 0; n < FRAMES; ++n) {
        signal[n] += (float)(0.05 / h * sin(phase + turn * h * pitches[note] * n / RACE_RATE));
      }
    }
  }
}

static bool hold(HostInstance* instance, void* context) {
  (void)context;
  return host_set(instance, "freeze", 1.0f);
}

static bool hold_layers(HostInstance* instance, void* context) {
  return hold(instance, context) && host_set(instance, "layer", 1.0f) && host_set(instance, "blur", 50.0f);
}

static void retrigger(HostInstance* instance, size_t block, void* context) {
  (void)context;
  host_set(instance, "freeze", block % RETRIGGER_BLOCKS ? 1.0f : 0.0f);
}

int main(void) {
  static float signal[FRAMES];
  fill_chord(signal);
  Racer mono[] = {
      {.name = "Denoise", .uri = "urn:twiddle:denoise"},
      {.name = "Tame", .uri = "urn:twiddle:tame"},
      {.name = "Unmask", .uri = "urn:twiddle:unmask"},
      {.name = "Freeze, holding", .uri = "urn:twiddle:freeze", .set_up = hold},
      {.name = "Freeze, a blurred layer a second",
       .uri = "urn:twiddle:freeze",
       .set_up = hold_layers,
       .each_block = retrigger},
      race_lsp_fir_eq(),
  };
  Racer stereo[] = {
      {.name = "Denoise Stereo", .uri = "urn:twiddle:denoise-stereo"},
      {.name = "Tame Stereo", .uri = "urn:twiddle:tame-stereo"},
      {.name = "Unmask Stereo", .uri = "urn:twiddle:unmask-stereo"},
      {.name = "Freeze Stereo, holding", .uri = "urn:twiddle:freeze-stereo", .set_up = hold},
      {.name = "Freeze Stereo, a layer a second",
       .uri = "urn:twiddle:freeze-stereo",
       .set_up = hold_layers,
       .each_block = retrigger},
  };
  const struct {
    Racer* racers;
    size_t count;
  } races[] = {{mono, sizeof mono / sizeof *mono}, {stereo, sizeof stereo / sizeof *stereo}};
  puts("A chord in noise, 48 kHz, blocks of 64. Target: at its defaults, none costs more than Denoise.");
  puts("Target: Freeze's worst block, with its captures, is under LSP's.");
  bool finished = true;
  for (size_t r = 0; r < sizeof races / sizeof *races; ++r) {
    race_plugins(races[r].racers, races[r].count, &(RaceOptions){.signal = signal, .signal_frames = FRAMES});
    race_print(races[r].racers, races[r].count, races[r].racers);
    for (size_t i = 0; i < races[r].count; ++i) {
      finished =
          finished && (races[r].racers[i].finished || !strcmp(races[r].racers[i].uri, RACE_LSP_EQ_URI));
    }
  }
  return !finished;
}
