#include "tests/unit/test_fft/signals.h"

#include <twiddle/fft.h>

#include <stdlib.h>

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

static void real_in_place(TwiddleDirection direction, float* re, float* im, size_t size) {
  TwiddleRealFft* fft = twiddle_real_fft_new(size);
  ck_assert_ptr_nonnull(fft);
  if (direction == TWIDDLE_FORWARD) {
    twiddle_real_fft_forward(fft, re, re, im);
    for (size_t k = 1; k < size / 2; ++k) {
      re[size - k] = re[k];
      im[size - k] = -im[k];
    }
  } else {
    twiddle_real_fft_inverse(fft, re, im, re);
    for (size_t n = 0; n < size; ++n) {
      im[n] = 0;
    }
  }
  twiddle_real_fft_free(fft);
}

static void complex_in_place(TwiddleDirection direction, float* re, float* im, size_t size) {
  TwiddleComplexFft* fft = twiddle_complex_fft_new(size);
  ck_assert_ptr_nonnull(fft);
  (direction == TWIDDLE_FORWARD ? twiddle_complex_fft_forward : twiddle_complex_fft_inverse)(fft, re, im, re,
                                                                                             im);
  twiddle_complex_fft_free(fft);
}

void fast_transform(Kind kind, TwiddleDirection direction, const TwiddleComplex* in, TwiddleComplex* out,
                    size_t size) {
  float* re = calloc(2 * size, sizeof(float));
  ck_assert_ptr_nonnull(re);
  float* im = re + size;
  for (size_t n = 0; n < size; ++n) {
    re[n] = (float)in[n].re;
    im[n] = (float)in[n].im;
  }
  (kind == KIND_REAL ? real_in_place : complex_in_place)(direction, re, im, size);
  for (size_t n = 0; n < size; ++n) {
    out[n] = (TwiddleComplex){re[n], im[n]};
  }
  free(re);
}
