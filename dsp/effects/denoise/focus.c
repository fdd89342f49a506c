#include "dsp/effects/denoise/focus.h"

enum { STRETCHES = TWIDDLE_FOCUS_STRETCHES };

/// Adds each stretch's energy to it twice and to its neighbours once.
static void add_energies(const TwiddleFocus* focus, const float* samples, float* energies) {
  const size_t length = focus->size / STRETCHES;
  for (size_t i = 0; i < STRETCHES; ++i) {
    const float energy = focus->kernel->dot(samples + i * length, samples + i * length, length);
    energies[i] += 2.0f * energy;
    energies[i ? i - 1 : i] += energy;
    energies[i + 1 < STRETCHES ? i + 1 : i] += energy;
  }
}

void twiddle_focus_init(TwiddleFocus* focus, const TwiddleFrame* layout, TwiddleRealFft* fft) {
  *focus = (TwiddleFocus){twiddle_denoise_pick_kernel(), fft, layout->size, {0}};
  add_energies(focus, layout->window, focus->noise_shares);
  // By Parseval, an unscaled inverse of half a spectrum has 2 * size times its power as energy.
  const float scale =
      2.0f * (float)layout->size / focus->kernel->dot(layout->window, layout->window, layout->size);
  for (size_t i = 0; i < STRETCHES; ++i) {
    focus->noise_shares[i] *= scale;
  }
}

void twiddle_focus_run(const TwiddleFocus* focus, const TwiddleFrame* kept, float noise,
                       float* const* signals) {
  float energies[STRETCHES] = {0};
  for (size_t c = 0; c < kept->channels; ++c) {
    twiddle_real_fft_inverse(focus->fft, kept->re[c], kept->im[c], signals[c]);
    add_energies(focus, signals[c], energies);
  }
  float gains[STRETCHES];
  for (size_t i = 0; i < STRETCHES; ++i) {
    const float noise_energy = noise * focus->noise_shares[i];
    gains[i] = energies[i] > noise_energy ? (1.0f - noise_energy / energies[i]) / (float)focus->size : 0.0f;
  }
  const size_t length = focus->size / STRETCHES;
  for (size_t c = 0; c < kept->channels; ++c) {
    focus->kernel->fade(signals[c], gains[0], gains[0], length / 2);
    for (size_t i = 0; i < STRETCHES; ++i) {
      const bool is_last = i + 1 == STRETCHES;
      focus->kernel->fade(signals[c] + length / 2 + i * length, gains[i], gains[i + !is_last],
                          is_last ? length - length / 2 : length);
    }
    twiddle_real_fft_forward(focus->fft, signals[c], kept->re[c], kept->im[c]);
  }
}
