#include "dsp/effects/denoise/denoise_kernel.h"

#include "dsp/effects/denoise/profile.h"
#include "dsp/effects/denoise/tuning.h"
#include "dsp/network/activations.h"
#include "dsp/stream/extremes.h"

#include <float.h>
#include <math.h>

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

VEC_INLINE Vec beyond(Vec value, float threshold) {
  return vec_max(value - threshold, vec_set(0.0f));
}

static void spread(const float* values, const size_t* edges, size_t bands, float* bins) {
  for (size_t b = 0; b < bands; ++b) {
    for (size_t k = edges[b]; k < edges[b + 1]; k += VEC_LANES) {
      vec_store(bins + k, vec_set(values[b]));
    }
  }
}

/// How far a bin stands above those on both sides of it, less what chance gives.
VEC_INLINE Vec tone_at(const float* shape) {
  return vec_fnma(vec_set(TONE_HEIGHT), vec_max(vec_load(shape - TONE_REACH), vec_load(shape + TONE_REACH)),
                  vec_load(shape));
}

static void follow_shape(const TwiddleShapeStep* steps, const float* powers, const float* gains, float* shape,
                         float* scratch, size_t count) {
  Vec shapes = vec_set(0.0f);
  Vec heard = vec_set(0.0f);
  for (size_t k = 0; k < count; k += VEC_LANES) {
    const VecMask is_inside = vec_less(vec_lane_numbers(), vec_set((float)(count - k)));
    vec_store(scratch + k,
              vec_max(tone_at(shape + k), vec_max(tone_at(shape + k - 1), tone_at(shape + k + 1))));
    shapes += vec_select(is_inside, vec_load(shape + k), vec_set(0.0f));
    heard += vec_select(is_inside, vec_load(powers + k), vec_set(0.0f));
  }
  // An onset that the tracker has not yet heard may not count for more than a loud frame of noise.
  const float sum = vec_sum(shapes);
  const float share =
      1.0f /
      twiddle_greater(steps->scale * vec_sum(heard) / (LOUDEST_FRAME * sum + TWIDDLE_LEAST_POWER), 1.0f);
  // A bin that holds sound stays out, unless the shape lacks much of what the tracker counts as noise.
  const float lack = 1.0f - sum / (USUAL_LACK * steps->flat * (float)count);
  const Vec least_freedom = vec_set(twiddle_greater(twiddle_greater(lack, steps->youth), 0.0f));
  for (size_t k = 0; k < count; k += VEC_LANES) {
    const Vec freedom = vec_max(1.0f - vec_load(gains + k) * (1.0f / SURE_GAIN), least_freedom);
    const Vec step = vec_select(vec_greater(vec_load(scratch + k), vec_set(0.0f)), vec_set(steps->tone_step),
                                steps->step * freedom);
    const VecMask is_inside = vec_less(vec_lane_numbers(), vec_set((float)(count - k)));
    const Vec now = vec_min(steps->scale * vec_load(powers + k), vec_set(MAX_RATIO));
    vec_store(shape + k, vec_select(is_inside, vec_approach(vec_load(shape + k), now, share * step),
                                    vec_load(shape + k)));
  }
}

static void widen_tones(const float* plain, size_t first, float* noise, size_t bins) {
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    const Vec near = vec_max(tone_at(plain + k - 1), tone_at(plain + k + 1));
    const Vec far = TONE_SKIRT * vec_max(tone_at(plain + k - 3), tone_at(plain + k + 3));
    const VecMask stays = vec_less(vec_lane_numbers() + (float)k, vec_set((float)first));
    vec_store(noise + k, vec_max(vec_load(plain + k), vec_select(stays, vec_set(0.0f), vec_max(near, far))));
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
    vec_store(smoothed + i, vec_approach(vec_load(smoothed + i), vec_load(now + i), step));
    vec_store(steps + i, vec_approach(step, vec_load(resting + i), vec_set(recovery)));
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
    vec_store(p.log + k, STEEPNESS * vec_approach(first, vec_rough_log2(share), vec_set(p.frame_weight)));
  }
}

/// Short loops overlap their long chains of arithmetic better than one.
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

/// A soft step from 1 well below the corner to 0 well above it.
VEC_INLINE Vec below(Vec hertz, float corner) {
  return corner * corner / (corner * corner + hertz * hertz);
}

static void make_floor(const TwiddleFloor* shape, float* out, size_t bins) {
  const TwiddleFloor s = *shape;
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    const Vec hertz = (vec_lane_numbers() + (float)k) * s.bin_width;
    const Vec high_shape = 1.0f - below(hertz, TWIDDLE_DENOISE_HIGHS_HZ);
    vec_store(out + k,
              vec_exp2(s.middle + s.low * below(hertz, TWIDDLE_DENOISE_LOWS_HZ) + s.high * high_shape));
  }
}

static void above_floor(const float* gains, const float* floors, float* out, size_t bins) {
  for (size_t k = 0; k < bins; k += VEC_LANES) {
    vec_store(out + k, vec_load(gains + k) * (1.0f - vec_load(floors + k)));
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
    .arrays = &TWIDDLE_KERNEL(twiddle_array_kernel),
    .power = power,
    .spread = spread,
    .follow_shape = follow_shape,
    .widen_tones = widen_tones,
    .add_ratio = add_ratio,
    .log_excess = log_excess,
    .find_peak = find_peak,
    .smooth = smooth,
    .prepare_gain = prepare_gain,
    .gain = gain,
    .passed_noise = passed_noise,
    .floor = make_floor,
    .above_floor = above_floor,
    .apply = apply,
    .fade = fade,
    .dot = dot,
};
