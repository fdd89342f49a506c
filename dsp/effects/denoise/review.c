#include "dsp/effects/denoise/review.h"

#include "dsp/effects/denoise/pace.h"
#include "dsp/fft/memory.h"
#include "dsp/stream/sizes.h"

#include <stdlib.h>
#include <string.h>

#define BLOCK_SECONDS 0.17
#define BAND_HZ 375.0
#define CEILING 8.0f // A block of noise is hardly ever this far below its mean

// Of a band's level, in log2 of the power
#define RISEN 0.8f      // Its floor is this far above the noise
#define SAME_LEVEL 0.7f // Two blocks are within this
#define STEADY 1.2f     // All recent blocks are within this
#define PEAKY 0.6f      // Its mean over the noise exceeds its geometric mean by this

#define CAUTIOUS_LIFT 0.3f // Of the way to a floor that shows only in pauses
#define JUMP_SHARE 0.6f    // Of the bands; a chord does not raise so many evenly
#define ABOVE 3.0f         // A bin's block is clearly not the known noise
#define TONE_DRIFT 2.0f    // A steady tone's blocks stay within this factor
#define NOTE_HEIGHT 30.0f  // Over the valley beside it; a lower peak wavers too much to judge

enum {
  MAX_BANDS = 64,
  LEAST_BAND_BINS = 8,
  BAND_GROWTH = 4, ///< A band is at least this fraction of its frequency wide
  HISTORY = 16,
  STEADY_BLOCKS = 7,
  SEPARATE_BLOCKS = 5, ///< A level that returns after this many is a floor, not a decay
  TRIAL_BLOCKS = 12,   ///< Peaks of the first guess are on trial for so long
  ONSET_BLOCKS = 3,
  TONE_BLOCKS = 48, ///< A tone that is steady for longer, 8 s, is noise
  VALLEY_BINS = 12,
  CLEAR_BINS = 32, ///< Between the notes of a chord lies their leakage; the noise shows further off
};

typedef struct {
  size_t first;
  size_t count;
  float levels[HISTORY]; ///< Mean log2 of the power in each block, the newest first
  float rise;            ///< To be applied in this block
  bool is_steady;
  bool is_flat;
} Band;

struct TwiddleReview {
  const TwiddleDenoiseKernel* kernel;
  size_t bins;
  size_t block_frames;
  float log_bias; ///< By how much the mean log2 of a block of noise falls short
  float* tone_levels;
  float* tone_ages;
  size_t frames;
  size_t blocks;
  bool is_guess;
  size_t band_count;
  Band bands[MAX_BANDS];
};

TwiddleReview* twiddle_review_new(const TwiddleFrame* layout, double rate) {
  TwiddleReview* review = twiddle_alloc(1, sizeof(TwiddleReview));
  float* arrays = review ? twiddle_alloc(2 * layout->bins, sizeof(float)) : NULL;
  if (!arrays) {
    free(review);
    return NULL;
  }
  review->kernel = twiddle_denoise_pick_kernel();
  review->bins = layout->bins;
  review->block_frames = (size_t)ceil(BLOCK_SECONDS / twiddle_pace(layout, rate));
  const double independent_frames = (double)(review->block_frames * layout->hop) / (double)layout->size * 1.5;
  review->log_bias = (float)(0.5 / independent_frames / log(2.0));
  review->tone_levels = arrays;
  review->tone_ages = arrays + layout->bins;

  const size_t narrowest = twiddle_max_size((size_t)(BAND_HZ * (double)layout->size / rate), LEAST_BAND_BINS);
  for (size_t first = 0, count = 0; first < layout->bins; first += count) {
    count = twiddle_max_size(narrowest, first / BAND_GROWTH);
    count = first + 2 * count > layout->bins ? layout->bins - first : count;
    review->bands[review->band_count++] = (Band){.first = first, .count = count};
  }
  return review;
}

void twiddle_review_free(TwiddleReview* review) {
  if (review) {
    free(review->tone_levels);
    free(review);
  }
}

void twiddle_review_start(TwiddleReview* review, bool is_guess) {
  memset(review->tone_levels, 0, 2 * review->bins * sizeof(float));
  review->frames = review->blocks = 0;
  review->is_guess = is_guess;
}

static float lowest(const float* values, size_t first, size_t end) {
  float result = values[first];
  for (size_t i = first + 1; i < end; ++i) {
    result = values[i] < result ? values[i] : result;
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
static void judge_band(const TwiddleReview* review, Band* band, const float* block, const float* noise) {
  const float count = (float)band->count;
  const float now = review->kernel->sum_of_logs(block, band->count) / count;
  const float known = review->kernel->sum_of_logs(noise, band->count) / count - review->log_bias;
  memmove(band->levels + 1, band->levels, (HISTORY - 1) * sizeof(float));
  band->levels[0] = now;
  band->rise = 0.0f;
  if (review->blocks < STEADY_BLOCKS) {
    return;
  }
  float floor = lowest(band->levels, 0, STEADY_BLOCKS);
  band->is_steady = true;
  for (size_t i = 0; i < STEADY_BLOCKS; ++i) {
    band->is_steady &= band->levels[i] - floor < STEADY;
  }
  if (!band->is_steady) {
    if (review->blocks < HISTORY) {
      return;
    }
    floor = lowest(band->levels, 0, HISTORY);
    if (now - floor > SAME_LEVEL || lowest(band->levels, SEPARATE_BLOCKS, HISTORY) - floor > SAME_LEVEL) {
      return;
    }
  }
  if (floor - known > RISEN) {
    band->rise = band->is_steady ? now - known : CAUTIOUS_LIFT * (floor - known) + RISEN;
    band->is_flat = peakiness(block, noise, band->count, now - known - review->log_bias) < PEAKY;
  }
}

/// A band rises if it rose evenly, which notes do not. If most have, the rest are taken as a new hum.
static bool follow_rises(TwiddleReview* review, const float* block, float* noise) {
  size_t even = 0;
  for (Band* band = review->bands; band < review->bands + review->band_count; ++band) {
    judge_band(review, band, block + band->first, noise + band->first);
    even += band->rise > 0.0f && band->is_flat && band->is_steady;
  }
  const bool has_jumped = (float)even > JUMP_SHARE * (float)review->band_count;
  for (const Band* band = review->bands; band < review->bands + review->band_count; ++band) {
    if (band->rise > 0.0f && (band->is_flat || (has_jumped && band->is_steady))) {
      const float lift = exp2f(band->rise);
      for (size_t k = band->first; k < band->first + band->count; ++k) {
        const float lifted = band->is_flat ? fminf(lift * noise[k], ABOVE * block[k]) : block[k];
        noise[k] = fmaxf(noise[k], lifted);
      }
    }
  }
  return has_jumped;
}

/// Hum keeps its level and notes do not. So a peak of the first guess that fades was a note, and a tone that
/// never does is hum, whatever louder sound passes over it.
static void judge_tones(const TwiddleReview* review, const float* block, float* noise) {
  const bool on_trial = review->is_guess && review->blocks <= TRIAL_BLOCKS;
  float* levels = review->tone_levels;
  float* ages = review->tone_ages;
  for (size_t k = 0; on_trial && k < review->bins; ++k) {
    if (block[k] * TONE_DRIFT < levels[k]) {
      const float left = lowest(noise, k - twiddle_min_size(k, VALLEY_BINS), k + 1);
      const float right = lowest(noise, k, twiddle_min_size(k + VALLEY_BINS + 1, review->bins));
      if (noise[k] > NOTE_HEIGHT * fmaxf(left, right)) {
        noise[k] = fminf(left, lowest(noise, k, twiddle_min_size(k + CLEAR_BINS, review->bins)));
      }
    }
  }
  const bool takes_onsets = !on_trial || review->blocks == 1;
  for (size_t k = 0; k < review->bins; ++k) {
    const bool louder = block[k] > TONE_DRIFT * levels[k];
    const bool is_new =
        (block[k] * TONE_DRIFT < levels[k]) | (louder & takes_onsets & (ages[k] < ONSET_BLOCKS));
    const bool stands_out = block[k] > ABOVE * noise[k];
    levels[k] = is_new ? block[k] : levels[k];
    ages[k] = (is_new | !stands_out) ? 0.0f : ages[k] + (louder ? 0.0f : 1.0f);
    noise[k] = ages[k] > TONE_BLOCKS ? block[k] : noise[k];
  }
}

bool twiddle_review_run(TwiddleReview* review, float* block_sum, float* noise) {
  if (++review->frames < review->block_frames) {
    return false;
  }
  review->frames = 0;
  review->blocks += review->blocks < HISTORY;
  const float share = 1.0f / (float)review->block_frames;
  for (size_t k = 0; k < review->bins; ++k) {
    block_sum[k] *= share;
    noise[k] = CEILING * block_sum[k] < noise[k] ? CEILING * block_sum[k] : noise[k];
  }
  const bool has_jumped = follow_rises(review, block_sum, noise);
  judge_tones(review, block_sum, noise);
  memset(block_sum, 0, twiddle_padded(review->bins) * sizeof(float));
  return has_jumped;
}
