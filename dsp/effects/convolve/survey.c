#include "dsp/effects/convolve/survey.h"

#include "dsp/effects/convolve/lead_in.h"
#include "dsp/simd/memory.h"

#include <twiddle/fft.h>
#include <twiddle/window.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double onset_height = 1e-3; ///< Of the peak
static const float most_change = 0.006f; ///< That trimming may make to the gain at any frequency: 0.05 dB
static const float deepest_cut = 0.06f;  ///< Of the mean gain. Below this -24 dB, the change need not shrink.
static const double highest_heard_hz = 20000.0;
static const double frame_seconds = 0.3;

static void survey_time(TwiddleSurvey* survey, const TwiddleTaps* taps) {
  float highest = 0.0f;
  for (size_t point = 0; point < TWIDDLE_CURVE_POINTS; ++point) {
    const size_t start = (size_t)((double)taps->length * (double)point / TWIDDLE_CURVE_POINTS);
    const size_t end = (size_t)((double)taps->length * (double)(point + 1) / TWIDDLE_CURVE_POINTS);
    float local = 0.0f;
    for (size_t n = start; n < end || n == start; ++n) {
      const float tap = twiddle_taps_height(taps, n);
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
  float* lost; ///< The powers of the taps that trimming would drop
} Spectrum;

// The squares of half-overlapping sine windows add up to 1, and one of them is centred on the peak. So a
// short response is measured as it is, and a long one is smoothed but keeps its energy.
static void add_powers(const Spectrum* spectrum, const float* taps, size_t length, size_t peak,
                       float* powers) {
  const size_t hop = spectrum->size / 2;
  for (size_t end = peak % hop; end < length + spectrum->size; end += hop) {
    for (size_t n = 0; n < spectrum->size; ++n) {
      const size_t tap = end + n - spectrum->size; // Wraps to a large number before the start
      spectrum->signal[n] = tap < length ? taps[tap] * spectrum->window[n] : 0.0f;
    }
    twiddle_real_fft_forward(spectrum->fft, spectrum->signal, spectrum->re, spectrum->im);
    for (size_t k = 0; k < spectrum->bins; ++k) {
      powers[k] += spectrum->re[k] * spectrum->re[k] + spectrum->im[k] * spectrum->im[k];
    }
  }
}

static size_t heard_bins(const TwiddleTaps* taps, const Spectrum* spectrum) {
  return (size_t)(fmin(highest_heard_hz / taps->rate, 0.5) * (double)spectrum->size);
}

static void survey_frequency(TwiddleSurvey* survey, const TwiddleTaps* taps, const Spectrum* spectrum) {
  twiddle_window_fill(TWIDDLE_WINDOW_SINE, spectrum->window, spectrum->size);
  for (size_t p = 0; p < taps->channels * taps->channels; ++p) {
    if (taps->paths[p]) {
      add_powers(spectrum, taps->paths[p], taps->length, survey->peak, spectrum->powers);
    }
  }
  const float scale = 1.0f / (float)taps->channels;
  twiddle_curve_from_powers(spectrum->powers, spectrum->bins, taps->rate, scale, survey->gain);

  const size_t heard = heard_bins(taps, spectrum);
  double sum = 0.0;
  for (size_t k = 0; k < heard; ++k) {
    sum += spectrum->powers[k];
  }
  survey->level = (float)sqrt(sum * scale / (double)heard);
}

static bool can_drop(const TwiddleSurvey* survey, const TwiddleTaps* taps, const Spectrum* spectrum,
                     size_t start, size_t end) {
  memset(spectrum->lost, 0, spectrum->bins * sizeof(float));
  for (size_t p = 0; p < taps->channels * taps->channels; ++p) {
    if (taps->paths[p]) {
      add_powers(spectrum, taps->paths[p] + start, end - start, end - start, spectrum->lost);
    }
  }
  const float lowest = powf(deepest_cut * survey->level, 2.0f) * (float)taps->channels;
  const size_t heard = heard_bins(taps, spectrum);
  size_t k = 0;
  while (k < heard && spectrum->lost[k] <= most_change * most_change * fmaxf(spectrum->powers[k], lowest)) {
    ++k;
  }
  return k == heard;
}

// The first tap after the lead-in that is within 60 dB of the peak, or as much earlier as the response needs:
// a filter's ringing is faint, but long enough to add up.
static size_t find_onset(const TwiddleSurvey* survey, const TwiddleTaps* taps, const Spectrum* spectrum) {
  const size_t start = twiddle_lead_in(taps, survey->peak);
  size_t late = twiddle_taps_first_above(taps, start, survey->peak,
                                         onset_height * twiddle_taps_height(taps, survey->peak));
  if (late == start || can_drop(survey, taps, spectrum, start, late)) {
    return late;
  }
  size_t safe = start;
  while (late - safe > 1) {
    const size_t middle = safe + (late - safe) / 2;
    *(can_drop(survey, taps, spectrum, start, middle) ? &safe : &late) = middle;
  }
  return safe;
}

bool twiddle_survey(TwiddleSurvey* survey, const TwiddleTaps* taps) {
  *survey = (TwiddleSurvey){.length = taps->length};
  survey_time(survey, taps);

  const size_t size = (size_t)1 << (unsigned)ceil(log2(frame_seconds * taps->rate));
  TwiddleRealFft* const fft = twiddle_real_fft_new(size);
  float* const memory = twiddle_alloc(size, 6 * sizeof(float));
  const bool ok = fft && memory;
  if (ok) {
    const Spectrum spectrum = {size,
                               size / 2 + 1,
                               fft,
                               memory,
                               memory + size,
                               memory + 2 * size,
                               memory + 3 * size,
                               memory + 4 * size,
                               memory + 5 * size};
    survey_frequency(survey, taps, &spectrum);
    survey->onset = find_onset(survey, taps, &spectrum);
  }
  twiddle_real_fft_free(fft);
  free(memory);
  return ok;
}
