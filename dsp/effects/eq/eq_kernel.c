#include "dsp/effects/eq/eq_kernel.h"

#include "dsp/simd/vec_complex.h"
#include "dsp/simd/vec_math.h"

static const float turns_per_radian = 0.159154943f;
static const float most_power = 1e30f; ///< Eight resonant shelves on one frequency would overflow

/// The part of the window that slopes. More costs bass resolution; less lets steep filters leak.
static const float taper = 0.4f;

VEC_INLINE Complex polynomial_at(const float* terms, Vec w) {
  return (Complex){vec_fnma(w * terms[2], w, vec_set(terms[0])), w * terms[1]};
}

VEC_INLINE Vec power_of(Complex a) {
  return vec_fma(a.re, a.re, a.im * a.im);
}

// exp(2 pi i turns), by Taylor's series at a quarter of the angle, squared twice. It is exact at 0.
VEC_INLINE Complex phasor(Vec turns) {
  static const float cosine[] = {1.0f / 40320, -1.0f / 720, 1.0f / 24, -1.0f / 2, 1.0f};
  static const float sine[] = {1.0f / 362880, -1.0f / 5040, 1.0f / 120, -1.0f / 6, 1.0f};
  const Vec rounder = vec_set(0x1.8p23f);
  const Vec x = (turns - ((turns + rounder) - rounder)) * (0.25f / turns_per_radian);
  const Complex quarter = {vec_polynomial(x * x, cosine, sizeof cosine / sizeof *cosine),
                           x * vec_polynomial(x * x, sine, sizeof sine / sizeof *sine)};
  const Complex half = times(quarter, quarter);
  return times(half, half);
}

// The outer loop is over sections, so that the frequencies' long chains of operations overlap.
static void magnitude(const TwiddleEqChain* chain, const float* frequencies, float* gains, size_t count) {
  for (size_t n = 0; n < count; n += VEC_LANES) {
    vec_store(gains + n, vec_set(1.0f));
  }
  for (size_t s = 0; s < chain->count; ++s) {
    const TwiddleEqSection section = chain->sections[s];
    const float scale = 1.0f / section.frequency;
    for (size_t n = 0; n < count; n += VEC_LANES) {
      const Vec w = vec_load(frequencies + n) * scale;
      const Vec power = power_of(polynomial_at(section.zeros, w)) *
                        vec_reciprocal(power_of(polynomial_at(section.poles, w)));
      vec_store(gains + n, vec_min(vec_load(gains + n) * power, vec_set(most_power)));
    }
  }
  for (size_t n = 0; n < count; n += VEC_LANES) {
    vec_store(gains + n, vec_sqrt(vec_load(gains + n)));
  }
}

// With t = sine / cosine, each term is multiplied through by the squared cosine, which is 0 at Nyquist.
VEC_INLINE Complex turn_by(const TwiddleEqPhase* phase, Vec frequency) {
  const Complex half = phasor(frequency * 0.5f);
  Vec sum = vec_set(0.0f);
  for (size_t k = 0; k < TWIDDLE_EQ_PHASE_TERMS; ++k) {
    const Vec share = vec_reciprocal(power_of((Complex){half.re, half.im * phase->nodes[k]}));
    sum = vec_fma(share, vec_set(phase->weights[k]), sum);
  }
  return phasor(vec_fma(sum, half.re * half.im, frequency * phase->slope) * turns_per_radian);
}

static void response(const TwiddleEqChain* chain, const TwiddleEqPhase* phase, const float* frequencies,
                     float* re, float* im, size_t count) {
  for (size_t n = 0; n < count; n += VEC_LANES) {
    const Complex turn = turn_by(phase, vec_load(frequencies + n));
    vec_store(re + n, turn.re);
    vec_store(im + n, turn.im);
  }
  for (size_t s = 0; s < chain->count; ++s) {
    const TwiddleEqSection section = chain->sections[s];
    const float scale = 1.0f / section.frequency;
    for (size_t n = 0; n < count; n += VEC_LANES) {
      const Vec w = vec_load(frequencies + n) * scale;
      const Complex poles = polynomial_at(section.poles, w);
      const Vec inverse = vec_reciprocal(power_of(poles));
      const Complex gain =
          times(polynomial_at(section.zeros, w), (Complex){poles.re * inverse, -poles.im * inverse});
      const Complex product = times((Complex){vec_load(re + n), vec_load(im + n)}, gain);
      vec_store(re + n, product.re);
      vec_store(im + n, product.im);
    }
  }
}

static void window(float time, float reach, float* heights, size_t count) {
  const float steepness = 1.0f / (taper * reach);
  for (size_t n = 0; n < count; n += VEC_LANES) {
    const Vec left = reach - vec_abs(vec_lane_numbers() + (time + (float)n));
    const Vec rise = vec_min(left * steepness, vec_set(1.0f));
    vec_store(heights + n, rise * rise * (3.0f - 2.0f * rise));
  }
}

VEC_INLINE Complex tone_at(TwiddleEqTone tone, size_t n) {
  return phasor(vec_fma(vec_lane_numbers() + (float)n, vec_set(tone.step), vec_set(tone.phase)));
}

static void correlate(TwiddleEqTone tone, const float* heights, const float* taps, size_t count,
                      double* sums) {
  const Vec zero = vec_set(0.0f);
  Vec parts[TWIDDLE_EQ_SUMS] = {zero, zero, zero, zero, zero};
  for (size_t n = 0; n < count; n += VEC_LANES) {
    const Complex wave = tone_at(tone, n);
    const Vec height = vec_load(heights + n);
    parts[TWIDDLE_EQ_TAP_COSINE] += vec_load(taps + n) * wave.re;
    parts[TWIDDLE_EQ_TAP_SINE] += vec_load(taps + n) * wave.im;
    parts[TWIDDLE_EQ_COSINE_COSINE] += height * wave.re * wave.re;
    parts[TWIDDLE_EQ_COSINE_SINE] += height * wave.re * wave.im;
    parts[TWIDDLE_EQ_SINE_SINE] += height * wave.im * wave.im;
  }
  for (size_t s = 0; s < TWIDDLE_EQ_SUMS; ++s) {
    sums[s] += vec_sum(parts[s]);
  }
}

static void add_tone(TwiddleEqTone tone, float cosine, float sine, const float* heights, float* taps,
                     size_t count) {
  for (size_t n = 0; n < count; n += VEC_LANES) {
    const Complex wave = tone_at(tone, n);
    vec_store(taps + n,
              vec_fma(vec_load(heights + n), wave.re * cosine + wave.im * sine, vec_load(taps + n)));
  }
}

const TwiddleEqKernel TWIDDLE_KERNEL(twiddle_eq_kernel) = {
    .magnitude = magnitude,
    .response = response,
    .window = window,
    .correlate = correlate,
    .add_tone = add_tone,
};
