#include "dsp/effects/denoise/survey.h"

#include "dsp/effects/denoise/stored_profile.h"
#include "dsp/effects/denoise/takes.h"
#include "dsp/effects/denoise/tracker.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/bank.h"
#include "dsp/stream/ring.h"
#include "dsp/stream/sizes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MAX_SAMPLE 1000.0f
#define PAUSE_SHARE 0.75f     // Of the bands of speech must hold trusted noise alone,
#define PAUSE_EXCESS 3.0f     // and no band at all may stand higher, in log2.
#define NOISE_REACH 3.0f      // Noise has nearly all its energy within this factor over its mean,
#define LEAST_NOISE_SHARE 0.4 // and a stretch with less is plainly sound,
#define SURE_SECONDS 1.5      // as is one so long in which no pause is found.

enum {
  BANDS = TWIDDLE_NOISE_BANDS,
  CHANNELS = TWIDDLE_DENOISE_CHANNELS,
  SPEECH_BANDS = 21, ///< Up to 4 kHz, which every recording has
  SIZE = 4096,       ///< Nominal, as at 48 kHz: fine enough for hum, and short enough for a breath's pause
  STRIDE = 2,        ///< The tracker's frames from one spectrum to the next
  CHUNK = 1024,
};

typedef struct {
  TwiddleTakes* takes;
  TwiddleRing past;
  size_t quiet_frames; ///< For how long this pause has lasted
  size_t spectra;
} Channel;

struct TwiddleSurvey {
  Channel each[CHANNELS];
  TwiddleTracker* tracker;
  TwiddleRealFft* fft;
  size_t channels;
  size_t size;
  size_t bins;
  double rate;
  int64_t frames; ///< Of the tracker
  double energy;
  double noise_energy;
  int64_t starts[CHANNELS * TWIDDLE_MAX_TAKES];
  float* window;  ///< Scaled to give power per hertz
  float* scratch; ///< A frame, and two spectra
  void* bytes;
};

TwiddleSurvey* twiddle_survey_new(double rate, size_t channels) {
  TwiddleSurvey* self = twiddle_alloc(1, sizeof(TwiddleSurvey));
  if (!self) {
    return NULL;
  }
  self->rate = rate;
  self->channels = channels;
  self->size = twiddle_scaled_size(SIZE, rate);
  self->bins = self->size / 2 + 1;
  self->tracker = twiddle_tracker_new(rate, channels);
  self->fft = twiddle_real_fft_new(self->size);
  self->window = twiddle_alloc(self->size, sizeof(float));
  self->scratch = twiddle_alloc(self->size + 2 * twiddle_padded(self->bins), sizeof(float));
  self->bytes = twiddle_alloc(1, sizeof(TwiddleStoredProfileHead) + channels * self->bins * sizeof(float));
  bool whole = self->tracker && self->fft && self->window && self->scratch && self->bytes;
  for (size_t c = 0; whole && c < channels; ++c) {
    self->each[c].takes = twiddle_takes_new(self->bins);
    whole = self->each[c].takes && twiddle_ring_init(&self->each[c].past, self->size);
  }
  if (!whole) {
    twiddle_survey_free(self);
    return NULL;
  }
  twiddle_tracker_seed(self->tracker, (TwiddleProfileData){0});
  twiddle_window_fill(TWIDDLE_WINDOW_HANN, self->window, self->size);
  const float scale = (float)sqrt(2.0 / (0.375 * (double)self->size * rate)); // Hann's mean square is 3/8.
  for (size_t n = 0; n < self->size; ++n) {
    self->window[n] *= scale;
  }
  return self;
}

void twiddle_survey_free(TwiddleSurvey* survey) {
  if (!survey) {
    return;
  }
  for (size_t c = 0; c < CHANNELS; ++c) {
    free(survey->each[c].takes);
    twiddle_ring_destroy(&survey->each[c].past);
  }
  twiddle_tracker_free(survey->tracker);
  twiddle_real_fft_free(survey->fft);
  free(survey->window);
  free(survey->scratch);
  free(survey->bytes);
  free(survey);
}

static bool is_pause(const TwiddleTrackedNoise* noise) {
  float alone = 0.0f;
  bool is_even = true;
  for (size_t b = 0; b < BANDS; ++b) {
    alone += b < SPEECH_BANDS && noise->bands.alone[b] > 0.5f && noise->bands.trust[b] > 0.5f ? 1.0f : 0.0f;
    is_even &= noise->bands.excess[b] < PAUSE_EXCESS;
  }
  return is_even && alone >= PAUSE_SHARE * SPEECH_BANDS;
}

static const float* measure_density(const TwiddleSurvey* self, const TwiddleRing* past) {
  float* restrict signal = self->scratch;
  float* re = signal + self->size;
  float* im = re + twiddle_padded(self->bins);
  twiddle_ring_read(past, 0, signal, self->size);
  for (size_t n = 0; n < self->size; ++n) {
    signal[n] *= self->window[n];
  }
  twiddle_real_fft_forward(self->fft, signal, re, im);
  for (size_t k = 0; k < self->bins; ++k) {
    re[k] = re[k] * re[k] + im[k] * im[k];
  }
  re[0] = re[1] = re[2]; // A constant offset is no part of the noise that the gains see.
  return re;
}

static void review_frame(TwiddleSurvey* self, size_t c) {
  const TwiddleTrackedNoise* noise = twiddle_tracker_noise(self->tracker, c);
  Channel* channel = &self->each[c];
  twiddle_takes_hear(channel->takes, noise->bands.power);
  for (size_t b = 1; b < BANDS; ++b) {
    const float reach = NOISE_REACH * noise->bands.level[b];
    self->energy += noise->bands.power[b];
    self->noise_energy += noise->bands.power[b] < reach ? noise->bands.power[b] : reach;
  }
  channel->quiet_frames = is_pause(noise) ? channel->quiet_frames + 1 : 0;
  if (channel->quiet_frames > STRIDE && channel->quiet_frames % STRIDE == 1) {
    twiddle_takes_add_pause(channel->takes, measure_density(self, &channel->past));
    ++channel->spectra;
  }
}

void twiddle_survey_run(TwiddleSurvey* survey, const float* const* in, size_t frames) {
  float clean[CHANNELS][CHUNK];
  for (size_t done = 0, count = 0; done < frames; done += count) {
    const size_t room = twiddle_tracker_room(survey->tracker);
    count = twiddle_min_size(twiddle_min_size(frames - done, CHUNK), room);
    for (size_t c = 0; c < survey->channels; ++c) {
      const float* from = in[c] + done;
      for (size_t n = 0; n < count; ++n) {
        clean[c][n] = fabsf(from[n]) <= MAX_SAMPLE ? from[n] : 0.0f;
      }
      twiddle_ring_write(&survey->each[c].past, clean[c], count);
    }
    twiddle_tracker_run(survey->tracker, (const float*[]){clean[0], clean[1]}, count);
    for (size_t c = 0; count == room && c < survey->channels; ++c) {
      review_frame(survey, c);
    }
    survey->frames += count == room;
  }
}

static int compare_starts(const void* a, const void* b) {
  return (*(const int64_t*)a > *(const int64_t*)b) - (*(const int64_t*)a < *(const int64_t*)b);
}

static double level_db(const TwiddleSurvey* self, const TwiddleTake* take) {
  double sum = 0.0;
  for (size_t k = 0; k < self->bins; ++k) {
    sum += take->density[k];
  }
  return 10.0 * log10(sum * self->rate / (double)self->size + TWIDDLE_LEAST_POWER);
}

TwiddleSurveyReport twiddle_survey_finish(TwiddleSurvey* survey) {
  const double frame_seconds = (double)twiddle_tracker_layout(survey->tracker)->hop / survey->rate;
  TwiddleSurveyReport report = {.quietest_db = INFINITY, .loudest_db = -INFINITY};
  size_t starts = 0;
  for (size_t c = 0; c < survey->channels; ++c) {
    size_t count = 0;
    twiddle_takes_finish(survey->each[c].takes);
    const TwiddleTake* takes = twiddle_takes_get(survey->each[c].takes, &count);
    for (size_t i = 0; i < count; ++i) {
      survey->starts[starts++] = takes[i].start;
      report.quietest_db = fmin(report.quietest_db, level_db(survey, &takes[i]));
      report.loudest_db = fmax(report.loudest_db, level_db(survey, &takes[i]));
    }
    report.pause_seconds =
        fmax(report.pause_seconds, (double)survey->each[c].spectra * STRIDE * frame_seconds);
  }
  qsort(survey->starts, starts, sizeof(*survey->starts), compare_starts);
  for (size_t i = 0; i < starts; ++i) {
    if (i == 0 || survey->starts[i] != survey->starts[i - 1]) {
      survey->starts[report.changes++] = survey->starts[i];
    }
  }
  report.is_plainly_sound =
      survey->noise_energy < LEAST_NOISE_SHARE * survey->energy ||
      (!starts && survey->energy > 0.0 && (double)survey->frames * frame_seconds > SURE_SECONDS);
  return report;
}

TwiddleSurveyChange twiddle_survey_change(TwiddleSurvey* survey, size_t index) {
  const int64_t start = survey->starts[index];
  float* density = memset(survey->scratch, 0, survey->channels * survey->bins * sizeof(float));
  for (size_t c = 0; c < survey->channels; ++c) {
    size_t count = 0;
    const TwiddleTake* takes = twiddle_takes_get(survey->each[c].takes, &count);
    while (count > 1 && takes[count - 1].start > start) {
      --count;
    }
    if (count) {
      memcpy(density + c * survey->bins, takes[count - 1].density, survey->bins * sizeof(float));
    }
  }
  const TwiddleProfileData data = {density, survey->channels, survey->bins,
                                   (float)(survey->rate / (double)survey->size)};
  return (TwiddleSurveyChange){start * (int64_t)twiddle_tracker_layout(survey->tracker)->hop, survey->bytes,
                               twiddle_stored_profile_write(data, survey->bytes)};
}
