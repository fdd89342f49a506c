#include "tests/support/convolution.h"

#include <twiddle/reference.h>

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

// The imaginary part of (in + i taps) squared is twice the convolution.
void convolve_exactly(const float* taps, size_t length, const float* in, float* out, size_t frames) {
  size_t size = 2;
  while (size < length + frames) {
    size *= 2;
  }
  TwiddleComplex* const x = allocate(size, sizeof *x);
  for (size_t n = 0; n < size; ++n) {
    x[n] = (TwiddleComplex){n < frames ? in[n] : 0.0, n < length ? taps[n] : 0.0};
  }
  twiddle_dif_to_reversed(x, size, TWIDDLE_FORWARD);
  for (size_t n = 0; n < size; ++n) {
    x[n] = (TwiddleComplex){x[n].re * x[n].re - x[n].im * x[n].im, 2.0 * x[n].re * x[n].im};
  }
  twiddle_dit_from_reversed(x, size, TWIDDLE_INVERSE);
  for (size_t n = 0; n < frames; ++n) {
    out[n] = (float)(x[n].im / (2.0 * (double)size));
  }
  free(x);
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

double tone_roughness(const float* samples, size_t count, double frequency) {
  const double twice_cosine = 2.0 * cos(two_pi * frequency);
  double worst = 0.0;
  for (size_t n = 2; n < count && !isnan(worst); ++n) {
    const double rest = fabs(samples[n] - twice_cosine * samples[n - 1] + samples[n - 2]);
    worst = rest <= worst ? worst : rest;
  }
  return worst;
}
