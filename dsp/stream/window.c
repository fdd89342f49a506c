#include "dsp/stream/window_terms.h"

#include <math.h>

enum { TERMS = TWIDDLE_WINDOW_TERMS };

const double* twiddle_window_terms(TwiddleWindow window) {
  static const double hann[TERMS] = {0.5, 0.5};
  static const double hamming[TERMS] = {0.54, 0.46};
  static const double blackman_harris[TERMS] = {0.35875, 0.48829, 0.14128, 0.01168};
  static const double flat_top[TERMS] = {0.21557895, 0.41663158, 0.277263158, 0.083578947, 0.006947368};
  switch (window) {
  case TWIDDLE_WINDOW_HAMMING:
    return hamming;
  case TWIDDLE_WINDOW_BLACKMAN_HARRIS:
    return blackman_harris;
  case TWIDDLE_WINDOW_FLAT_TOP:
    return flat_top;
  default:
    return hann;
  }
}

double twiddle_window_value(TwiddleWindow window, double position) {
  if (window == TWIDDLE_WINDOW_SINE) {
    return sin(TWIDDLE_PI * position);
  }
  // Chebyshev's recurrence gives the cosine of each multiple of the angle from the first.
  const double* terms = twiddle_window_terms(window);
  const double first = -cos(2.0 * TWIDDLE_PI * position);
  double previous = 1.0;
  double current = first;
  double sum = terms[0];
  for (size_t k = 1; k < TERMS; ++k) {
    sum += terms[k] * current;
    const double next = 2.0 * first * current - previous;
    previous = current;
    current = next;
  }
  return sum;
}

void twiddle_window_fill(TwiddleWindow window, float* samples, size_t size) {
  for (size_t n = 0; n < size; ++n) {
    samples[n] = (float)twiddle_window_value(window, (double)n / (double)size);
  }
}

double twiddle_window_coherent_gain(TwiddleWindow window) {
  return window == TWIDDLE_WINDOW_SINE ? 2.0 / TWIDDLE_PI : twiddle_window_terms(window)[0];
}

double twiddle_window_power_gain(TwiddleWindow window) {
  if (window == TWIDDLE_WINDOW_SINE) {
    return 0.5;
  }
  const double* terms = twiddle_window_terms(window);
  double sum = terms[0] * terms[0];
  for (size_t k = 1; k < TERMS; ++k) {
    sum += 0.5 * terms[k] * terms[k];
  }
  return sum;
}

double twiddle_window_noise_bandwidth(TwiddleWindow window) {
  const double gain = twiddle_window_coherent_gain(window);
  return twiddle_window_power_gain(window) / (gain * gain);
}

double twiddle_window_response(TwiddleWindow window, double offset) {
  const double* terms = twiddle_window_terms(window);
  const double distance = fabs(offset);
  const size_t whole = (size_t)(distance + 0.5);
  if (distance == (double)whole) {
    return whole == 0 ? 1.0 : whole < TERMS ? 0.5 * terms[whole] / terms[0] : 0.0;
  }
  // Each term adds two sinc functions, whole bins apart, so that all share one sine but for its sign.
  double sine = sin(TWIDDLE_PI * (distance - (double)whole)) / (whole % 2 ? -TWIDDLE_PI : TWIDDLE_PI);
  double sum = 0.0;
  for (size_t k = 0; k < TERMS && terms[k] != 0.0; ++k) {
    sum += terms[k] * sine * distance / ((distance - (double)k) * (distance + (double)k));
    sine = -sine;
  }
  return sum / terms[0];
}
