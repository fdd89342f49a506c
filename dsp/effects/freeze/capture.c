#include "dsp/effects/freeze/capture.h"

#include "dsp/effects/freeze/tones.h"
#include "dsp/simd/array_kernel.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/bank.h"
#include "dsp/stream/ring.h"
#include "dsp/stream/sizes.h"

#include <twiddle/fft.h>

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define HANN_BANDWIDTH 1.5f // In bins
#define LOWEST_PARTIAL_HZ 16.0
#define FAINTEST_PARTIAL 1e-10f // Of the whole power: anything fainter is rounding
#define FAINTEST_TONE 1e-5f     // Likewise: anything fainter is not worth a close look

enum {
  SHORTEST = 2048, ///< Nominal, for the smallest frame. Eight frames tell close low notes apart.
  LENGTHS = 5,
  MARGIN = TWIDDLE_SIDE_BINS + TWIDDLE_MAX_LANES,
};

typedef struct {
  size_t length;
  TwiddleRealFft* fft;
  float* window; ///< Hann, scaled so that a sine peaks at its amplitude
} Analysis;

struct TwiddleCapture {
  const TwiddleFreezeKernel* kernel;
  const TwiddleArrayKernel* arrays;
  double rate;
  size_t channels;
  Analysis analyses[LENGTHS];
  TwiddleRing past[TWIDDLE_SOUND_CHANNELS];
  TwiddleBins bins[TWIDDLE_SOUND_CHANNELS]; ///< Zeros for a channel that is not there
  float* signal;                            ///< Later the power of the bins, with a margin at each end
  TwiddleTones tones;
};

static bool make_analysis(Analysis* analysis, size_t length) {
  *analysis = (Analysis){length, twiddle_real_fft_new(length), twiddle_alloc(length, sizeof(float))};
  if (!analysis->fft || !analysis->window) {
    return false;
  }
  twiddle_window_fill(TWIDDLE_WINDOW_HANN, analysis->window, length);
  const float scale = (float)(2.0 / (twiddle_window_coherent_gain(TWIDDLE_WINDOW_HANN) * (double)length));
  for (size_t n = 0; n < length; ++n) {
    analysis->window[n] *= scale;
  }
  return true;
}

TwiddleCapture* twiddle_capture_new(double rate, size_t channels, const TwiddleFreezeKernel* kernel) {
  TwiddleCapture* self = twiddle_alloc(1, sizeof(TwiddleCapture));
  if (!self) {
    return NULL;
  }
  *self = (TwiddleCapture){.kernel = kernel, .rate = rate, .channels = channels};
  self->arrays = TWIDDLE_PICK_KERNEL(twiddle_array_kernel, twiddle_isa_choose());
  const size_t longest = twiddle_scaled_size((size_t)SHORTEST << (LENGTHS - 1), rate);
  self->signal = twiddle_alloc(longest, sizeof(float));
  bool whole = self->signal != NULL;
  for (size_t i = 0; whole && i < LENGTHS; ++i) {
    whole = make_analysis(&self->analyses[i], twiddle_scaled_size((size_t)SHORTEST << i, rate));
  }
  for (size_t c = 0; whole && c < TWIDDLE_SOUND_CHANNELS; ++c) {
    self->bins[c].re = twiddle_alloc(longest / 2 + 1, sizeof(float));
    self->bins[c].im = twiddle_alloc(longest / 2 + 1, sizeof(float));
    whole =
        self->bins[c].re && self->bins[c].im && (c >= channels || twiddle_ring_init(&self->past[c], longest));
  }
  if (!whole) {
    twiddle_capture_free(self);
    return NULL;
  }
  return self;
}

void twiddle_capture_free(TwiddleCapture* capture) {
  if (!capture) {
    return;
  }
  for (size_t i = 0; i < LENGTHS; ++i) {
    twiddle_real_fft_free(capture->analyses[i].fft);
    free(capture->analyses[i].window);
  }
  for (size_t c = 0; c < TWIDDLE_SOUND_CHANNELS; ++c) {
    twiddle_ring_destroy(&capture->past[c]);
    free(capture->bins[c].re);
    free(capture->bins[c].im);
  }
  free(capture->signal);
  free(capture);
}

void twiddle_capture_reset(TwiddleCapture* capture) {
  for (size_t c = 0; c < capture->channels; ++c) {
    twiddle_ring_clear(&capture->past[c]);
  }
}

void twiddle_capture_write(TwiddleCapture* capture, const float* const* in, size_t frames) {
  for (size_t c = 0; c < capture->channels; ++c) {
    twiddle_ring_write(&capture->past[c], in[c], frames);
  }
}

static const Analysis* analysis_for(const TwiddleCapture* self, size_t size_index) {
  return &self->analyses[twiddle_min_size(size_index, LENGTHS - 1)];
}

size_t twiddle_capture_length(const TwiddleCapture* capture, size_t size_index) {
  return analysis_for(capture, size_index)->length;
}

/// Returns the power of both channels together, mirrored beyond both ends as a real signal's spectrum is.
static const float* transform(TwiddleCapture* self, const Analysis* analysis) {
  const size_t last = analysis->length / 2;
  for (size_t c = 0; c < self->channels; ++c) {
    twiddle_ring_read(&self->past[c], 0, self->signal, analysis->length);
    self->arrays->multiply(self->signal, self->signal, analysis->window, analysis->length);
    twiddle_real_fft_forward(analysis->fft, self->signal, self->bins[c].re, self->bins[c].im);
  }
  float* power = self->signal + MARGIN;
  memset(power, 0, twiddle_padded(last + 1) * sizeof(float));
  for (size_t c = 0; c < self->channels; ++c) {
    self->kernel->add_power(power, self->bins[c], last + 1);
  }
  for (size_t k = 1; k <= MARGIN; ++k) {
    *(power - k) = power[k];
    power[last + k] = power[last - k];
  }
  return power;
}

/// A silent partial, whose amplitudes will give its phase at the time `middle`.
static TwiddlePartial partial_at(double bin, size_t length, uint32_t middle) {
  const uint32_t step = (uint32_t)(bin / (double)length * TWIDDLE_TURN);
  return (TwiddlePartial){.step = step, .phase = 0U - step * middle};
}

static float power_at(TwiddleBins bins, size_t k) {
  return bins.re[k] * bins.re[k] + bins.im[k] * bins.im[k];
}

/// Makes a partial of a peak, with all the power of its slopes, and takes those bins out of the spectrum.
static TwiddlePartial lift_partial(TwiddleCapture* self, size_t length, const float* power, size_t peak,
                                   uint32_t middle) {
  // For the Hann window, three magnitudes give a steady sine's frequency exactly.
  const float below = sqrtf(power[peak - 1]);
  const float above = sqrtf(power[peak + 1]);
  const float offset = 2.0f * (above - below) / (below + 2.0f * sqrtf(power[peak]) + above);
  TwiddlePartial partial = partial_at((double)peak + offset, length, middle);

  // The lowest bin of a valley goes to the peak above it.
  size_t first = peak;
  size_t end = peak + 1;
  while (first > 0 && power[first - 1] < power[first]) {
    --first;
  }
  while (end < length / 2 && power[end + 1] < power[end]) {
    ++end;
  }
  end += end == length / 2; // No peak lies above the last bin
  for (size_t c = 0; c < self->channels; ++c) {
    // Each channel keeps its own power, as a wavering note may peak at another bin in the other.
    float total = 0.0f;
    for (size_t k = first; k < end; ++k) {
      total += power_at(self->bins[c], k);
    }
    const float height = sqrtf(fmaxf(power_at(self->bins[c], peak), FLT_MIN));
    // Seen from the middle of the frame, odd bins have the opposite sign.
    const float scale = sqrtf(total / HANN_BANDWIDTH) / (peak % 2 ? -height : height);
    partial.re[c] = scale * self->bins[c].re[peak];
    partial.im[c] = scale * self->bins[c].im[peak];
    memset(self->bins[c].re + first, 0, (end - first) * sizeof(float));
    memset(self->bins[c].im + first, 0, (end - first) * sizeof(float));
  }
  return partial;
}

static void add_tones(const TwiddleKnot* knot, size_t length, uint32_t middle, TwiddleSound* sound) {
  for (size_t t = 0; t < knot->count; ++t) {
    TwiddlePartial partial = partial_at(creal(knot->tones[t].bin), length, middle);
    for (size_t c = 0; c < TWIDDLE_SOUND_CHANNELS; ++c) {
      const double complex amplitude = twiddle_tone_amplitude(&knot->tones[t], c);
      partial.re[c] = (float)creal(amplitude);
      partial.im[c] = (float)cimag(amplitude);
    }
    twiddle_sound_add_partial(sound, &partial);
  }
}

static void resolve_tones(TwiddleCapture* self, size_t length, const float* power, size_t peak,
                          float faintest) {
  const size_t end = twiddle_min_size(TWIDDLE_TONES_BINS, length / 2 - TWIDDLE_TONES_REACH);
  self->tones.count = 0;
  while ((peak = self->kernel->next_peak(power, peak + 1, end)) < end) {
    if (power[peak] > faintest) {
      twiddle_tones_add_peak(&self->tones, peak);
    }
  }
  twiddle_tones_resolve(&self->tones, self->bins);
}

static bool is_resolved(const TwiddleTones* tones, size_t peak) {
  for (size_t n = 0; peak < TWIDDLE_TONES_BINS && n < tones->count; ++n) {
    if ((int)peak == tones->knots[n].low || (int)peak == tones->knots[n].high) {
      return tones->knots[n].count > 0;
    }
  }
  return false;
}

/// Pools what is left. A bin that lies across bands is shared between them.
static void gather_noise(const TwiddleCapture* self, size_t length, TwiddleSound* sound) {
  const TwiddleBins* bins = self->bins;
  float position = 0.5f; // Bin 0 is an offset, not a sound
  size_t k = 1;
  for (size_t b = 0; b < TWIDDLE_SOUND_BANDS; ++b) {
    const float end = fminf(twiddle_sound_band_edge(b + 1), 0.5f) * (float)length;
    TwiddleCovariance sum = {0};
    while (position < end) {
      const float bin_end = (float)(int)k + 0.5f;
      const float next = bin_end < end ? bin_end : end;
      twiddle_covariance_add_pair(&sum, (float[]){bins[0].re[k], bins[1].re[k]},
                                  (float[]){bins[0].im[k], bins[1].im[k]}, next - position);
      position = next;
      k += bin_end <= end;
    }
    twiddle_covariance_add(&sound->noise[b], &sum, 0.5f / HANN_BANDWIDTH);
  }
}

void twiddle_capture_take(TwiddleCapture* capture, size_t size_index, uint32_t now, TwiddleSound* sound) {
  const Analysis* analysis = analysis_for(capture, size_index);
  const size_t length = analysis->length;
  const size_t end = length / 2 - 1;
  const float* power = transform(capture, analysis);
  const uint32_t middle = now - (uint32_t)(length / 2);
  float total = 0.0f;
  for (size_t k = 0; k < end; ++k) {
    total += power[k];
  }
  twiddle_sound_clear(sound);
  size_t peak = (size_t)(LOWEST_PARTIAL_HZ / capture->rate * (double)length);
  resolve_tones(capture, length, power, peak, FAINTEST_TONE * total);
  for (size_t n = 0; n < capture->tones.count; ++n) {
    add_tones(&capture->tones.knots[n], length, middle, sound);
  }
  while ((peak = capture->kernel->next_peak(power, peak + 1, end)) < end) {
    if (power[peak] > FAINTEST_PARTIAL * total) {
      const TwiddlePartial partial = lift_partial(capture, length, power, peak, middle);
      if (!is_resolved(&capture->tones, peak)) {
        twiddle_sound_add_partial(sound, &partial);
      }
    }
  }
  twiddle_sound_prune(sound);
  gather_noise(capture, length, sound);
}
