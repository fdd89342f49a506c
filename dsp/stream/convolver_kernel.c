#include "dsp/stream/convolver_kernel.h"

#include "dsp/fft/vec.h"

enum {
  TICK = TWIDDLE_CONVOLVER_TICK,
  GROUP = 4, ///< Sums that are kept apart, so that no addition waits for the one before
};

typedef struct {
  Vec re;
  Vec im;
} Complex;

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

VEC_INLINE Complex times(Complex a, Complex b) {
  return (Complex){vec_fms(a.re, b.re, a.im * b.im), vec_fma(a.re, b.im, a.im * b.re)};
}

VEC_INLINE Complex times_conjugate(Complex a, Complex b) {
  return (Complex){vec_fma(a.re, b.re, a.im * b.im), vec_fms(a.im, b.re, a.re * b.im)};
}

VEC_INLINE void head_vectors(const float* taps, const float* in, const float* base, float* out,
                             size_t vectors) {
  Vec sums[GROUP][2];
#pragma GCC unroll 4
  for (size_t v = 0; v < vectors; ++v) {
    sums[v][0] = sums[v][1] = vec_set(0.0f);
  }
#pragma GCC unroll 2
  for (size_t k = 0; k < TICK; k += 2) {
#pragma GCC unroll 4
    for (size_t v = 0; v < vectors; ++v) {
      sums[v][0] = vec_fma(vec_set(taps[k]), vec_load(in + v * VEC_LANES - k), sums[v][0]);
      sums[v][1] = vec_fma(vec_set(taps[k + 1]), vec_load(in + v * VEC_LANES - k - 1), sums[v][1]);
    }
  }
#pragma GCC unroll 4
  for (size_t v = 0; v < vectors; ++v) {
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
#pragma GCC unroll 4
  for (size_t n = 0; n < TICK; n += VEC_LANES) {
    vec_store(sum + n, vec_load(sum + n) + vec_load(in + n));
  }
}

static void store(TwiddleSplit bins, float* chunk) {
#pragma GCC unroll 4
  for (size_t n = 0; n < TWIDDLE_CHUNK_BINS; n += VEC_LANES) {
    save((TwiddleSplit){chunk, chunk + TWIDDLE_CHUNK_BINS}, n, load(bins, n));
  }
}

VEC_INLINE Complex load_chunk(const float* chunk) {
  return (Complex){vec_load(chunk), vec_load(chunk + TWIDDLE_CHUNK_BINS)};
}

static void multiply(const TwiddleProducts* products, TwiddleSplit sum, bool adds) {
  for (size_t bin = 0; bin < TWIDDLE_CHUNK_BINS; bin += GROUP * VEC_LANES) {
    Complex sums[GROUP];
#pragma GCC unroll 4
    for (size_t v = 0; v < GROUP; ++v) {
      sums[v] = adds ? load(sum, bin + v * VEC_LANES) : (Complex){vec_set(0.0f), vec_set(0.0f)};
    }
    const float* response = products->response + bin;
    size_t slot = products->first;
    for (size_t left = products->count; left; --left) {
      const float* const input = products->input + slot * TWIDDLE_CHUNK_FLOATS + bin;
#pragma GCC unroll 4
      for (size_t v = 0; v < GROUP; ++v) {
        const Complex h = load_chunk(response + v * VEC_LANES);
        const Complex x = load_chunk(input + v * VEC_LANES);
        sums[v].re = vec_fnma(h.im, x.im, vec_fma(h.re, x.re, sums[v].re));
        sums[v].im = vec_fma(h.im, x.re, vec_fma(h.re, x.im, sums[v].im));
      }
      response += TWIDDLE_CHUNK_FLOATS;
      slot = slot + 1 < products->ring_size ? slot + 1 : 0;
    }
#pragma GCC unroll 4
    for (size_t v = 0; v < GROUP; ++v) {
      save(sum, bin + v * VEC_LANES, sums[v]);
    }
  }
}

static void twist(TwiddleSplit from, TwiddleSplit to, TwiddleSplit factors, size_t count) {
  for (size_t n = 0; n < count; n += VEC_LANES) {
    save(to, n, times(load(from, n), load(factors, n)));
  }
}

static void untwist(TwiddleSplit from, TwiddleSplit to, TwiddleSplit factors, size_t count) {
  for (size_t n = 0; n < count; n += VEC_LANES) {
    save(to, n, times_conjugate(load(from, n), load(factors, n)));
  }
}

VEC_INLINE Complex power(const TwiddleRadix4* factors, size_t exponent) {
  return (Complex){vec_set(factors->re[exponent - 1]), vec_set(factors->im[exponent - 1])};
}

// Takes a polynomial modulo z^(4 stride) - w^4 to its remainders modulo z^stride - w, - i w, + w and + i w.
static void split(TwiddleSplit from, TwiddleSplit to, const TwiddleRadix4* factors, size_t stride,
                  size_t count) {
  const Complex w1 = power(factors, 1);
  const Complex w2 = power(factors, 2);
  const Complex w3 = power(factors, 3);
  for (size_t n = 0; n < count; n += VEC_LANES) {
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

static void merge(TwiddleSplit from, TwiddleSplit to, const TwiddleRadix4* factors, size_t stride,
                  size_t count) {
  const Complex w1 = power(factors, 1);
  const Complex w2 = power(factors, 2);
  const Complex w3 = power(factors, 3);
  for (size_t n = 0; n < count; n += VEC_LANES) {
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

const TwiddleConvolverKernel TWIDDLE_KERNEL(twiddle_convolver_kernel) = {
    .head = head,
    .add = add,
    .store = store,
    .multiply = multiply,
    .twist = twist,
    .untwist = untwist,
    .split = split,
    .merge = merge,
};
