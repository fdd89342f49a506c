#include "dsp/analyser/spectrum.h"

#include "dsp/analyser/tone.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/sizes.h"
#include "dsp/stream/window_terms.h"

#include <twiddle/fft.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  MAX_ORDER = 20,
  MARGIN = TWIDDLE_MAX_LANES, ///< Mirrored bins beyond each end of the spectrum
  WINDOWS = TWIDDLE_WINDOW_FLAT_TOP + 1,
};

struct TwiddleSpectrum {
  double rate;
  TwiddleRealFft* ffts[MAX_ORDER + 1]; ///< By log2 of the size
  TwiddleLobe lobes[WINDOWS];
  float* signal;   ///< Once transformed, its room serves for the powers
  float* plain_re; ///< The spectrum without a window, with margins
  float* plain_im;
  float* re;
  float* im;
  TwiddleReading reading;
};

TwiddleSpectrum* twiddle_spectrum_new(double rate, size_t min_size, size_t max_size) {
  TwiddleSpectrum* spectrum = twiddle_alloc(1, sizeof(TwiddleSpectrum));
  if (!spectrum) {
    return NULL;
  }
  const size_t bins = max_size / 2 + 1;
  spectrum->rate = rate;
  spectrum->signal = twiddle_alloc(max_size, sizeof(float));
  spectrum->plain_re = twiddle_alloc(bins + 2 * MARGIN, sizeof(float));
  spectrum->plain_im = twiddle_alloc(bins + 2 * MARGIN, sizeof(float));
  spectrum->re = twiddle_alloc(bins, sizeof(float));
  spectrum->im = twiddle_alloc(bins, sizeof(float));
  bool whole = spectrum->signal && spectrum->plain_re && spectrum->plain_im && spectrum->re && spectrum->im;
  for (size_t size = min_size; whole && size <= max_size; size *= 2) {
    whole = (spectrum->ffts[__builtin_ctzl(size)] = twiddle_real_fft_new(size)) != NULL;
  }
  if (!whole) {
    twiddle_spectrum_free(spectrum);
    return NULL;
  }
  for (size_t window = 0; window < WINDOWS; ++window) {
    twiddle_lobe_init(&spectrum->lobes[window], (TwiddleWindow)window);
  }
  return spectrum;
}

void twiddle_spectrum_free(TwiddleSpectrum* spectrum) {
  if (spectrum) {
    for (size_t order = 0; order <= MAX_ORDER; ++order) {
      twiddle_real_fft_free(spectrum->ffts[order]);
    }
    free(spectrum->signal);
    free(spectrum->plain_re);
    free(spectrum->plain_im);
    free(spectrum->re);
    free(spectrum->im);
    free(spectrum);
  }
}

/// A sum of cosines in time is a short filter across the bins, so no size needs a table for any window.
/// `symmetry` is 1 for the real part and -1 for the imaginary. A sine of amplitude A comes to peak at A.
static void apply_window(float* restrict plain, float* restrict out, size_t size, TwiddleWindow window,
                         float symmetry) {
  const ptrdiff_t last = (ptrdiff_t)size / 2;
  const double* terms = twiddle_window_terms(window);
  float taps[TWIDDLE_WINDOW_TERMS];
  for (ptrdiff_t j = 0; j < TWIDDLE_WINDOW_TERMS; ++j) {
    taps[j] = (float)((j % 2 ? -terms[j] : terms[j]) / (terms[0] * (double)size));
    plain[-j] = symmetry * plain[j];
    plain[last + j] = symmetry * plain[last - j];
  }
  for (ptrdiff_t k = 0; k <= last; ++k) {
    const float* x = plain + k;
    out[k] = 2.0f * taps[0] * x[0] + taps[1] * (x[-1] + x[1]) + taps[2] * (x[-2] + x[2]) +
             taps[3] * (x[-3] + x[3]) + taps[4] * (x[-4] + x[4]);
  }
}

/// A tone goes to the slots on both sides of it, so that one on a border does not flicker between them.
static void note_tone(TwiddleReading* reading, TwiddleTone tone, double bin_width) {
  const double frequency = tone.bin * bin_width;
  const double slot = frequency > 0.0 ? twiddle_curve_point(frequency) + 1.0 : 0.0;
  const size_t below = slot > 0.0 ? (size_t)slot : 0;
  for (size_t i = below; i <= below + (slot > 0.0); ++i) {
    const size_t index = twiddle_min_size(i, TWIDDLE_READING_SLOTS - 1);
    if (tone.power > reading->tone_power[index]) {
      reading->tone_power[index] = tone.power;
      reading->tone_moment[index] = tone.power * (float)frequency;
    }
  }
}

/// Notes the strongest bin in each stretch about one point wide, if it is a peak.
static void note_peaks(TwiddleSpectrum* spectrum, const TwiddleBins* bins, double bin_width) {
  const double step = twiddle_curve_frequency(1.0) / TWIDDLE_CURVE_LOW_HZ;
  const float* power = bins->power;
  for (size_t first = 0, end = 0; first < bins->count; first = end) {
    end = twiddle_min_size(twiddle_max_size((size_t)((double)first * step), first + 1), bins->count);
    const size_t k = twiddle_strongest_bin(power, first, end);
    const float below = power[k ? k - 1 : 1];
    const float above = power[k + 1 < bins->count ? k + 1 : k - 1];
    if (power[k] > 0.0f && power[k] >= below && power[k] >= above) {
      const TwiddleLobe* lobe = &spectrum->lobes[bins->window];
      note_tone(&spectrum->reading, twiddle_tone_between_bins(lobe, k, below, power[k], above), bin_width);
    }
  }
}

static void read_channel(TwiddleSpectrum* spectrum, const TwiddleRing* past, size_t size,
                         TwiddleWindow window) {
  const TwiddleBins bins = {spectrum->re, spectrum->im, spectrum->signal, size / 2 + 1, window};
  twiddle_ring_read(past, 0, spectrum->signal, size);
  twiddle_real_fft_forward(spectrum->ffts[__builtin_ctzl(size)], spectrum->signal,
                           spectrum->plain_re + MARGIN, spectrum->plain_im + MARGIN);
  apply_window(spectrum->plain_re + MARGIN, spectrum->re, size, window, 1.0f);
  apply_window(spectrum->plain_im + MARGIN, spectrum->im, size, window, -1.0f);
  for (size_t k = 0; k < bins.count; ++k) {
    bins.power[k] = bins.re[k] * bins.re[k] + bins.im[k] * bins.im[k];
  }

  const double bin_width = spectrum->rate / (double)size;
  TwiddleTone edge_tone;
  if (twiddle_tone_near_edge(&bins, bin_width, &edge_tone)) {
    note_tone(&spectrum->reading, edge_tone, bin_width);
  }
  note_peaks(spectrum, &bins, bin_width);

  float points[TWIDDLE_CURVE_POINTS];
  TwiddleReading* reading = &spectrum->reading;
  twiddle_curve_gather_powers(bins.power, bins.count, spectrum->rate, points);
  for (size_t i = 0; i < TWIDDLE_CURVE_POINTS; ++i) {
    const float higher = points[i] > reading->tone_power[i + 1] ? points[i] : reading->tone_power[i + 1];
    reading->power[i] = higher > reading->power[i] ? higher : reading->power[i];
  }
}

const TwiddleReading* twiddle_spectrum_read(TwiddleSpectrum* spectrum, const TwiddleRing* past,
                                            size_t channels, size_t size, TwiddleWindow window) {
  memset(&spectrum->reading, 0, sizeof(spectrum->reading));
  for (size_t c = 0; c < channels; ++c) {
    read_channel(spectrum, &past[c], size, window);
  }
  return &spectrum->reading;
}
