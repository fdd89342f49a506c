#include "dsp/effects/eq/correction/graphic.h"

#include "dsp/simd/memory.h"
#include "dsp/stream/sizes.h"

#include <twiddle/fft.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  SHORTEST = 256,
  PADDING = 4, ///< The transforms are this much longer than the filter, so that little cepstrum wraps round
  LONGEST = (1 << 20) / PADDING,
  TAPER = 4, ///< The last quarter fades out
};

static const double tolerance_db = 0.05;
static const double longest_seconds = 2.0; ///< The first length beyond this is the last
static const double lowest_hz = 20.0;
static const double highest_hz = 20000.0;
static const double judged_range_db = 80.0; ///< Further below the top, floats are too coarse
static const double nepers_per_db = 0.11512925464970229;

typedef struct {
  const TwiddleGraphicCurve* curves;
  size_t count;
  double rate;
  size_t size;
  size_t bins;
  TwiddleRealFft* fft;
  float* wanted; ///< dB in each bin
  float* signal;
  float* re;
  float* im;
} Attempt;

static double curve_gain(const TwiddleGraphicCurve* curve, double frequency) {
  const TwiddleGraphicPoint* low = curve->points;
  const TwiddleGraphicPoint* high = low + curve->count - 1;
  if (frequency <= low->frequency || frequency >= high->frequency) {
    return frequency <= low->frequency ? low->gain : high->gain;
  }
  while (high - low > 1) {
    const TwiddleGraphicPoint* const middle = low + (high - low) / 2;
    *(middle->frequency <= frequency ? &low : &high) = middle;
  }
  return low->gain +
         (high->gain - low->gain) * log(frequency / low->frequency) / log(high->frequency / low->frequency);
}

static double wanted_gain(const Attempt* attempt, double frequency) {
  double sum = 0.0;
  for (size_t n = 0; n < attempt->count; ++n) {
    sum += curve_gain(&attempt->curves[n], frequency);
  }
  return sum;
}

static double bin_frequency(const Attempt* attempt, size_t bin) {
  return (double)bin * attempt->rate / (double)attempt->size;
}

static void make_minimum_phase(const Attempt* attempt) {
  const float scale = 1.0f / (float)attempt->size;
  for (size_t k = 0; k < attempt->bins; ++k) {
    attempt->wanted[k] = (float)wanted_gain(attempt, bin_frequency(attempt, k));
    attempt->re[k] = attempt->wanted[k] * (float)nepers_per_db * scale;
  }
  twiddle_real_fft_inverse(attempt->fft, attempt->re, attempt->im, attempt->signal);
  for (size_t n = 1; n < attempt->size / 2; ++n) {
    attempt->signal[n] *= 2.0f;
    attempt->signal[attempt->size - n] = 0.0f;
  }
  twiddle_real_fft_forward(attempt->fft, attempt->signal, attempt->re, attempt->im);
  for (size_t k = 0; k < attempt->bins; ++k) {
    const float magnitude = expf(attempt->re[k]) * scale;
    attempt->re[k] = magnitude * cosf(attempt->im[k]);
    attempt->im[k] = magnitude * sinf(attempt->im[k]);
  }
  twiddle_real_fft_inverse(attempt->fft, attempt->re, attempt->im, attempt->signal);
}

// Leaves the taps in `signal`, and their gain in dB in `re`.
static void cut(const Attempt* attempt, size_t length) {
  const size_t fade = length / TAPER;
  for (size_t n = 1; n < fade; ++n) {
    const float rise = (float)n / (float)fade;
    attempt->signal[length - n] *= rise * rise * (3.0f - 2.0f * rise);
  }
  memset(attempt->signal + length, 0, (attempt->size - length) * sizeof(float));
  twiddle_real_fft_forward(attempt->fft, attempt->signal, attempt->re, attempt->im);
  for (size_t k = 0; k < attempt->bins; ++k) {
    attempt->re[k] =
        twiddle_curve_decibels(attempt->re[k] * attempt->re[k] + attempt->im[k] * attempt->im[k]);
  }
}

static double played_gain(const Attempt* attempt, double frequency) {
  const double bin = fmin(frequency / attempt->rate, 0.5) * (double)attempt->size;
  const size_t below = twiddle_min_size((size_t)bin, attempt->bins - 2);
  return attempt->re[below] + (bin - (double)below) * (attempt->re[below + 1] - attempt->re[below]);
}

static double error_at(const Attempt* attempt, double frequency, double wanted, double top) {
  const bool counts = frequency >= lowest_hz && frequency <= fmin(highest_hz, attempt->rate / 2.0) &&
                      wanted >= top - judged_range_db;
  return counts ? fabs(played_gain(attempt, frequency) - wanted) : 0.0;
}

// The corners are the hardest places, and fall between the bins.
static double worst_error(const Attempt* attempt) {
  float top = -INFINITY;
  for (size_t k = 0; k < attempt->bins; ++k) {
    top = fmaxf(top, attempt->wanted[k]);
  }
  double worst = error_at(attempt, lowest_hz, wanted_gain(attempt, lowest_hz), top);
  for (size_t k = 0; k < attempt->bins; ++k) {
    worst = fmax(worst, error_at(attempt, bin_frequency(attempt, k), attempt->wanted[k], top));
  }
  for (const TwiddleGraphicCurve* curve = attempt->curves; curve < attempt->curves + attempt->count;
       ++curve) {
    for (size_t n = 0; n < curve->count; ++n) {
      const double frequency = curve->points[n].frequency;
      worst = fmax(worst, error_at(attempt, frequency, wanted_gain(attempt, frequency), top));
    }
  }
  return worst;
}

// Leaves `taps` NULL if memory runs out.
static void design_at(TwiddleGraphicFilter* filter, Attempt attempt, size_t length) {
  attempt.size = PADDING * length;
  attempt.bins = attempt.size / 2 + 1;
  attempt.fft = twiddle_real_fft_new(attempt.size);
  attempt.signal = twiddle_alloc(attempt.size + 3 * attempt.bins, sizeof(float));
  filter->length = length;
  filter->taps = attempt.fft && attempt.signal ? twiddle_alloc(length, sizeof(float)) : NULL;
  if (filter->taps) {
    attempt.wanted = attempt.signal + attempt.size;
    attempt.re = attempt.wanted + attempt.bins;
    attempt.im = attempt.re + attempt.bins;
    make_minimum_phase(&attempt);
    cut(&attempt, length);
    memcpy(filter->taps, attempt.signal, length * sizeof(float));
    filter->error = worst_error(&attempt);
    for (size_t point = 0; point < TWIDDLE_CURVE_POINTS; ++point) {
      filter->curve[point] = (float)played_gain(&attempt, twiddle_curve_frequency((double)point));
    }
  }
  twiddle_real_fft_free(attempt.fft);
  free(attempt.signal);
}

bool twiddle_graphic_design(TwiddleGraphicFilter* filter, const TwiddleGraphicCurve* curves, size_t count,
                            double rate) {
  for (size_t length = SHORTEST;; length *= 2) {
    design_at(filter, (Attempt){.curves = curves, .count = count, .rate = rate}, length);
    if (!filter->taps || filter->error <= tolerance_db || length == LONGEST ||
        (double)length > longest_seconds * rate) {
      return filter->taps;
    }
    free(filter->taps);
  }
}
