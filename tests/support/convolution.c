#include "tests/support/convolution.h"

#include <math.h>
#include <stdlib.h>

static const double two_pi = 6.283185307179586477;

static void* allocate(size_t count, size_t size) {
  void* const memory = calloc(count, size);
  if (!memory) {
    abort();
  }
  return memory;
}

static void transform(double complex* x, size_t size, const double complex* roots, size_t stride,
                      int forward) {
  const size_t half = size / 2;
  for (size_t n = 0; forward && n < half; ++n) {
    const double complex a = x[n];
    x[n] = a + x[n + half];
    x[n + half] = (a - x[n + half]) * roots[n * stride];
  }
  if (half > 1) {
    transform(x, half, roots, 2 * stride, forward);
    transform(x + half, half, roots, 2 * stride, forward);
  }
  for (size_t n = 0; !forward && n < half; ++n) {
    const double complex b = x[n + half] * conj(roots[n * stride]);
    x[n + half] = x[n] - b;
    x[n] += b;
  }
}

// The imaginary part of (in + i taps) squared is twice the convolution.
void convolve_exactly(const float* taps, size_t length, const float* in, float* out, size_t frames) {
  size_t size = 2;
  while (size < length + frames) {
    size *= 2;
  }
  double complex* const x = allocate(size, sizeof *x);
  double complex* const roots = allocate(size / 2, sizeof *roots);
  for (size_t n = 0; n < size; ++n) {
    x[n] = (n < frames ? in[n] : 0.0) + I * (n < length ? taps[n] : 0.0);
  }
  for (size_t n = 0; n < size / 2; ++n) {
    roots[n] = cexp(-I * two_pi * (double)n / (double)size);
  }
  transform(x, size, roots, 1, 1);
  for (size_t n = 0; n < size; ++n) {
    x[n] *= x[n];
  }
  transform(x, size, roots, 1, 0);
  for (size_t n = 0; n < frames; ++n) {
    out[n] = (float)(cimag(x[n]) / (2.0 * (double)size));
  }
  free(x);
  free(roots);
}

double convolution_error_db(const float* taps, size_t length, const float* in, const float* out,
                            size_t frames) {
  float* const exact = allocate(frames, sizeof *exact);
  convolve_exactly(taps, length, in, exact, frames);
  double signal = 0.0;
  double error = 0.0;
  for (size_t n = 0; n < frames; ++n) {
    const double difference = (double)out[n] - exact[n];
    signal += (double)exact[n] * exact[n];
    error += difference * difference;
  }
  free(exact);
  return 10.0 * log10(error / signal);
}

double complex taps_response(const float* taps, size_t length, double frequency) {
  const double complex step = cexp(-I * two_pi * frequency);
  double complex sum = 0.0;
  for (size_t n = length; n--;) {
    sum = sum * step + taps[n];
  }
  return sum;
}

double taps_gain_db(const float* taps, size_t length, double frequency) {
  return 20.0 * log10(cabs(taps_response(taps, length, frequency)));
}
