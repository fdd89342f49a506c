#include "dsp/effects/denoise/focus.h"

#include "dsp/effects/denoise/tuning.h"
#include "dsp/stream/sizes.h"

#include <string.h>

enum { STRETCHES = TWIDDLE_FOCUS_STRETCHES };

static void add_energies(const TwiddleFocus* focus, const float* samples, float weight, float* energies) {
  const size_t length = focus->size / STRETCHES;
  for (size_t i = 0; i < STRETCHES; ++i) {
    energies[i] += weight * focus->kernel->dot(samples + i * length, samples + i * length, length);
  }
}

void twiddle_focus_init(TwiddleFocus* focus, const TwiddleFrame* layout) {
  *focus = (TwiddleFocus){twiddle_denoise_pick_kernel(), layout->size, {0}};
  // By Parseval, an unscaled inverse of half a spectrum has 2 * size times its power as energy.
  const float scale =
      2.0f * (float)layout->size / focus->kernel->dot(layout->window, layout->window, layout->size);
  add_energies(focus, layout->window, scale, focus->noise_shares);
}

/// A stretch twice, and its neighbours once.
static float around(const float* energies, size_t i) {
  return 2.0f * energies[i] + energies[i ? i - 1 : i] + energies[i + 1 < STRETCHES ? i + 1 : i];
}

/// The first sample of a sharp attack that only noise comes before, or 0.
static size_t find_attack(const TwiddleFocus* focus, const float* energies, float* const* signals,
                          size_t channels) {
  size_t loudest = 0;
  for (size_t i = 1; i < STRETCHES; ++i) {
    loudest = energies[i] > energies[loudest] ? i : loudest;
  }
  float before = 0.0f;
  float noise = 0.0f;
  size_t stretch = 0;
  for (; energies[stretch] < ATTACK_SHARE * energies[loudest]; ++stretch) {
    before += energies[stretch];
    noise += focus->noise_shares[stretch];
  }
  if (!stretch || before > ATTACK_NOISE * noise + ATTACK_RINGING * energies[loudest] ||
      energies[stretch] < ATTACK_HEIGHT * energies[stretch - 1]) {
    return 0;
  }
  const size_t length = focus->size / STRETCHES;
  size_t attack = (stretch + 1) * length;
  for (size_t c = 0; c < channels; ++c) {
    const float* samples = signals[c] + stretch * length;
    const float threshold = ATTACK_EDGE * focus->kernel->dot(samples, samples, length);
    size_t n = 0;
    while (n < length && samples[n] * samples[n] <= threshold) {
      ++n;
    }
    attack = twiddle_min_size(attack, stretch * length + n);
  }
  return attack;
}

void twiddle_focus_run(const TwiddleFocus* focus, float* const* signals, size_t channels, const float* noise,
                       float strength, float scale) {
  float energies[STRETCHES] = {0};
  for (size_t c = 0; c < channels; ++c) {
    add_energies(focus, signals[c], 1.0f / ((float)channels * noise[c]), energies);
  }
  float gains[STRETCHES];
  for (size_t i = 0; i < STRETCHES; ++i) {
    const float energy = around(energies, i);
    const float noise_energy = strength * around(focus->noise_shares, i);
    gains[i] = energy > noise_energy ? scale * (1.0f - noise_energy / energy) : 0.0f;
  }
  const size_t attack = find_attack(focus, energies, signals, channels);
  const size_t length = focus->size / STRETCHES;
  for (size_t c = 0; c < channels; ++c) {
    focus->kernel->fade(signals[c], gains[0], gains[0], length / 2);
    for (size_t i = 0; i < STRETCHES; ++i) {
      const bool is_last = i + 1 == STRETCHES;
      focus->kernel->fade(signals[c] + length / 2 + i * length, gains[i], gains[i + !is_last],
                          is_last ? length - length / 2 : length);
    }
    memset(signals[c], 0, attack * sizeof(float));
  }
}
