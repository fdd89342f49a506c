#include "dsp/effects/denoise/cepstrum.h"

#include "dsp/effects/denoise/denoise_kernel.h"
#include "dsp/effects/denoise/pace.h"
#include "dsp/effects/denoise/tuning.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/sizes.h"
#include "dsp/stream/window_terms.h"

#include <string.h>

#define HIGHEST_PITCH_HZ 500.0
#define LOWEST_PITCH_HZ 70.0
#define PEAK_BLUR_SECONDS 80e-6 // Blurring the cepstrum by this hears the pitch in the lowest 5 kHz or so
#define USUAL_RATE 48000.0

enum { MAX_TAPS = 127, ARRAYS = 3 };

struct TwiddleCepstrum {
  const TwiddleDenoiseKernel* kernel;
  TwiddleRealFft* fft;
  size_t size;
  size_t bins; ///< Also the number of distinct quefrencies
  float* smoothed;
  float* steps;
  float* resting_steps;
  float recovery;
  bool is_fresh;

  size_t shortest_period;
  size_t periods; ///< 0 if the frame is too short to show a pitch
  size_t pitch_reach;
  float pitch_step;
  float voicing_threshold;
  size_t tap_count;
  float taps[MAX_TAPS];
  _Alignas(TWIDDLE_ALIGNMENT) float arrays[];
};

static void prepare_pitch_search(TwiddleCepstrum* self, double rate) {
  const double blur = PEAK_BLUR_SECONDS * rate;
  const size_t reach = twiddle_min_size((size_t)blur, MAX_TAPS / 2);
  float sum = 0.0f;
  self->tap_count = 2 * reach + 1;
  for (size_t i = 0; i < self->tap_count; ++i) {
    self->taps[i] = (float)cos(0.5 * TWIDDLE_PI * ((double)i - (double)reach) / blur);
    sum += self->taps[i];
  }
  self->pitch_reach = (size_t)lround(PITCH_REACH_SECONDS * rate);
  self->shortest_period = (size_t)(rate / HIGHEST_PITCH_HZ);
  const size_t longest = twiddle_min_size((size_t)(rate / LOWEST_PITCH_HZ), self->size / 2 - self->size / 8);
  self->periods = longest - twiddle_min_size(longest, self->shortest_period);

  // A voice fills less of a wider band, and chance peaks are higher in a shorter frame.
  const double shortness = fmax(1.0, TWIDDLE_USUAL_FRAME_SECONDS * rate / (double)self->size);
  self->voicing_threshold =
      (float)(VOICING_THRESHOLD * sum * (double)self->size * USUAL_RATE / rate * sqrt(shortness));
}

TwiddleCepstrum* twiddle_cepstrum_new(const TwiddleFrame* layout, double rate) {
  const size_t stride = twiddle_padded(layout->bins);
  TwiddleCepstrum* self = twiddle_alloc(1, sizeof(TwiddleCepstrum) + ARRAYS * stride * sizeof(float));
  if (!self) {
    return NULL;
  }
  const float pace = twiddle_pace(layout, rate);
  *self = (TwiddleCepstrum){
      .kernel = twiddle_denoise_pick_kernel(),
      .fft = layout->fft,
      .size = layout->size,
      .bins = layout->bins,
      .smoothed = self->arrays,
      .steps = self->arrays + stride,
      .resting_steps = self->arrays + 2 * stride,
      .recovery = twiddle_step(pace, PITCH_MEMORY_SECONDS),
      .pitch_step = twiddle_step(pace, PITCH_SECONDS),
  };
  const float steps[] = {twiddle_step(pace, ENVELOPE_SECONDS), twiddle_step(pace, FORMANT_SECONDS),
                         twiddle_step(pace, DETAIL_SECONDS)};
  for (size_t q = 0; q < layout->bins; ++q) {
    const double quefrency = (double)q / rate;
    self->resting_steps[q] = steps[(quefrency >= ENVELOPE_QUEFRENCY) + (quefrency >= FORMANT_QUEFRENCY)];
  }
  prepare_pitch_search(self, rate);
  return self;
}

void twiddle_cepstrum_start(TwiddleCepstrum* cepstrum, const TwiddleCepstrum* twin) {
  for (size_t q = 0; q < twiddle_padded(cepstrum->bins); ++q) {
    cepstrum->smoothed[q] = twin ? twin->smoothed[q] : 0.0f;
    cepstrum->steps[q] = cepstrum->resting_steps[q];
  }
  cepstrum->is_fresh = !twin;
}

static void quicken_at_pitch(TwiddleCepstrum* self, const float* now) {
  float height = 0.0f;
  const size_t period =
      self->shortest_period + self->kernel->find_peak(now + self->shortest_period, self->periods, self->taps,
                                                      self->tap_count, &height);
  if (height > self->voicing_threshold) {
    for (size_t q = period - self->pitch_reach; q <= period + self->pitch_reach && q < self->bins; ++q) {
      self->steps[q] = fmaxf(self->resting_steps[q], self->pitch_step);
    }
  }
}

void twiddle_cepstrum_run(TwiddleCepstrum* cepstrum, const float* ratio, float* log, float* signal,
                          float* spare) {
  const size_t bins = cepstrum->bins;
  cepstrum->kernel->log_excess(ratio, log, bins);
  memset(spare, 0, bins * sizeof(float));
  twiddle_real_fft_inverse(cepstrum->fft, log, spare, signal);
  if (cepstrum->is_fresh) {
    cepstrum->is_fresh = false;
    cepstrum->smoothed[0] = signal[0];
  }
  quicken_at_pitch(cepstrum, signal);
  cepstrum->kernel->smooth(signal, cepstrum->smoothed, cepstrum->steps, cepstrum->resting_steps,
                           cepstrum->recovery, bins);

  // The cepstrum is even, so its first half, doubled, gives the same real part.
  const float scale = 2.0f / (float)cepstrum->size;
  for (size_t q = 0; q < bins; ++q) {
    signal[q] = scale * cepstrum->smoothed[q];
  }
  signal[0] *= 0.5f;
  signal[bins - 1] *= 0.5f;
  memset(signal + bins, 0, (cepstrum->size - bins) * sizeof(float));
  twiddle_real_fft_forward(cepstrum->fft, signal, log, spare);
}
