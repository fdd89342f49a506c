#include "dsp/effects/freeze/freeze_kernel.h"

#include "dsp/simd/vec_math.h"

// A peak is a partial if a quarter of the bins on each side lie 19 dB below it, which noise hardly ever does.
#define PROMINENCE 80.0f
#define LOW_BINS (TWIDDLE_SIDE_BINS / 4.0f)

#define NOISE_SCALE (1.2247449f * 0x1p-31f) // Gives uniform 32-bit integers a variance of 1/2

enum { PARTIAL_STRIDE = 8 };

#if VEC_LANES == 1
typedef uint32_t VecBits;
#else
typedef uint32_t VecBits __attribute__((vector_size(sizeof(Vec))));
#endif

VEC_INLINE VecBits load_bits(const uint32_t* from) {
  VecBits bits;
  memcpy(&bits, from, sizeof bits);
  return bits;
}

/// Random bits for the lanes from `index` on. They do not depend on the width of a vector.
VEC_INLINE VecBits random_bits(uint32_t seed, size_t index) {
  static const uint32_t lanes[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  VecBits bits = load_bits(lanes) * TWIDDLE_RANDOM_STEP + (seed + (uint32_t)index * TWIDDLE_RANDOM_STEP);
  TWIDDLE_SCRAMBLE(bits);
  return bits;
}

static void add_power(float* power, TwiddleBins bins, size_t count) {
  for (size_t k = 0; k < count; k += VEC_LANES) {
    const Vec re = vec_load(bins.re + k);
    const Vec im = vec_load(bins.im + k);
    vec_store(power + k, vec_fma(re, re, vec_fma(im, im, vec_load(power + k))));
  }
}

/// Keeps each limit that enough of the bins from `side` on lie below, and makes the others 0.
VEC_INLINE Vec check_side(const float* side, Vec limit) {
  Vec counts[2] = {vec_set(0.0f), vec_set(0.0f)};
  for (size_t k = 0; k < TWIDDLE_SIDE_BINS; k += 2) {
    UNROLLED for (size_t i = 0; i < 2; ++i) {
      counts[i] = vec_select(vec_less(vec_load(side + k + i), limit), counts[i] + 1.0f, counts[i]);
    }
  }
  return vec_select(vec_less(counts[0] + counts[1], vec_set(LOW_BINS)), vec_set(0.0f), limit);
}

static size_t next_peak(const float* power, size_t bin, size_t end) {
  const Vec zero = vec_set(0.0f);
  for (; bin < end; bin += VEC_LANES) {
    const Vec here = vec_load(power + bin);
    Vec limit = vec_select(vec_greater(here, vec_load(power + bin - 1)), here * (1.0f / PROMINENCE), zero);
    limit = vec_select(vec_less(here, vec_load(power + bin + 1)), zero, limit);
    if (vec_any(vec_greater(limit, zero))) {
      limit = check_side(power + bin + 1, limit);
    }
    if (vec_any(vec_greater(limit, zero))) {
      float limits[VEC_LANES];
      vec_store(limits, check_side(power + bin - TWIDDLE_SIDE_BINS, limit));
      for (size_t lane = 0; lane < VEC_LANES; ++lane) {
        if (limits[lane] > 0.0f) {
          return bin + lane;
        }
      }
    }
  }
  return bin;
}

/// The sine of -1/4 to 1/4 turns, by its Taylor series, within 1e-7.
VEC_INLINE Vec sine(Vec turns) {
  static const float series[] = {-15.0946426f, 42.0586939f,  -76.7058598f,
                                 81.6052493f,  -41.3417022f, 6.28318531f};
  return turns * vec_polynomial(turns * turns, series, sizeof series / sizeof *series);
}

static void wander(TwiddleLobes* lobes, size_t count, uint32_t seed, float reach) {
  const int32_t scale = (int32_t)(reach * 0x1p17f); // Times 16 random bits, it is a phase
  for (size_t p = 0; p < count; p += VEC_LANES) {
    const VecBits phases =
        load_bits(lobes->phases + p) + (VecBits)(((VecInt)random_bits(seed, p) >> 16) * scale);
    memcpy(lobes->phases + p, &phases, sizeof phases);
  }
}

static void turn(TwiddleLobes* lobes, size_t count, uint32_t time, float gain) {
  for (size_t p = 0; p < count; p += VEC_LANES) {
    const VecBits phases = load_bits(lobes->phases + p) + load_bits(lobes->steps + p) * time;
    const Vec turns = vec_from_int((VecInt)phases) * (float)(1.0 / TWIDDLE_TURN);
    const Vec folded = vec_max(vec_min(turns, 0.5f - turns), -0.5f - turns);
    vec_store(lobes->cosines + p, sine(0.25f - vec_abs(turns)) * gain);
    vec_store(lobes->sines + p, sine(folded) * gain);
  }
}

static void add_partials(TwiddleBins out, const TwiddleLobes* lobes, const TwiddleSound* sound,
                         size_t channel) {
  const size_t count = sound->count;
  // Neighbours overlap, and a load that overlaps a store just made has to wait. So take them in strides.
  for (size_t start = 0; start < PARTIAL_STRIDE; ++start) {
    for (size_t p = start; p < count; p += PARTIAL_STRIDE) {
      const float re = sound->partials[p].re[channel];
      const float im = sound->partials[p].im[channel];
      const Vec turned_re = vec_set(re * lobes->cosines[p] - im * lobes->sines[p]);
      const Vec turned_im = vec_set(re * lobes->sines[p] + im * lobes->cosines[p]);
      float* to_re = out.re + lobes->first[p];
      float* to_im = out.im + lobes->first[p];
      UNROLLED for (size_t k = 0; k < TWIDDLE_LOBE_BINS; k += VEC_LANES) {
        const Vec shape = vec_load(lobes->shapes[p] + k);
        vec_store(to_re + k, vec_fma(shape, turned_re, vec_load(to_re + k)));
        vec_store(to_im + k, vec_fma(shape, turned_im, vec_load(to_im + k)));
      }
    }
  }
}

static void add_noise(TwiddleBins out, TwiddleBins shape, uint32_t seed, float gain, size_t count) {
  for (size_t k = 0; k < count; k += VEC_LANES) {
    const VecBits bits = random_bits(seed, k);
    const Vec re = vec_from_int((VecInt)bits) * (gain * NOISE_SCALE);
    const Vec im = vec_from_int((VecInt)(bits << 16U)) * (gain * NOISE_SCALE);
    Vec sum_re = vec_fma(re, vec_load(shape.re + k), vec_load(out.re + k));
    Vec sum_im = vec_fma(im, vec_load(shape.re + k), vec_load(out.im + k));
    if (shape.im) {
      sum_re = vec_fnma(im, vec_load(shape.im + k), sum_re);
      sum_im = vec_fma(re, vec_load(shape.im + k), sum_im);
    }
    vec_store(out.re + k, sum_re);
    vec_store(out.im + k, sum_im);
  }
}

static void blend(float* live, float gain, float* held, size_t count) {
  for (size_t k = 0; k < count; k += VEC_LANES) {
    vec_store(live + k, vec_fma(vec_load(live + k), vec_set(gain), vec_load(held + k)));
    vec_store(held + k, vec_set(0.0f));
  }
}

const TwiddleFreezeKernel TWIDDLE_KERNEL(twiddle_freeze_kernel) = {
    .add_power = add_power,
    .next_peak = next_peak,
    .wander = wander,
    .turn = turn,
    .add_partials = add_partials,
    .add_noise = add_noise,
    .blend = blend,
};
