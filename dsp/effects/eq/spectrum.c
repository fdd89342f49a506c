#include "dsp/effects/eq/spectrum.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  REACH = 8, ///< Of the sinc, in bins to each side
  SLICE = 128,
};

bool twiddle_eq_spectrum_init(TwiddleEqSpectrum* spectrum, size_t longest) {
  spectrum->work = twiddle_split_new(longest);
  spectrum->sorted = twiddle_split_new(longest + 2 * REACH);
  return spectrum->work.re && spectrum->sorted.re;
}

void twiddle_eq_spectrum_destroy(TwiddleEqSpectrum* spectrum) {
  free(spectrum->work.re);
  free(spectrum->sorted.re);
}

void twiddle_eq_spectrum_start(TwiddleEqSpectrum* spectrum, const TwiddleSlicedFft* plan, const float* taps) {
  spectrum->plan = plan;
  spectrum->taps = taps;
  spectrum->step = 0;
}

// Place m holds the frequency (m + 1/2) / (2 size), with time counted from the middle of the taps. That turns
// each place by a quarter more than the last.
static void sort_slice(const TwiddleEqSpectrum* spectrum, size_t first) {
  static const float cosines[] = {0.70710678f, -0.70710678f, -0.70710678f, 0.70710678f};
  float frequencies[SLICE];
  twiddle_sliced_fft_frequencies(spectrum->plan, first, SLICE, frequencies);
  const float places = 2.0f * (float)spectrum->plan->size;
  for (size_t n = 0; n < SLICE; ++n) {
    const unsigned place = (unsigned)(fabsf(frequencies[n]) * places);
    const float re = spectrum->work.re[first + n];
    const float im = spectrum->work.im[first + n] * copysignf(1.0f, frequencies[n]);
    const float cosine = cosines[place % 4];
    const float sine = cosines[(place + 3) % 4];
    spectrum->sorted.re[REACH + place] = re * cosine - im * sine;
    spectrum->sorted.im[REACH + place] = re * sine + im * cosine;
  }
}

static void mirror_ends(const TwiddleEqSpectrum* spectrum) {
  const TwiddleSplit sorted = spectrum->sorted;
  const size_t end = REACH + spectrum->plan->size;
  for (size_t n = 0; n < REACH; ++n) {
    sorted.re[REACH - 1 - n] = sorted.re[REACH + n];
    sorted.im[REACH - 1 - n] = -sorted.im[REACH + n];
    sorted.re[end + n] = sorted.re[end - 1 - n];
    sorted.im[end + n] = -sorted.im[end - 1 - n];
  }
}

// A step for each leaf to copy, then the passes, then one for each leaf to transform and sort.
bool twiddle_eq_spectrum_step(TwiddleEqSpectrum* spectrum) {
  const TwiddleSlicedFft* const plan = spectrum->plan;
  const TwiddleSplit* const work = &spectrum->work;
  const size_t step = spectrum->step++;
  if (step < plan->leaves) {
    const size_t start = step * plan->leaf_size;
    memcpy(work->re + start, spectrum->taps + start, plan->leaf_size * sizeof(float));
    memset(work->im + start, 0, plan->leaf_size * sizeof(float));
    return false;
  }
  if (step < plan->leaves + plan->pass_steps) {
    twiddle_sliced_fft_split(plan, step - plan->leaves, work, work);
    return false;
  }
  const size_t leaf = step - plan->leaves - plan->pass_steps;
  twiddle_sliced_fft_forward_leaf(plan, leaf, work, work);
  for (size_t done = 0; done < plan->leaf_size; done += SLICE) {
    sort_slice(spectrum, leaf * plan->leaf_size + done);
  }
  if (leaf + 1 < plan->leaves) {
    return false;
  }
  mirror_ends(spectrum);
  return true;
}

// The sinc's sine is the same for all bins but for its sign, so dividing by the sum of the weights supplies
// it.
float twiddle_eq_spectrum_gain(const TwiddleEqSpectrum* spectrum, double frequency) {
  const double place = frequency * 2.0 * (double)spectrum->plan->size + 0.5;
  const size_t first = (size_t)place;
  const float fraction = fminf(fmaxf((float)(place - (double)first), 1e-6f), 1.0f - 1e-6f);
  float weights[2 * REACH];
  for (int n = 0; n < 2 * REACH; ++n) {
    const float distance = (float)(n + 1 - REACH) - fraction;
    const float arch = 1.0f - distance * distance * (1.0f / (REACH * REACH));
    const float squared = arch * arch;
    weights[n] = (float)(n % 2 * 2 - 1) * squared * squared * squared / distance;
  }
  float re = 0.0f;
  float im = 0.0f;
  float sum = 0.0f;
  for (size_t n = 0; n < 2 * REACH; ++n) {
    re += weights[n] * spectrum->sorted.re[first + n];
    im += weights[n] * spectrum->sorted.im[first + n];
    sum += weights[n];
  }
  return (float)(sqrt((double)re * re + (double)im * im) / fabsf(sum));
}
