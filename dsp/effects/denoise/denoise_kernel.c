#include "dsp/effects/denoise/denoise_kernel.h"

#include "dsp/effects/denoise/tuning.h"
#include "dsp/simd/vec_math.h"

#include <float.h>
#include <math.h>

#define LOG2_E 1.44269504f
#define MAX_RATIO 1e12f

static float power(const float* re, const float* im, float* out, size_t bins) {
  Vec highest = vec_set(0.0f);
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    const Vec a = vec_load(re + k);
    const Vec b = vec_load(im + k);
    const Vec value = vec_fma(a, a, vec_fma(b, b, vec_set(TWIDDLE_LEAST_POWER)));
    vec_store(out + k, value);
    highest = vec_max(highest, value);
  }
  return vec_greatest(highest);
}

VEC_INLINE Vec ratio_at(const float* power, const float* noise, size_t k) {
  const Vec ratio = vec_load(power + k) * vec_reciprocal(vec_load(noise + k) + TWIDDLE_LEAST_POWER);
  return vec_min(ratio, vec_set(MAX_RATIO));
}

VEC_INLINE Vec approach(Vec from, Vec to, Vec step) {
  return vec_fma(step, to - from, from);
}

VEC_INLINE Vec beyond(Vec value, float threshold) {
  return vec_max(value - threshold, vec_set(0.0f));
}

/// The noise follows the power as far as the bin is likely to hold noise alone (after Gerkmann and Hendriks).
/// The bin's past and its last gain count as evidence too, which spares faint notes and soft consonants.
/// Here and in gain(), short loops overlap their long chains of arithmetic better than one.
static void track(const TwiddleTrackerBins* state, const float* powers, const float* gains, float* scratch,
                  size_t bins) {
  const TwiddleTrackerBins s = *state;
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    const Vec ratio = vec_min(ratio_at(powers, s.noise, k), vec_set(EVIDENCE_CAP));
    const Vec recent = approach(vec_load(s.recent + k), ratio, vec_set(s.recent_step));
    vec_store(s.recent + k, recent);
    vec_store(scratch + k, ratio * (LOG2_E * TYPICAL_SNR / (1.0f + TYPICAL_SNR)) +
                               (LOG2_E * PAST_WEIGHT) * beyond(recent, USUAL_MEAN) +
                               (LOG2_E * GAIN_WEIGHT) * vec_load(gains + k));
    vec_store(s.block_sum + k, vec_load(s.block_sum + k) + vec_load(powers + k));
  }
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    const Vec absent =
        (1.0f + TYPICAL_SNR) * vec_reciprocal((1.0f + TYPICAL_SNR) + vec_rough_exp2(vec_load(scratch + k)));
    const Vec occupancy = approach(vec_load(s.occupancy + k), 1.0f - absent, vec_set(s.occupancy_step));
    const Vec freedom = vec_load(s.freedom + k);
    const Vec noise =
        approach(vec_load(s.noise + k), NOISE_BIAS * vec_load(powers + k), s.noise_step * absent * freedom);
    const Vec creep = (s.pace * CREEP_PER_SECOND) * (1.0f - absent) * (1.0f - HELD_NOTE_SHELTER * occupancy);
    vec_store(s.noise + k, vec_fma(noise, creep * freedom, noise));
    vec_store(s.occupancy + k, occupancy);
  }
}

static void add_ratio(const float* powers, const float* noise, const float* weights, float scale,
                      const float* sum, float* ratio, size_t bins) {
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    const Vec own = ratio_at(powers, noise, k) * (scale * vec_load(weights + k));
    vec_store(ratio + k, own + (sum ? vec_load(sum + k) : vec_set(0.0f)));
  }
}

static void log_excess(const float* ratio, float* log, size_t bins) {
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    vec_store(log + k, vec_rough_log2(vec_clamp(vec_load(ratio + k) - EXCESS_OFFSET, vec_set(LEAST_EXCESS),
                                                vec_set(MOST_EXCESS))));
  }
}

static size_t find_peak(const float* values, size_t count, const float* taps, size_t tap_count,
                        float* height) {
  Vec best = vec_set(-FLT_MAX);
  Vec where = vec_set(0.0f);
  for (size_t i = 0; i < count; i += VEC_LANES) {
    Vec sum = vec_set(0.0f);
    for (size_t tap = 0; tap < tap_count; ++tap) {
      sum = vec_fma(vec_set(taps[tap]), vec_load(values + i + tap - tap_count / 2), sum);
    }
    const Vec index = vec_lane_numbers() + (float)i;
    sum = vec_select(vec_less(index, vec_set((float)count)), sum, best);
    where = vec_select(vec_greater(sum, best), index, where);
    best = vec_max(sum, best);
  }
  *height = vec_greatest(best);
  return (size_t)vec_greatest(vec_select(vec_less(best, vec_set(*height)), vec_set(0.0f), where));
}

static void smooth(const float* now, float* smoothed, float* steps, const float* resting, float recovery,
                   size_t count) {
  for (size_t i = 0; i < count; i += VEC_LANES) {
    const Vec step = vec_load(steps + i);
    vec_store(smoothed + i, approach(vec_load(smoothed + i), vec_load(now + i), step));
    vec_store(steps + i, approach(step, vec_load(resting + i), vec_set(recovery)));
  }
}

/// The gain is a Wiener gain in two steps: the signal over the noise is a mean, in logarithms, of the
/// cepstrum's estimate and of what a gain from that would leave of this very frame. This is the first step.
static void prepare_gain(const TwiddlePrior* prior, size_t bins) {
  const TwiddlePrior p = *prior;
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    const Vec first = vec_load(p.log + k) + CEPSTRUM_BIAS;
    const Vec share = vec_reciprocal(1.0f + vec_rough_exp2(-first));
    vec_store(p.share + k, share);
    vec_store(p.log + k, STEEPNESS * approach(first, vec_rough_log2(share), vec_set(p.frame_weight)));
  }
}

static void gain(const TwiddlePrior* prior, const float* ratios, float* gains, size_t bins) {
  const TwiddlePrior p = *prior;
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    const Vec left = vec_fma(vec_load(p.share + k), vec_load(ratios + k), vec_set(UNSEEN_SHARE));
    const Vec log = vec_fma(vec_rough_log2(left), vec_set(STEEPNESS * p.frame_weight), vec_load(p.log + k));
    vec_store(gains + k, vec_rough_exp2(log));
  }
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    const Vec certain = beyond(vec_load(ratios + k), CERTAIN_RATIO);
    const Vec snr = vec_fma(certain, vec_set(p.certain_weight), vec_load(gains + k));
    const Vec cut = vec_reciprocal(WIENER_KNEE + snr);
    vec_store(gains + k, vec_max(vec_fnma(cut, vec_set(WIENER_KNEE / (1.0f - DEAD_ZONE)), vec_set(1.0f)),
                                 vec_set(0.0f)));
  }
}

static float passed_noise(const float* gains, const float* noise, float* width, size_t bins) {
  Vec sum = vec_set(0.0f);
  Vec squares = vec_set(0.0f);
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    const Vec passed = vec_load(gains + k) * vec_load(gains + k) * vec_load(noise + k);
    sum += passed;
    squares += passed * passed;
  }
  const float total = vec_sum(sum);
  const float total_squares = vec_sum(squares);
  *width = total_squares > 0.0f ? total * total / total_squares : 0.0f;
  return total;
}

static void make_floor(const TwiddleFloor* shape, float* out, size_t bins) {
  const TwiddleFloor s = *shape;
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    vec_store(out + k,
              vec_exp2(s.middle + s.low * vec_load(s.low_shape + k) + s.high * vec_load(s.high_shape + k)));
  }
}

static void blend(float* part, const float* kept, const float* floors, float listen, size_t bins) {
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    const Vec whole = vec_load(part + k);
    const Vec removed = (1.0f - vec_load(floors + k)) * (whole - vec_load(kept + k));
    vec_store(part + k, (1.0f - listen) * (whole - removed) + listen * removed);
  }
}

static void apply(const float* gains, float scale, const float* floors, float listen, float* re, float* im,
                  size_t bins) {
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    const Vec removed =
        (1.0f - vec_load(floors + k)) * vec_fnma(vec_set(scale), vec_load(gains + k), vec_set(1.0f));
    const Vec factor = vec_fma(removed, vec_set(2.0f * listen - 1.0f), vec_set(1.0f - listen));
    vec_store(re + k, vec_load(re + k) * factor);
    vec_store(im + k, vec_load(im + k) * factor);
  }
}

static void multiply(const float* a, const float* b, float* product, size_t count) {
  size_t i = 0;
  for (; i + VEC_LANES <= count; i += VEC_LANES) {
    vec_store(product + i, vec_load(a + i) * vec_load(b + i));
  }
  for (; i < count; ++i) {
    product[i] = a[i] * b[i];
  }
}

static void fade(float* samples, float from, float to, size_t count) {
  const float slope = (to - from) / (float)count;
  size_t i = 0;
  for (; i + VEC_LANES <= count; i += VEC_LANES) {
    vec_store(samples + i, vec_load(samples + i) * (from + slope * (vec_lane_numbers() + (float)i)));
  }
  for (; i < count; ++i) {
    samples[i] *= from + slope * (float)i;
  }
}

static float dot(const float* a, const float* b, size_t count) {
  Vec sums = vec_set(0.0f);
  size_t i = 0;
  for (; i + VEC_LANES <= count; i += VEC_LANES) {
    sums = vec_fma(vec_load(a + i), vec_load(b + i), sums);
  }
  float sum = vec_sum(sums);
  for (; i < count; ++i) {
    sum += a[i] * b[i];
  }
  return sum;
}

const TwiddleDenoiseKernel TWIDDLE_KERNEL(twiddle_denoise_kernel) = {
    .power = power,
    .track = track,
    .add_ratio = add_ratio,
    .log_excess = log_excess,
    .find_peak = find_peak,
    .smooth = smooth,
    .prepare_gain = prepare_gain,
    .gain = gain,
    .passed_noise = passed_noise,
    .floor = make_floor,
    .blend = blend,
    .apply = apply,
    .multiply = multiply,
    .fade = fade,
    .dot = dot,
};
