#include "tests/unit/test_fft/signals.h"

#include <twiddle/fft.h>

#include <stdlib.h>

bool size_suits(Kind kind, size_t size) {
  size_t rest = size;
  for (size_t factor = 2; factor <= 5; ++factor) {
    while (rest > 1 && rest % factor == 0) {
      rest /= factor;
    }
  }
  return size >= 2 && rest == 1 && (kind == KIND_COMPLEX || size % 2 == 0);
}

TwiddleComplex* signal_new(size_t size) {
  TwiddleComplex* signal = calloc(size, sizeof *signal);
  ck_assert_ptr_nonnull(signal);
  return signal;
}

void signal_fill(TwiddleComplex* signal, size_t size, Kind kind, Random* random) {
  for (size_t n = 0; n < size; ++n) {
    signal[n].re = (float)random_uniform(random, -1, 1);
    signal[n].im = kind == KIND_REAL ? 0 : (float)random_uniform(random, -1, 1);
  }
}

double signal_error(const TwiddleComplex* got, const TwiddleComplex* expected, double scale, size_t size) {
  double error = 0;
  double energy = 0;
  for (size_t n = 0; n < size; ++n) {
    const TwiddleComplex wanted = complex_scale(expected[n], scale);
    const TwiddleComplex difference = complex_subtract(got[n], wanted);
    error += difference.re * difference.re + difference.im * difference.im;
    energy += wanted.re * wanted.re + wanted.im * wanted.im;
  }
  return sqrt(error / energy);
}

static void real_in_place(TwiddleRealFft* fft, Layout layout, bool forward, float* re, float* im) {
  if (layout == LAYOUT_INTERLEAVED) {
    (forward ? twiddle_real_fft_forward_interleaved : twiddle_real_fft_inverse_interleaved)(fft, re, re);
  } else if (forward) {
    twiddle_real_fft_forward(fft, re, re, im);
  } else {
    twiddle_real_fft_inverse(fft, re, im, re);
  }
}

static void complex_in_place(TwiddleComplexFft* fft, Layout layout, bool forward, float* re, float* im) {
  if (layout == LAYOUT_INTERLEAVED) {
    (forward ? twiddle_complex_fft_forward_interleaved : twiddle_complex_fft_inverse_interleaved)(fft, re,
                                                                                                  re);
  } else {
    (forward ? twiddle_complex_fft_forward : twiddle_complex_fft_inverse)(fft, re, im, re, im);
  }
}

void fast_transforms(Kind kind, Layout layout, TwiddleDirection direction, const TwiddleComplex* in,
                     TwiddleComplex* out, size_t size, size_t count) {
  TwiddleRealFft* real = kind == KIND_REAL ? twiddle_real_fft_new(size) : NULL;
  TwiddleComplexFft* both = kind == KIND_COMPLEX ? twiddle_complex_fft_new(size) : NULL;
  float* re = calloc(2 * size, sizeof(float));
  ck_assert(re && (real || both));
  const bool forward = direction == TWIDDLE_FORWARD;
  const size_t step = layout == LAYOUT_SPLIT ? 1 : 2;
  float* im = layout == LAYOUT_SPLIT ? re + size : re + 1;
  for (; count > 0; --count, in += size, out += size) {
    for (size_t n = 0; n < size; ++n) {
      im[n * step] = (float)in[n].im;
      re[real && forward ? n : n * step] = (float)in[n].re;
    }
    real ? real_in_place(real, layout, forward, re, im) : complex_in_place(both, layout, forward, re, im);
    for (size_t n = 0; n < size; ++n) {
      out[n] = real && !forward       ? (TwiddleComplex){re[n], 0}
               : real && n > size / 2 ? (TwiddleComplex){out[size - n].re, -out[size - n].im}
                                      : (TwiddleComplex){re[n * step], im[n * step]};
    }
  }
  free(re);
  twiddle_real_fft_free(real);
  twiddle_complex_fft_free(both);
}

void fast_transform(Kind kind, TwiddleDirection direction, const TwiddleComplex* in, TwiddleComplex* out,
                    size_t size) {
  fast_transforms(kind, LAYOUT_SPLIT, direction, in, out, size, 1);
}
