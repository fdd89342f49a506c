#include "dsp/analyser/spectrum.h"

#include "dsp/analyser/spectrum_kernel.h"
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
  const TwiddleSpectrumKernel* kernel;
  double rate;
  TwiddleRealFft* ffts[MAX_ORDER + 1]; ///< By log2 of the size
  TwiddleLobe lobes[WINDOWS];
  float* signal;   ///< Once transformed, its room serves for the powers
  float* plain_re; ///< The spectrum without a window, with margins
  float* plain_im;
  float* re;
  float* im;
  TwiddleBins bins; ///< Of the channel that is being read
  TwiddleEdgeFit rough_fit;
  size_t next_stretch;
  TwiddleReading reading;
};

TwiddleSpectrum* twiddle_spectrum_new(double rate, size_t min_size, size_t max_size) {
  TwiddleSpectrum* spectrum = twiddle_alloc(1, sizeof(TwiddleSpectrum));
  if (!spectrum) {
    return NULL;
  }
  const size_t bins = max_size / 2 + 1;
  spectrum->kernel = TWIDDLE_PICK_KERNEL(twiddle_spectrum_kernel, twiddle_isa_choose());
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
static void apply_window(const TwiddleSpectrum* spectrum, float* plain, float* out, size_t size,
                         TwiddleWindow window, float symmetry) {
  const ptrdiff_t last = (ptrdiff_t)size / 2;
  const double* terms = twiddle_window_terms(window);
  float taps[TWIDDLE_WINDOW_TERMS];
  for (ptrdiff_t j = 0; j < TWIDDLE_WINDOW_TERMS; ++j) {
    taps[j] = (float)((j % 2 ? -terms[j] : terms[j]) / (terms[0] * (double)size));
    plain[-j] = symmetry * plain[j];
    plain[last + j] = symmetry * plain[last - j];
  }
  spectrum->kernel->filter(plain, taps, out, size / 2 + 1);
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

static double bin_width_of(const TwiddleSpectrum* spectrum) {
  return spectrum->rate / (double)(2 * (spectrum->bins.count - 1));
}

/// Notes the strongest bin in each stretch about one point wide, if it is a peak. It goes on from
/// where it left off, up to about bin `limit`.
static void note_peaks(TwiddleSpectrum* spectrum, size_t limit) {
  const TwiddleBins* bins = &spectrum->bins;
  const double bin_width = bin_width_of(spectrum);
  const double step = twiddle_curve_frequency(1.0) / TWIDDLE_CURVE_LOW_HZ;
  const float* power = bins->power;
  for (size_t first = spectrum->next_stretch; first < limit; first = spectrum->next_stretch) {
    const size_t end =
        twiddle_min_size(twiddle_max_size((size_t)((double)first * step), first + 1), bins->count);
    spectrum->next_stretch = end;
    const size_t k = twiddle_strongest_bin(power, first, end);
    const float below = power[k ? k - 1 : 1];
    const float above = power[k + 1 < bins->count ? k + 1 : k - 1];
    if (power[k] > 0.0f && power[k] >= below && power[k] >= above) {
      const TwiddleLobe* lobe = &spectrum->lobes[bins->window];
      note_tone(&spectrum->reading, twiddle_tone_between_bins(lobe, k, below, power[k], above), bin_width);
    }
  }
}

static void transform(TwiddleSpectrum* spectrum, const TwiddleLook* look, size_t channel, size_t age) {
  spectrum->bins = (TwiddleBins){.re = spectrum->re,
                                 .im = spectrum->im,
                                 .power = spectrum->signal,
                                 .count = look->size / 2 + 1,
                                 .window = look->window};
  twiddle_ring_read(&look->past[channel], age, spectrum->signal, look->size);
  twiddle_real_fft_forward(spectrum->ffts[__builtin_ctzl(look->size)], spectrum->signal,
                           spectrum->plain_re + MARGIN, spectrum->plain_im + MARGIN);
}

static void find_powers(TwiddleSpectrum* spectrum) {
  TwiddleBins* bins = &spectrum->bins;
  const size_t size = 2 * (bins->count - 1);
  apply_window(spectrum, spectrum->plain_re + MARGIN, spectrum->re, size, bins->window, 1.0f);
  apply_window(spectrum, spectrum->plain_im + MARGIN, spectrum->im, size, bins->window, -1.0f);
  bins->strongest = spectrum->kernel->powers(bins->re, bins->im, bins->power, bins->count);
}

static void scan_edge(TwiddleSpectrum* spectrum) {
  spectrum->rough_fit = twiddle_tone_scan_edge(&spectrum->bins, bin_width_of(spectrum));
}

static void note_edge_tone(TwiddleSpectrum* spectrum) {
  TwiddleTone tone;
  if (twiddle_tone_near_edge(&spectrum->bins, bin_width_of(spectrum), spectrum->rough_fit, &tone)) {
    note_tone(&spectrum->reading, tone, bin_width_of(spectrum));
  }
}

// The stretches are even in octaves, so these three have about as many peaks each.
static void note_low_peaks(TwiddleSpectrum* spectrum) {
  spectrum->next_stretch = 0;
  note_peaks(spectrum, spectrum->bins.count / 8);
}

static void note_middle_peaks(TwiddleSpectrum* spectrum) {
  note_peaks(spectrum, spectrum->bins.count * 3 / 8);
}

static void note_high_peaks(TwiddleSpectrum* spectrum) {
  note_peaks(spectrum, spectrum->bins.count);
}

static void gather_points(TwiddleSpectrum* spectrum) {
  float points[TWIDDLE_CURVE_POINTS];
  TwiddleReading* reading = &spectrum->reading;
  twiddle_curve_gather_powers(spectrum->bins.power, spectrum->bins.count, spectrum->rate, points);
  for (size_t i = 0; i < TWIDDLE_CURVE_POINTS; ++i) {
    const float higher = points[i] > reading->tone_power[i + 1] ? points[i] : reading->tone_power[i + 1];
    reading->power[i] = higher > reading->power[i] ? higher : reading->power[i];
  }
}

void twiddle_spectrum_step(TwiddleSpectrum* spectrum, const TwiddleLook* look, size_t step) {
  static void (*const after_transform[TWIDDLE_SPECTRUM_STEPS - 1])(TwiddleSpectrum*) = {
      find_powers,       scan_edge,       note_edge_tone, note_low_peaks,
      note_middle_peaks, note_high_peaks, gather_points};
  if (step == 0) {
    memset(&spectrum->reading, 0, sizeof(spectrum->reading));
  }
  if (step % TWIDDLE_SPECTRUM_STEPS == 0) {
    transform(spectrum, look, step / TWIDDLE_SPECTRUM_STEPS, step * look->spacing);
  } else {
    after_transform[step % TWIDDLE_SPECTRUM_STEPS - 1](spectrum);
  }
}

const TwiddleReading* twiddle_spectrum_reading(const TwiddleSpectrum* spectrum) {
  return &spectrum->reading;
}
