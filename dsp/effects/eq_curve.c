#include "dsp/effects/eq_curve.h"

#include <math.h>

static const float pi = 3.14159265f;

// A Butterworth filter whose sharpest pair of poles is moved by Q. With two poles, that is the Cookbook's.
static TwiddleEqShape shape_pass(const TwiddleEqBand* band) {
  const float wanted = roundf(band->slope / TWIDDLE_EQ_DB_PER_POLE);
  const size_t order = (size_t)fminf(fmaxf(wanted, 1.0f), 2 * TWIDDLE_EQ_MAX_SECTIONS);
  const float high = band->type == TWIDDLE_EQ_HIGH_PASS ? 1.0f : 0.0f;
  TwiddleEqShape shape = {0};
  for (size_t pair = 0; pair < order / 2; ++pair) {
    const float flat = 2.0f * sinf(pi * (float)(2 * pair + 1) / (float)(2 * order));
    const float damping = pair ? flat : flat * sqrtf(0.5f) / band->q;
    shape.sections[shape.count++] =
        (TwiddleEqSection){band->frequency, {1.0f - high, 0.0f, high}, {1.0f, damping, 1.0f}};
  }
  if (order % 2) {
    shape.sections[shape.count++] =
        (TwiddleEqSection){band->frequency, {1.0f - high, high, 0.0f}, {1.0f, 1.0f, 0.0f}};
  }
  return shape;
}

bool twiddle_eq_type_has_gain(TwiddleEqType type) {
  return type == TWIDDLE_EQ_BELL || type == TWIDDLE_EQ_LOW_SHELF || type == TWIDDLE_EQ_HIGH_SHELF;
}

bool twiddle_eq_band_is_neutral(const TwiddleEqBand* band) {
  return band->gain == 0.0f && twiddle_eq_type_has_gain(band->type);
}

TwiddleEqShape twiddle_eq_shape(const TwiddleEqBand* band) {
  const float a = powf(10.0f, band->gain / 40.0f);
  const float width = 1.0f / band->q;
  const float shelf = sqrtf(a) * width;
  const float hz = band->frequency;
  const bool has_gain = !twiddle_eq_band_is_neutral(band);
  switch (band->type) {
  case TWIDDLE_EQ_BELL:
    return (TwiddleEqShape){has_gain, {{hz, {1.0f, width * a, 1.0f}, {1.0f, width / a, 1.0f}}}};
  case TWIDDLE_EQ_LOW_SHELF:
    return (TwiddleEqShape){has_gain, {{hz, {a * a, a * shelf, a}, {1.0f, shelf, a}}}};
  case TWIDDLE_EQ_HIGH_SHELF:
    return (TwiddleEqShape){has_gain, {{hz, {a, a * shelf, a * a}, {a, shelf, 1.0f}}}};
  case TWIDDLE_EQ_NOTCH:
    return (TwiddleEqShape){1, {{hz, {1.0f, 0.0f, 1.0f}, {1.0f, width, 1.0f}}}};
  case TWIDDLE_EQ_HIGH_PASS:
  case TWIDDLE_EQ_LOW_PASS:
    break;
  }
  return shape_pass(band);
}

static double polynomial_power(const float* terms, double w) {
  const double real = terms[0] - terms[2] * w * w;
  const double imaginary = terms[1] * w;
  return real * real + imaginary * imaginary;
}

double twiddle_eq_shape_magnitude(const TwiddleEqShape* shape, double frequency) {
  double power = 1.0;
  for (size_t s = 0; s < shape->count; ++s) {
    const TwiddleEqSection* const section = &shape->sections[s];
    const double w = frequency / section->frequency;
    power *= polynomial_power(section->zeros, w) / polynomial_power(section->poles, w);
  }
  return sqrt(power);
}

double twiddle_eq_band_magnitude(const TwiddleEqBand* band, double frequency) {
  const TwiddleEqShape shape = twiddle_eq_shape(band);
  return twiddle_eq_shape_magnitude(&shape, frequency);
}
