#include "dsp/effects/denoise/review_kernel.h"

#include "dsp/effects/denoise/denoise_kernel.h"
#include "dsp/effects/denoise/tuning.h"
#include "dsp/simd/vec_math.h"
#include "dsp/stream/extremes.h"

#include <math.h>

/// 1 where a > b, else 0, so that conditions can be multiplied.
VEC_INLINE Vec exceeds(Vec a, Vec b) {
  return vec_select(vec_greater(a, b), vec_set(1.0f), vec_set(0.0f));
}

VEC_INLINE Vec choose(Vec condition, Vec yes, Vec no) {
  return vec_select(vec_greater(condition, vec_set(0.0f)), yes, no);
}

static void adopt_tones(const float* blocks, float* levels, float* ages, float* noise, size_t bins) {
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    const Vec block = vec_load(blocks + k);
    const Vec level = vec_load(levels + k);
    const Vec louder = exceeds(block, TONE_DRIFT * level);
    const Vec is_new =
        exceeds(level, TONE_DRIFT * block) + louder * exceeds(vec_set(ONSET_BLOCKS), vec_load(ages + k));
    const Vec lasts = (1.0f - is_new) * exceeds(block, ABOVE * vec_load(noise + k));
    const Vec age = lasts * (vec_load(ages + k) + 1.0f - louder);
    vec_store(levels + k, choose(is_new, block, level));
    vec_store(ages + k, age);
    vec_store(noise + k, choose(age - TONE_BLOCKS, block, vec_load(noise + k)));
  }
}

/// The noise under a peak makes it waver by chance.
VEC_INLINE Vec was_note(const TwiddleEvidence* evidence, size_t k) {
  const Vec guess = vec_load(evidence->guess + k);
  const Vec depth = vec_load(evidence->valleys + k) / (guess + TWIDDLE_LEAST_POWER);
  const Vec drift = vec_max(1.0f + CHANCE_DRIFT * vec_sqrt(depth), vec_set(HUM_DRIFT));
  return exceeds(vec_set(1.0f / NOTE_HEIGHT), depth) * exceeds(guess, drift * vec_load(evidence->block + k));
}

static TwiddleFading weigh_fading(const TwiddleEvidence* evidence, size_t first) {
  Vec all = vec_set(0.0f);
  Vec faded = all;
  Vec gone = all;
  Vec covered = all;
  for (size_t k = 0; k < evidence->bins; k += VEC_LANES) {
    const Vec guess = vec_load(evidence->guess + k);
    const Vec block = vec_load(evidence->block + k);
    const Vec amplitude =
        vec_sqrt(guess) * exceeds(vec_lane_numbers() + (float)(k + 1), vec_set((float)first));
    const Vec is_note = was_note(evidence, k);
    all += amplitude;
    faded += amplitude * vec_max(is_note, exceeds(guess, CEILING * block));
    gone += amplitude * is_note * exceeds(guess, GONE_DRIFT * block);
    covered += amplitude * exceeds(block, ABOVE * guess);
  }
  return (TwiddleFading){vec_sum(all), vec_sum(faded), vec_sum(gone), vec_sum(covered)};
}

static void strike_notes(const TwiddleEvidence* evidence, const float* clear, float* noise) {
  for (size_t k = 0; k < evidence->bins; k += VEC_LANES) {
    const Vec known = vec_load(noise + k);
    vec_store(noise + k, choose(was_note(evidence, k), vec_min(known, vec_load(clear + k)), known));
  }
}

static void keep_to_valleys(const TwiddleEvidence* evidence, float* noise) {
  for (size_t k = 0; k < evidence->bins; k += VEC_LANES) {
    const Vec guess = vec_load(evidence->guess + k);
    const Vec block = vec_load(evidence->block + k);
    const Vec may_be_hum = exceeds(HUM_DRIFT * block, guess) * exceeds(HUM_DRIFT * guess, block);
    const Vec known = vec_load(noise + k);
    vec_store(noise + k,
              choose(may_be_hum, known, vec_min(known, VALLEY_BIAS * vec_load(evidence->valleys + k))));
  }
}

static float sum_of_logs(const float* values, size_t count) {
  Vec sums = vec_set(0.0f);
  size_t i = 0;
  for (; i + VEC_LANES <= count; i += VEC_LANES) {
    sums += vec_rough_log2(vec_load(values + i) + TWIDDLE_LEAST_POWER);
  }
  if (i < count) {
    const Vec is_inside = exceeds(vec_set((float)(count - i)), vec_lane_numbers());
    sums += choose(is_inside, vec_rough_log2(vec_load(values + i) + TWIDDLE_LEAST_POWER), vec_set(0.0f));
  }
  return vec_sum(sums);
}

static void lowest_ahead(const float* values, size_t reach, float* lowest, size_t count) {
  size_t whole = 0;
  for (; whole + reach + VEC_LANES <= count; whole += VEC_LANES) {
    Vec least = vec_load(values + whole);
    for (size_t n = 1; n <= reach; ++n) {
      least = vec_min(least, vec_load(values + whole + n));
    }
    vec_store(lowest + whole, least);
  }
  float to_end = INFINITY;
  for (size_t i = count; i-- > whole;) {
    float least = to_end = twiddle_lesser(values[i], to_end);
    if (i + reach + 1 < count) {
      least = values[i];
      for (size_t n = i + 1; n <= i + reach; ++n) {
        least = twiddle_lesser(values[n], least);
      }
    }
    lowest[i] = least;
  }
}

const TwiddleReviewKernel TWIDDLE_KERNEL(twiddle_review_kernel) = {
    .adopt_tones = adopt_tones,
    .weigh_fading = weigh_fading,
    .strike_notes = strike_notes,
    .keep_to_valleys = keep_to_valleys,
    .sum_of_logs = sum_of_logs,
    .lowest_ahead = lowest_ahead,
};
