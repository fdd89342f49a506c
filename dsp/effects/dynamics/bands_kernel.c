#include "dsp/effects/dynamics/bands_kernel.h"

#include "dsp/effects/dynamics/leakage.h"

#include <math.h>

#define NO_WEIGHT 1e-20f

/// The row from `reach` bands below its first.
static const float* from_below(const TwiddleBandRow* row, size_t reach) {
  return (const float*)row + TWIDDLE_BANDS_REACH - reach;
}

static void find_powers(const float* re, const float* im, float* powers, size_t bins) {
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    vec_store(powers + k, vec_fma(vec_load(re + k), vec_load(re + k), vec_load(im + k) * vec_load(im + k)));
  }
}

static void pool(const TwiddleBands* bands, const float* re, const float* im, float* scratch,
                 TwiddleBandRow* power) {
  const size_t count = bands->count;
  find_powers(re, im, scratch, bands->edge[count]);
  for (size_t b = 0; b < count; ++b) {
    size_t k = bands->edge[b];
    const size_t end = bands->edge[b + 1];
    float total = scratch[k];
    if (end - k > 1) {
      Vec sum = vec_set(0.0f);
      for (; k + VEC_LANES < end; k += VEC_LANES) {
        sum += vec_load(scratch + k);
      }
      const VecMask inside = vec_less(vec_lane_numbers(), vec_set((float)(int)(end - k)));
      total = vec_sum(sum + vec_select(inside, vec_load(scratch + k), vec_set(0.0f)));
    }
    power->at[b] = total * bands->scale.at[b];
  }
}

static void fill(float* values, size_t count, float value) {
  for (size_t i = 0; i < count; ++i) {
    values[i] = value;
  }
}

static void spread_over_bins(const TwiddleBands* bands, const TwiddleBandRow* row, float* values) {
  const size_t count = bands->count;
  const size_t bins = bands->edge[count];
  fill(values - TWIDDLE_LEAKAGE_REACH, TWIDDLE_LEAKAGE_REACH + 1, row->at[0]);
  // Each line overshoots by part of a vector, which the next one overwrites.
  for (size_t b = 0; b < count; ++b) {
    const float slope = (from_below(row, 0)[b + 1] - row->at[b]) * bands->step.at[b];
    const size_t end = bands->centre[b + 1];
    Vec line = vec_fma(vec_lane_numbers(), vec_set(slope), vec_set(row->at[b]));
    for (size_t k = bands->centre[b]; k < end; k += VEC_LANES) {
      vec_store(values + k, line);
      line += slope * VEC_LANES;
    }
  }
  fill(values + bins, twiddle_padded(bins) - bins + TWIDDLE_LEAKAGE_REACH, row->at[count - 1]);
}

static void apply(const TwiddleBands* bands, const TwiddleBandRow* gain, float* scratch, float* re,
                  float* im) {
  const size_t bins = bands->edge[bands->count];
  float* gains = scratch + TWIDDLE_LEAKAGE_REACH;
  float* powers = gains + twiddle_bands_scratch_size(bins) / 2;
  spread_over_bins(bands, gain, gains);
  fill(powers - TWIDDLE_LEAKAGE_REACH, TWIDDLE_LEAKAGE_REACH, 0.0f);
  fill(powers + bins, twiddle_padded(bins) - bins + TWIDDLE_LEAKAGE_REACH, 0.0f);
  find_powers(re, im, powers, bins);
  lock_leakage(powers, gains, bins);
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    const Vec factor = vec_load(gains + k);
    vec_store(re + k, vec_load(re + k) * factor);
    vec_store(im + k, vec_load(im + k) * factor);
  }
}

static void design_mean(const TwiddleBands* bands, TwiddleBandSpan span, TwiddleBandMean* mean) {
  const size_t reach =
      (size_t)fminf(ceilf((span.outer + span.slope) * TWIDDLE_BANDS_PER_OCTAVE), TWIDDLE_BANDS_REACH);
  const float* octaves = from_below(&bands->octave, reach);
  const float* widths = from_below(&bands->width, reach);
  const float steepness = 1.0f / span.slope;
  float* weights = mean->weights;
  mean->reach = reach;
  for (size_t b = 0; b < bands->count; b += VEC_LANES) {
    Vec total = vec_set(NO_WEIGHT);
    for (size_t n = 0; n <= 2 * reach; ++n, weights += VEC_LANES) {
      const Vec distance = vec_abs(vec_load(octaves + b + n) - vec_load(bands->octave.at + b));
      const Vec inside = vec_min(distance - span.inner, span.outer - distance);
      const float most = (n > reach ? n - reach : reach - n) < span.skipped ? 0.0f : 1.0f;
      const Vec weight =
          vec_clamp(inside * steepness + 1.0f, vec_set(0.0f), vec_set(most)) * vec_load(widths + b + n);
      vec_store(weights, weight);
      total += weight;
    }
    vec_store(mean->scale.at + b, vec_reciprocal(total));
  }
}

static void take_mean(const TwiddleBands* bands, const TwiddleBandMean* mean, const TwiddleBandRow* in,
                      TwiddleBandRow* out) {
  const size_t reach = mean->reach;
  const float* values = from_below(in, reach);
  const float* weights = mean->weights;
  for (size_t b = 0; b < bands->count; b += VEC_LANES, weights += (2 * reach + 1) * VEC_LANES) {
    Vec below = vec_load(weights + reach * VEC_LANES) * vec_load(values + b + reach);
    Vec above = vec_set(0.0f);
    for (size_t n = 0, m = reach + 1; n < reach; ++n, ++m) {
      below = vec_fma(vec_load(weights + n * VEC_LANES), vec_load(values + b + n), below);
      above = vec_fma(vec_load(weights + m * VEC_LANES), vec_load(values + b + m), above);
    }
    vec_store(out->at + b, (below + above) * vec_load(mean->scale.at + b));
  }
}

const TwiddleBandsKernel TWIDDLE_KERNEL(twiddle_bands_kernel) = {
    .pool = pool,
    .apply = apply,
    .design_mean = design_mean,
    .take_mean = take_mean,
};
