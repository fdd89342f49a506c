#include "dsp/effects/convolve/survey.h"

#include "dsp/simd/memory.h"

#include <twiddle/fft.h>
#include <twiddle/window.h>

#include <math.h>
#include <stdlib.h>

static const float onset_threshold = 1e-3f;
static const double highest_heard_hz = 20000.0;
static const double frame_seconds = 0.3;

static float height(const TwiddleTaps* taps, size_t n) {
  float highest = 0.0f;
  for (size_t p = 0; p < taps->channels * taps->channels; ++p) {
    const float tap = taps->paths[p] ? fabsf(taps->paths[p][n]) : 0.0f;
    highest = tap > highest ? tap : highest;
  }
  return highest;
}

static void survey_time(TwiddleSurvey* survey, const TwiddleTaps* taps) {
  float highest = 0.0f;
  for (size_t point = 0; point < TWIDDLE_CURVE_POINTS; ++point) {
    const size_t start = (size_t)((double)taps->length * (double)point / TWIDDLE_CURVE_POINTS);
    const size_t end = (size_t)((double)taps->length * (double)(point + 1) / TWIDDLE_CURVE_POINTS);
    float local = 0.0f;
    for (size_t n = start; n < end || n == start; ++n) {
      const float tap = height(taps, n);
      local = tap > local ? tap : local;
      if (tap > highest) {
        highest = tap;
        survey->peak = n;
      }
    }
    survey->envelope[point] = local;
  }
  for (size_t point = 0; point < TWIDDLE_CURVE_POINTS; ++point) {
    // fmaxf() also turns the NaN of a silent response into the floor.
    survey->envelope[point] =
        fmaxf(20.0f * log10f(survey->envelope[point] / highest), TWIDDLE_CURVE_FLOOR_DB);
  }
  while (height(taps, survey->onset) < highest * onset_threshold) {
    ++survey->onset;
  }
}

typedef struct {
  size_t size;
  size_t bins;
  TwiddleRealFft* fft;
  float* window;
  float* signal;
  float* re;
  float* im;
  float* powers;
} Spectrum;

// The squares of half-overlapping sine windows add up to 1, and one of them is centred on the peak. So a
// short response is measured as it is, and a long one is smoothed but keeps its energy.
static void add_powers(const Spectrum* spectrum, const float* taps, size_t length, size_t peak) {
  const size_t hop = spectrum->size / 2;
  for (size_t end = peak % hop; end < length + spectrum->size; end += hop) {
    for (size_t n = 0; n < spectrum->size; ++n) {
      const size_t tap = end + n - spectrum->size; // Wraps to a large number before the start
      spectrum->signal[n] = tap < length ? taps[tap] * spectrum->window[n] : 0.0f;
    }
    twiddle_real_fft_forward(spectrum->fft, spectrum->signal, spectrum->re, spectrum->im);
    for (size_t k = 0; k < spectrum->bins; ++k) {
      spectrum->powers[k] += spectrum->re[k] * spectrum->re[k] + spectrum->im[k] * spectrum->im[k];
    }
  }
}

static void survey_frequency(TwiddleSurvey* survey, const TwiddleTaps* taps, const Spectrum* spectrum) {
  twiddle_window_fill(TWIDDLE_WINDOW_SINE, spectrum->window, spectrum->size);
  for (size_t p = 0; p < taps->channels * taps->channels; ++p) {
    if (taps->paths[p]) {
      add_powers(spectrum, taps->paths[p], taps->length, survey->peak);
    }
  }
  const float scale = 1.0f / (float)taps->channels;
  twiddle_curve_from_powers(spectrum->powers, spectrum->bins, taps->rate, scale, survey->gain);

  const size_t heard = (size_t)(fmin(highest_heard_hz / taps->rate, 0.5) * (double)spectrum->size);
  double sum = 0.0;
  for (size_t k = 0; k < heard; ++k) {
    sum += spectrum->powers[k];
  }
  survey->level = (float)sqrt(sum * scale / (double)heard);
}

bool twiddle_survey(TwiddleSurvey* survey, const TwiddleTaps* taps) {
  *survey = (TwiddleSurvey){.length = taps->length};
  survey_time(survey, taps);

  const size_t size = (size_t)1 << (unsigned)ceil(log2(frame_seconds * taps->rate));
  TwiddleRealFft* const fft = twiddle_real_fft_new(size);
  float* const memory = twiddle_alloc(size, 5 * sizeof(float));
  const bool ok = fft && memory;
  if (ok) {
    const Spectrum spectrum = {size,
                               size / 2 + 1,
                               fft,
                               memory,
                               memory + size,
                               memory + 2 * size,
                               memory + 3 * size,
                               memory + 4 * size};
    survey_frequency(survey, taps, &spectrum);
  }
  twiddle_real_fft_free(fft);
  free(memory);
  return ok;
}
