#include "dsp/stream/curve.h"

#include "dsp/stream/sizes.h"

#include <math.h>

#define LOG_SPAN log(TWIDDLE_CURVE_HIGH_HZ / TWIDDLE_CURVE_LOW_HZ)

double twiddle_curve_frequency(double point) {
  return TWIDDLE_CURVE_LOW_HZ * exp(LOG_SPAN * point / (TWIDDLE_CURVE_POINTS - 1));
}

double twiddle_curve_point(double frequency) {
  return log(frequency / TWIDDLE_CURVE_LOW_HZ) / LOG_SPAN * (TWIDDLE_CURVE_POINTS - 1);
}

/// Writes the highest value around each point, or the lowest if `sign` is -1. Returns how many points lie
/// below rate / 2.
static size_t gather(const float* values, size_t bins, double rate, float sign, float* points) {
  const double half_step = twiddle_curve_frequency(0.5) / TWIDDLE_CURVE_LOW_HZ;
  const double last_bin = (double)(bins - 1);
  double centre = TWIDDLE_CURVE_LOW_HZ / (0.5 * rate) * last_bin;
  size_t bin = (size_t)ceil(centre / half_step);
  size_t point = 0;
  for (; point < TWIDDLE_CURVE_POINTS && centre < last_bin * half_step; ++point) {
    const size_t below = twiddle_min_size((size_t)centre, bins - 2);
    const float fraction = centre < last_bin ? (float)(centre - (double)below) : 1.0f;
    float extreme = sign * (values[below] + fraction * (values[below + 1] - values[below]));
    for (const size_t end = (size_t)(centre * half_step) + 1; bin < end && bin < bins; ++bin) {
      extreme = sign * values[bin] > extreme ? sign * values[bin] : extreme;
    }
    points[point] = sign * extreme;
    centre *= half_step * half_step;
  }
  return point;
}

float twiddle_curve_decibels(float power) {
  const float decibels = power > 0.0f ? 10.0f * log10f(power) : TWIDDLE_CURVE_FLOOR_DB;
  return decibels > TWIDDLE_CURVE_FLOOR_DB ? decibels : TWIDDLE_CURVE_FLOOR_DB;
}

void twiddle_curve_from_gains(const float* gains, size_t bins, double rate, float* curve) {
  const size_t covered = gather(gains, bins, rate, -1.0f, curve);
  for (size_t point = 0; point < TWIDDLE_CURVE_POINTS; ++point) {
    const float gain = point < covered ? curve[point] : gains[bins - 1];
    curve[point] = twiddle_curve_decibels(gain * gain);
  }
}

void twiddle_curve_gather_powers(const float* powers, size_t bins, double rate, float* points) {
  for (size_t point = gather(powers, bins, rate, 1.0f, points); point < TWIDDLE_CURVE_POINTS; ++point) {
    points[point] = 0.0f;
  }
}

void twiddle_curve_from_powers(const float* powers, size_t bins, double rate, float scale, float* curve) {
  twiddle_curve_gather_powers(powers, bins, rate, curve);
  for (size_t point = 0; point < TWIDDLE_CURVE_POINTS; ++point) {
    curve[point] = twiddle_curve_decibels(scale * curve[point]);
  }
}

float twiddle_curve_noise_scale(size_t size, float noise_bandwidth, double rate) {
  return (float)(TWIDDLE_CURVE_BANDWIDTH_HZ * (double)size / (noise_bandwidth * rate));
}
