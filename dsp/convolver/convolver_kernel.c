#include "dsp/convolver/convolver_kernel.h"

#include "dsp/simd/vec_complex.h"

enum {
  TICK = TWIDDLE_CONVOLVER_TICK,
  GROUP = 4, ///< Sums that are kept apart, so that no addition waits for the one before
};

VEC_INLINE Complex load(TwiddleSplit from, size_t index) {
  return (Complex){vec_load(from.re + index), vec_load(from.im + index)};
}

VEC_INLINE void save(TwiddleSplit to, size_t index, Complex a) {
  vec_store(to.re + index, a.re);
  vec_store(to.im + index, a.im);
}

VEC_INLINE Complex plus(Complex a, Complex b) {
  return (Complex){a.re + b.re, a.im + b.im};
}

VEC_INLINE Complex minus(Complex a, Complex b) {
  return (Complex){a.re - b.re, a.im - b.im};
}

VEC_INLINE Complex plus_i(Complex a, Complex b) {
  return (Complex){a.re - b.im, a.im + b.re};
}

VEC_INLINE Complex minus_i(Complex a, Complex b) {
  return (Complex){a.re + b.im, a.im - b.re};
}

VEC_INLINE void head_vectors(const float* taps, const float* in, const float* base, float* out,
                             size_t vectors) {
  Vec sums[GROUP][2];
  UNROLLED for (size_t v = 0; v < vectors; ++v) {
    sums[v][0] = sums[v][1] = vec_set(0.0f);
  }
  // Taps that lie whole vectors apart meet the same vectors of input, whose unaligned loads are the cost.
  for (size_t shift = 0; shift < VEC_LANES; ++shift) {
    UNROLLED for (size_t k = 0; k < TICK; k += 2 * VEC_LANES) {
      UNROLLED for (size_t v = 0; v < vectors; ++v) {
        const float* const x = in - shift + v * VEC_LANES - k;
        sums[v][0] = vec_fma(vec_set(taps[shift + k]), vec_load(x), sums[v][0]);
        sums[v][1] = vec_fma(vec_set(taps[shift + k + VEC_LANES]), vec_load(x - VEC_LANES), sums[v][1]);
      }
    }
  }
  UNROLLED for (size_t v = 0; v < vectors; ++v) {
    vec_store(out + v * VEC_LANES, vec_load(base + v * VEC_LANES) + (sums[v][0] + sums[v][1]));
  }
}

static void head(const float* taps, const float* in, const float* base, float* out, size_t begin,
                 size_t end) {
  size_t n = begin - begin % VEC_LANES;
  for (; n + (GROUP - 1) * VEC_LANES < end; n += GROUP * VEC_LANES) {
    head_vectors(taps, in + n, base + n, out + n, GROUP);
  }
  for (; n < end; n += VEC_LANES) {
    head_vectors(taps, in + n, base + n, out + n, 1);
  }
}

static void add(const float* in, float* sum) {
  UNROLLED for (size_t n = 0; n < TICK; n += VEC_LANES) {
    vec_store(sum + n, vec_load(sum + n) + vec_load(in + n));
  }
}

static void store(TwiddleSplit bins, float* chunk) {
  UNROLLED for (size_t n = 0; n < TWIDDLE_CHUNK_BINS; n += VEC_LANES) {
    save(twiddle_chunk_split(chunk), n, load(bins, n));
  }
}

VEC_INLINE Complex load_chunk(const float* chunk) {
  return (Complex){vec_load(chunk), vec_load(chunk + TWIDDLE_CHUNK_BINS)};
}

VEC_INLINE Complex add_product(Complex sum, Complex a, Complex b) {
  return (Complex){vec_fnma(a.im, b.im, vec_fma(a.re, b.re, sum.re)),
                   vec_fma(a.im, b.re, vec_fma(a.re, b.im, sum.im))};
}

static void multiply(const TwiddleProducts* products, TwiddleSplit sum, float* ahead, bool adds) {
  enum { WIDTH = VEC_REGISTERS / 8 }; // Each takes six registers
  const Complex zero = {vec_set(0.0f), vec_set(0.0f)};
  const TwiddleSplit later = twiddle_chunk_split(ahead);
  for (size_t bin = 0; bin < TWIDDLE_CHUNK_BINS; bin += WIDTH * VEC_LANES) {
    Complex now[WIDTH];
    Complex next[WIDTH];
    Complex x[WIDTH];
    UNROLLED for (size_t v = 0; v < WIDTH; ++v) {
      now[v] = adds ? load(sum, bin + v * VEC_LANES) : zero;
      next[v] = adds ? load(later, bin + v * VEC_LANES) : zero;
      x[v] = zero;
    }
    const float* response = products->response + bin;
    size_t slot = products->first;
    for (size_t left = products->count; left; --left) {
      const float* const input = products->input + slot * TWIDDLE_CHUNK_FLOATS + bin;
      UNROLLED for (size_t v = 0; v < WIDTH; ++v) {
        const Complex h = load_chunk(response + v * VEC_LANES);
        next[v] = add_product(next[v], h, x[v]);
        x[v] = load_chunk(input + v * VEC_LANES);
        now[v] = add_product(now[v], h, x[v]);
      }
      response += TWIDDLE_CHUNK_FLOATS;
      slot = slot + 1 < products->ring_size ? slot + 1 : 0;
    }
    UNROLLED for (size_t v = 0; v < WIDTH; ++v) {
      if (products->goes_on) {
        next[v] = add_product(next[v], load_chunk(response + v * VEC_LANES), x[v]);
      }
      save(sum, bin + v * VEC_LANES, now[v]);
      save(later, bin + v * VEC_LANES, next[v]);
    }
  }
}

static void multiply_one(const float* response, const float* input, TwiddleSplit base, TwiddleSplit sum) {
  UNROLLED for (size_t n = 0; n < TWIDDLE_CHUNK_BINS; n += VEC_LANES) {
    save(sum, n, add_product(load(base, n), load_chunk(response + n), load_chunk(input + n)));
  }
}

// The butterfly for legs that lie 2^stage apart, `offset` samples into their span.
VEC_INLINE void twig_butterfly(Complex* a, Complex* b, const TwiddleTwigs* twigs, size_t stage, size_t offset,
                               bool inverse) {
  Complex root = {vec_set(1.0f), vec_set(0.0f)};
  if (stage) {
    const size_t place = stage == 1 ? 2 * offset : offset;
    root =
        (Complex){vec_load(twigs->roots[stage - 1][0] + place), vec_load(twigs->roots[stage - 1][1] + place)};
  }
  const Complex other = inverse && stage ? times_conjugate(*b, root) : *b;
  *b = !inverse && stage ? times(minus(*a, other), root) : minus(*a, other);
  *a = plus(*a, other);
}

// Where the legs lie in one vector, two vectors trade lanes so that each holds one leg.
VEC_INLINE void twig_stage(Complex* v, size_t vectors, const TwiddleTwigs* twigs, size_t stage,
                           bool inverse) {
  const size_t span = (size_t)1 << stage;
  const size_t apart = span < VEC_LANES ? 1 : span / VEC_LANES;
  UNROLLED for (size_t pair = 0; pair < vectors / 2; ++pair) {
    Complex* const a = v + 2 * pair - pair % apart;
    Complex* const b = a + apart;
#if VEC_LANES > 1
    if (span < VEC_LANES && !inverse) {
      vec_zip(&a->re, &b->re, span);
      vec_zip(&a->im, &b->im, span);
    }
#endif
    twig_butterfly(a, b, twigs, stage, pair % apart * VEC_LANES, inverse);
#if VEC_LANES > 1
    if (span < VEC_LANES && inverse) {
      vec_unzip(&a->re, &b->re, span);
      vec_unzip(&a->im, &b->im, span);
    }
#endif
  }
}

VEC_INLINE void run_twigs(TwiddleSplit from, TwiddleSplit to, TwiddleSplit twist, const TwiddleTwigs* twigs,
                          size_t count, size_t stages, bool inverse) {
  enum { VECTORS = TWIDDLE_MAX_TWIG / VEC_LANES };
  for (size_t start = 0; start < count; start += TWIDDLE_MAX_TWIG) {
    Complex v[VECTORS];
    UNROLLED for (size_t i = 0; i < VECTORS; ++i) {
      const size_t n = start + i * VEC_LANES;
      v[i] = inverse ? load(from, n) : times(load(from, n), load(twist, n));
    }
    UNROLLED for (size_t stage = 0; stage < stages; ++stage) {
      twig_stage(v, VECTORS, twigs, inverse ? stage : stages - 1 - stage, inverse);
    }
    UNROLLED for (size_t i = 0; i < VECTORS; ++i) {
      const size_t n = start + i * VEC_LANES;
      save(to, n, inverse ? times_conjugate(v[i], load(twist, n)) : v[i]);
    }
  }
}

static void forward_twigs(TwiddleSplit from, TwiddleSplit to, TwiddleSplit twist, const TwiddleTwigs* twigs,
                          size_t count) {
  if (twigs->size == TWIDDLE_MAX_TWIG) {
    run_twigs(from, to, twist, twigs, count, TWIDDLE_TWIG_STAGES + 1, false);
  } else {
    run_twigs(from, to, twist, twigs, count, TWIDDLE_TWIG_STAGES, false);
  }
}

static void inverse_twigs(TwiddleSplit from, TwiddleSplit to, TwiddleSplit twist, const TwiddleTwigs* twigs,
                          size_t count) {
  if (twigs->size == TWIDDLE_MAX_TWIG) {
    run_twigs(from, to, twist, twigs, count, TWIDDLE_TWIG_STAGES + 1, true);
  } else {
    run_twigs(from, to, twist, twigs, count, TWIDDLE_TWIG_STAGES, true);
  }
}

VEC_INLINE Complex power(const TwiddleRadix4* factors, size_t exponent) {
  return (Complex){vec_set(factors->re[exponent - 1]), vec_set(factors->im[exponent - 1])};
}

// Takes a polynomial modulo z^(4 stride) - w^4 to its remainders modulo z^stride - w, - i w, + w and + i w.
static void split(TwiddleSplit from, TwiddleSplit to, const TwiddleRadix4* factors, size_t nodes,
                  size_t stride, size_t count) {
  for (size_t start = 0; nodes; --nodes, ++factors, start += 4 * stride) {
    const Complex w1 = power(factors, 1);
    const Complex w2 = power(factors, 2);
    const Complex w3 = power(factors, 3);
    for (size_t n = start; n < start + count; n += VEC_LANES) {
      const Complex a = load(from, n);
      const Complex b = times(load(from, n + stride), w1);
      const Complex c = times(load(from, n + 2 * stride), w2);
      const Complex d = times(load(from, n + 3 * stride), w3);
      save(to, n, plus(plus(a, c), plus(b, d)));
      save(to, n + stride, plus_i(minus(a, c), minus(b, d)));
      save(to, n + 2 * stride, minus(plus(a, c), plus(b, d)));
      save(to, n + 3 * stride, minus_i(minus(a, c), minus(b, d)));
    }
  }
}

static void merge(TwiddleSplit from, TwiddleSplit to, const TwiddleRadix4* factors, size_t nodes,
                  size_t stride, size_t count) {
  for (size_t start = 0; nodes; --nodes, ++factors, start += 4 * stride) {
    const Complex w1 = power(factors, 1);
    const Complex w2 = power(factors, 2);
    const Complex w3 = power(factors, 3);
    for (size_t n = start; n < start + count; n += VEC_LANES) {
      const Complex a = load(from, n);
      const Complex b = load(from, n + stride);
      const Complex c = load(from, n + 2 * stride);
      const Complex d = load(from, n + 3 * stride);
      save(to, n, plus(plus(a, c), plus(b, d)));
      save(to, n + stride, times_conjugate(minus_i(minus(a, c), minus(b, d)), w1));
      save(to, n + 2 * stride, times_conjugate(minus(plus(a, c), plus(b, d)), w2));
      save(to, n + 3 * stride, times_conjugate(plus_i(minus(a, c), minus(b, d)), w3));
    }
  }
}

const TwiddleConvolverKernel TWIDDLE_KERNEL(twiddle_convolver_kernel) = {
    .head = head,
    .add = add,
    .store = store,
    .multiply = multiply,
    .multiply_one = multiply_one,
    .forward_twigs = forward_twigs,
    .inverse_twigs = inverse_twigs,
    .split = split,
    .merge = merge,
};
