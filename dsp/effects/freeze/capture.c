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

  // The most that one step takes on
  FITS_IN_STEP = 14,
  PEAKS_IN_STEP = 128,
  BINS_IN_STEP = 4096,
};

typedef enum { WINDOW, TRANSFORM, FIND_TONES, RESOLVE_TONES, LIFT_PARTIALS, PRUNE, GATHER_NOISE, DONE } Stage;

/// How far a capture has come.
typedef struct {
  Stage stage;
  size_t channel;
  size_t age;      ///< Samples written since it began
  uint32_t middle; ///< The time of its middle
  float total;     ///< The power of all bins
  size_t peak;     ///< The bin after which the search goes on
  size_t band;     ///< The next for noise
  size_t bin;
  float position; ///< In bins, where that band begins
} Progress;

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
  const Analysis* analysis; ///< Of the capture under way
  Progress progress;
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
    whole = self->bins[c].re && self->bins[c].im &&
            (c >= channels || twiddle_ring_init(&self->past[c], longest + TWIDDLE_CAPTURE_SLACK));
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
  capture->progress.age += frames;
}

static const Analysis* analysis_for(const TwiddleCapture* self, size_t size_index) {
  return &self->analyses[twiddle_min_size(size_index, LENGTHS - 1)];
}

size_t twiddle_capture_length(const TwiddleCapture* capture, size_t size_index) {
  return analysis_for(capture, size_index)->length;
}

/// The power of both channels together, mirrored beyond both ends as a real signal's spectrum is.
static float* power_of_bins(const TwiddleCapture* self) {
  return self->signal + MARGIN;
}

static void find_power(TwiddleCapture* self) {
  const size_t last = self->analysis->length / 2;
  float* power = power_of_bins(self);
  memset(power, 0, twiddle_padded(last + 1) * sizeof(float));
  for (size_t c = 0; c < self->channels; ++c) {
    self->kernel->add_power(power, self->bins[c], last + 1);
  }
  for (size_t k = 1; k <= MARGIN; ++k) {
    *(power - k) = power[k];
    power[last + k] = power[last - k];
  }
  float sums[TWIDDLE_MAX_LANES] = {0}; // Side by side, so that they need not wait for each other
  for (size_t k = 0; k < last; k += TWIDDLE_MAX_LANES) {
    for (size_t lane = 0; lane < TWIDDLE_MAX_LANES; ++lane) {
      sums[lane] += power[k + lane];
    }
  }
  for (size_t lane = 0; lane < TWIDDLE_MAX_LANES; ++lane) {
    self->progress.total += sums[lane];
  }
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
    sound->partials[sound->count++] = partial;
  }
}

static void find_tones(TwiddleCapture* self) {
  const size_t end = twiddle_min_size(TWIDDLE_TONES_BINS, self->analysis->length / 2 - TWIDDLE_TONES_REACH);
  const float* power = power_of_bins(self);
  self->tones.count = 0;
  for (size_t peak = self->progress.peak; (peak = self->kernel->next_peak(power, peak + 1, end)) < end;) {
    if (power[peak] > FAINTEST_TONE * self->progress.total) {
      twiddle_tones_add_peak(&self->tones, peak);
    }
  }
  twiddle_tones_begin(&self->tones, self->bins);
}

/// Returns whether they are resolved, and in the sound.
static bool resolve_tones(TwiddleCapture* self, TwiddleSound* sound) {
  if (!twiddle_tones_resolve(&self->tones, FITS_IN_STEP)) {
    return false;
  }
  twiddle_sound_clear(sound);
  for (size_t n = 0; n < self->tones.count; ++n) {
    add_tones(&self->tones.knots[n], self->analysis->length, self->progress.middle, sound);
  }
  return true;
}

static bool is_resolved(const TwiddleTones* tones, size_t peak) {
  for (size_t n = 0; peak < TWIDDLE_TONES_BINS && n < tones->count; ++n) {
    if ((int)peak == tones->knots[n].low || (int)peak == tones->knots[n].high) {
      return tones->knots[n].count > 0;
    }
  }
  return false;
}

/// Returns whether it has come to the last bin.
static bool lift_partials(TwiddleCapture* self, TwiddleSound* sound) {
  if (twiddle_sound_is_full(sound)) {
    twiddle_sound_prune(sound);
    return false;
  }
  Progress* progress = &self->progress;
  const float* power = power_of_bins(self);
  const size_t length = self->analysis->length;
  const size_t last_end = length / 2 - 1;
  const size_t end = twiddle_min_size(progress->peak + BINS_IN_STEP, last_end);
  for (size_t count = 0; count < PEAKS_IN_STEP && !twiddle_sound_is_full(sound); ++count) {
    const size_t peak = self->kernel->next_peak(power, progress->peak + 1, end);
    if (peak >= end) {
      progress->peak = end - 1;
      return end == last_end;
    }
    progress->peak = peak;
    if (power[peak] > FAINTEST_PARTIAL * progress->total) {
      sound->partials[sound->count] = lift_partial(self, length, power, peak, progress->middle);
      sound->count += !is_resolved(&self->tones, peak);
    }
  }
  return false;
}

/// Pools what is left, and returns whether it has come to the last band. A bin that lies across bands is
/// shared between them.
static bool gather_noise(TwiddleCapture* self, TwiddleSound* sound) {
  const TwiddleBins* bins = self->bins;
  Progress* progress = &self->progress;
  float position = progress->position;
  size_t k = progress->bin;
  for (; progress->band < TWIDDLE_SOUND_BANDS && k < progress->bin + BINS_IN_STEP / 2; ++progress->band) {
    const float end =
        fminf(twiddle_sound_band_edge(progress->band + 1), 0.5f) * (float)self->analysis->length;
    TwiddleCovariance sum = {0};
    while (position < end) {
      const float bin_end = (float)(int)k + 0.5f;
      const float next = bin_end < end ? bin_end : end;
      twiddle_covariance_add_pair(&sum, (float[]){bins[0].re[k], bins[1].re[k]},
                                  (float[]){bins[0].im[k], bins[1].im[k]}, next - position);
      position = next;
      k += bin_end <= end;
    }
    twiddle_covariance_add(&sound->noise[progress->band], &sum, 0.5f / HANN_BANDWIDTH);
  }
  progress->position = position;
  progress->bin = k;
  return progress->band == TWIDDLE_SOUND_BANDS;
}

void twiddle_capture_begin(TwiddleCapture* capture, size_t size_index, uint32_t now) {
  capture->analysis = analysis_for(capture, size_index);
  const size_t length = capture->analysis->length;
  capture->progress = (Progress){.middle = now - (uint32_t)(length / 2),
                                 .peak = (size_t)(LOWEST_PARTIAL_HZ / capture->rate * (double)length),
                                 .bin = 1, // Bin 0 is an offset, not a sound
                                 .position = 0.5f};
}

bool twiddle_capture_step(TwiddleCapture* capture, TwiddleSound* sound) {
  Progress* progress = &capture->progress;
  const Analysis* analysis = capture->analysis;
  const size_t c = progress->channel;
  switch (progress->stage) {
  case WINDOW:
    twiddle_ring_read(&capture->past[c], progress->age, capture->signal, analysis->length);
    capture->arrays->multiply(capture->signal, capture->signal, analysis->window, analysis->length);
    progress->stage = TRANSFORM;
    break;
  case TRANSFORM:
    twiddle_real_fft_forward(analysis->fft, capture->signal, capture->bins[c].re, capture->bins[c].im);
    progress->stage = ++progress->channel < capture->channels ? WINDOW : FIND_TONES;
    break;
  case FIND_TONES:
    find_power(capture);
    find_tones(capture);
    progress->stage = RESOLVE_TONES;
    break;
  case RESOLVE_TONES:
    progress->stage = resolve_tones(capture, sound) ? LIFT_PARTIALS : RESOLVE_TONES;
    break;
  case LIFT_PARTIALS:
    progress->stage = lift_partials(capture, sound) ? PRUNE : LIFT_PARTIALS;
    break;
  case PRUNE:
    twiddle_sound_prune(sound);
    progress->stage = GATHER_NOISE;
    break;
  case GATHER_NOISE:
    progress->stage = gather_noise(capture, sound) ? DONE : GATHER_NOISE;
    break;
  case DONE:
    return false;
  }
  return true;
}
