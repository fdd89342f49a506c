#include "dsp/effects/denoise/levels.h"

#include "dsp/effects/denoise/review_kernel.h"
#include "dsp/effects/denoise/tuning.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/extremes.h"
#include "dsp/stream/sizes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BAND_HZ 375.0
#define MOST_FLUTTER (2.0f * FLUTTER) // So that the jump itself is soon forgotten
#define LOG_POWER_VARIANCE 3.42f      // Of log2 of a bin of Gaussian noise

enum {
  MAX_BANDS = 64,
  LEAST_BAND_BINS = 8,
  BAND_GROWTH = 4, ///< A band is at least this fraction of its frequency wide
  HISTORY = 16,
  STEADY_BLOCKS = 7,
  SEPARATE_BLOCKS = 5, ///< A level that returns after this many is a floor, not a decay
};

typedef struct {
  size_t first;
  size_t count;
  float levels[HISTORY]; ///< Mean log2 of the power in each block, the newest first
  float busy_blocks;     ///< Since it was last down at the noise
  float frame_sum;       ///< Of the frames' levels in this block,
  float frame_squares;   ///< and of their squares
  float flutter;         ///< Their variance beyond that of steady noise, as a running mean

  // The verdict on this block
  float rise;  ///< 0 if there is none
  float doubt; ///< That the rise is noise; from 1 up it is not
  bool is_steady;
  bool is_flat;
} Band;

struct TwiddleLevels {
  const TwiddleReviewKernel* kernel;
  float log_bias;        ///< By how much the mean log2 of a block of noise falls short
  float chance_variance; ///< Of one bin's level from frame to frame
  float block_frames;
  size_t blocks;
  size_t band_count;
  Band bands[MAX_BANDS];
};

TwiddleLevels* twiddle_levels_new(const TwiddleFrame* layout, double rate, size_t block_frames) {
  TwiddleLevels* self = twiddle_alloc(1, sizeof(TwiddleLevels));
  if (!self) {
    return NULL;
  }
  self->kernel = twiddle_review_pick_kernel();
  const double independent_frames = (double)(block_frames * layout->hop) / (double)layout->size * 1.5;
  self->log_bias = (float)(0.5 / independent_frames / log(2.0));
  self->chance_variance = LOG_POWER_VARIANCE * layout->noise_bandwidth;
  self->block_frames = (float)block_frames;
  const size_t narrowest = twiddle_max_size((size_t)(BAND_HZ * (double)layout->size / rate), LEAST_BAND_BINS);
  for (size_t first = 0, count = 0; first < layout->bins; first += count) {
    count = twiddle_max_size(narrowest, first / BAND_GROWTH);
    count = first + 2 * count > layout->bins ? layout->bins - first : count;
    self->bands[self->band_count++] = (Band){.first = first, .count = count};
  }
  return self;
}

void twiddle_levels_free(TwiddleLevels* levels) {
  free(levels);
}

static void set_freedom(const Band* band, float* freedom) {
  const float share = 1.0f / (1.0f + SHELTER * fmaxf(band->busy_blocks - BUSY_BLOCKS, 0.0f));
  for (size_t k = band->first; k < band->first + band->count; ++k) {
    freedom[k] = share;
  }
}

void twiddle_levels_start(TwiddleLevels* levels, const TwiddleTrackerBins* state) {
  levels->blocks = 0;
  for (Band* band = levels->bands; band < levels->bands + levels->band_count; ++band) {
    *band = (Band){.first = band->first, .count = band->count};
    set_freedom(band, state->freedom);
  }
}

void twiddle_levels_hear(TwiddleLevels* levels, const float* power) {
  for (Band* band = levels->bands; band < levels->bands + levels->band_count; ++band) {
    const float level = levels->kernel->sum_of_logs(power + band->first, band->count) / (float)band->count;
    band->frame_sum += level;
    band->frame_squares += level * level;
  }
}

/// Drums under a cymbal look steady from block to block, but not from frame to frame.
static float take_flutter(const TwiddleLevels* self, Band* band) {
  const float mean = band->frame_sum / self->block_frames;
  const float variance = band->frame_squares / self->block_frames - mean * mean;
  band->frame_sum = band->frame_squares = 0.0f;
  return fminf(variance - self->chance_variance / (float)band->count, MOST_FLUTTER * MOST_FLUTTER);
}

static float lowest(const float* values, size_t first, size_t end) {
  float result = values[first];
  for (size_t i = first + 1; i < end; ++i) {
    result = twiddle_lesser(values[i], result);
  }
  return result;
}

static float peakiness(const float* block, const float* noise, size_t count, float mean_log_ratio) {
  float sum = 0.0f;
  for (size_t k = 0; k < count; ++k) {
    sum += block[k] / (noise[k] + TWIDDLE_LEAST_POWER);
  }
  return log2f(sum / (float)count) - mean_log_ratio;
}

/// Noise has risen if a band's floor has: steadily for a second, or in every pause of the last three.
static void judge_band(const TwiddleLevels* self, Band* band, const float* block, const float* noise) {
  const float count = (float)band->count;
  const float now = self->kernel->sum_of_logs(block, band->count) / count;
  const float known = self->kernel->sum_of_logs(noise, band->count) / count - self->log_bias;
  memmove(band->levels + 1, band->levels, (HISTORY - 1) * sizeof(float));
  band->levels[0] = now;
  band->busy_blocks = now - known > AT_FLOOR ? fminf(band->busy_blocks + 1.0f, MOST_BUSY_BLOCKS) : 0.0f;
  const float flutter = take_flutter(self, band);
  band->flutter += FLUTTER_STEP * (flutter - band->flutter);
  band->rise = 0.0f;
  if (self->blocks < STEADY_BLOCKS) {
    return;
  }
  float floor = lowest(band->levels, 0, STEADY_BLOCKS);
  band->doubt = 0.0f;
  for (size_t i = 0; i < STEADY_BLOCKS; ++i) {
    band->doubt = fmaxf(band->doubt, (band->levels[i] - floor) / SAME_LEVEL);
  }
  band->is_steady = band->doubt < 1.0f;
  if (!band->is_steady && self->blocks >= HISTORY) {
    floor = lowest(band->levels, 0, HISTORY);
    band->doubt = (fmaxf(now, lowest(band->levels, SEPARATE_BLOCKS, HISTORY)) - floor) / SAME_LEVEL;
  }
  if (band->doubt < 1.0f && floor - known > RISEN) {
    const float peaks = peakiness(block, noise, band->count, now - known - self->log_bias) / PEAKY;
    band->rise = band->is_steady ? now - known : CAUTIOUS_LIFT * (floor - known) + RISEN;
    band->is_flat = peaks < 1.0f;
    band->doubt = fmaxf(fmaxf(band->doubt, peaks),
                        sqrtf(fmaxf(band->is_steady ? band->flutter : flutter, 0.0f)) / FLUTTER);
  }
}

static void raise_noise(Band* band, const float* block, float* noise) {
  const float lift = exp2f(band->rise);
  for (size_t k = band->first; k < band->first + band->count; ++k) {
    const float lifted = twiddle_lesser(lift * noise[k], ABOVE * block[k]);
    noise[k] = twiddle_greater(band->is_flat ? lifted : block[k], noise[k]);
  }
  band->busy_blocks = 0.0f;
}

// Music often mimics noise in one band, and seldom in many, so the more bands agree, the more doubt is
// allowed. If many have risen evenly, the rest are taken as a new hum.
bool twiddle_levels_run(TwiddleLevels* levels, const float* block, const TwiddleTrackerBins* state) {
  Band* const end = levels->bands + levels->band_count;
  const float one_band = 1.0f / (float)levels->band_count;
  float agreeing = 0.0f;
  float steady = 0.0f;
  levels->blocks += levels->blocks < HISTORY;
  for (Band* band = levels->bands; band < end; ++band) {
    judge_band(levels, band, block + band->first, state->noise + band->first);
    if (band->rise > 0.0f && band->doubt < 1.0f) {
      agreeing += one_band;
      steady += band->is_steady ? one_band : 0.0f;
    }
  }
  const float allowed = fminf(LONE_DOUBT + agreeing, 1.0f);
  const bool has_jumped = steady > JUMP_SHARE;
  for (Band* band = levels->bands; band < end; ++band) {
    if (band->rise > 0.0f && (band->doubt < allowed || (has_jumped && band->is_steady))) {
      raise_noise(band, block, state->noise);
    }
    set_freedom(band, state->freedom);
  }
  return has_jumped;
}
