#include "dsp/effects/eq/correction/biquad.h"

#include <math.h>

static const double pi = 3.14159265358979323846;

/// Two polynomials in s, lowest power first, with s = i at the filter's frequency.
typedef struct {
  double zeros[3];
  double poles[3];
} Prototype;

static double half_gain(double decibels) {
  return pow(10.0, decibels / 40.0);
}

static Prototype prototype(TwiddleBiquadType type, double a, double width) {
  const double shelf = sqrt(a) * width;
  switch (type) {
  case TWIDDLE_BIQUAD_BELL:
    return (Prototype){{1.0, width * a, 1.0}, {1.0, width / a, 1.0}};
  case TWIDDLE_BIQUAD_LOW_SHELF:
    return (Prototype){{a * a, a * shelf, a}, {1.0, shelf, a}};
  case TWIDDLE_BIQUAD_HIGH_SHELF:
    return (Prototype){{a, a * shelf, a * a}, {a, shelf, 1.0}};
  case TWIDDLE_BIQUAD_LOW_PASS:
    return (Prototype){{1.0, 0.0, 0.0}, {1.0, width, 1.0}};
  case TWIDDLE_BIQUAD_HIGH_PASS:
    return (Prototype){{0.0, 0.0, 1.0}, {1.0, width, 1.0}};
  case TWIDDLE_BIQUAD_BAND_PASS:
    return (Prototype){{0.0, width, 0.0}, {1.0, width, 1.0}};
  case TWIDDLE_BIQUAD_NOTCH:
    return (Prototype){{1.0, 0.0, 1.0}, {1.0, width, 1.0}};
  case TWIDDLE_BIQUAD_ALL_PASS:
    break;
  }
  return (Prototype){{1.0, -width, 1.0}, {1.0, width, 1.0}};
}

// The bilinear transform, warped so that the filter's own frequency stays where it is.
static void to_digital(const double* analog, double warp, double* digital) {
  const double low = analog[0] * warp * warp;
  digital[0] = low + analog[1] * warp + analog[2];
  digital[1] = 2.0 * (low - analog[2]);
  digital[2] = low - analog[1] * warp + analog[2];
}

TwiddleBiquad twiddle_biquad(TwiddleBiquadType type, double frequency, double gain, double q) {
  const Prototype analog = prototype(type, half_gain(gain), 1.0 / q);
  if (frequency >= 0.5) {
    return (TwiddleBiquad){.b0 = analog.zeros[0] / analog.poles[0]};
  }
  double b[3];
  double a[3];
  to_digital(analog.zeros, tan(pi * frequency), b);
  to_digital(analog.poles, tan(pi * frequency), a);
  return (TwiddleBiquad){b[0] / a[0], b[1] / a[0], b[2] / a[0], a[1] / a[0], a[2] / a[0]};
}

double twiddle_biquad_bandwidth_q(double octaves, double frequency) {
  const double angle = 2.0 * pi * frequency;
  const double warp = frequency < 0.5 ? angle / sin(angle) : 1.0;
  return 0.5 / sinh(log(2.0) / 2.0 * octaves * warp);
}

double twiddle_biquad_slope_q(double slope, double gain) {
  const double a = half_gain(gain);
  return 1.0 / sqrt((a + 1.0 / a) * (1.0 / slope - 1.0) + 2.0);
}

double twiddle_biquad_q_slope(double q, double gain) {
  const double a = half_gain(gain);
  return 1.0 / ((1.0 / (q * q) - 2.0) / (a + 1.0 / a) + 1.0);
}

// About the middle term, and with the sine of half the angle, so that low frequencies keep their digits.
static double power_at(double first, double middle, double last, double frequency) {
  const double half_sine = sin(pi * frequency);
  const double real = first + middle + last - 2.0 * (first + last) * half_sine * half_sine;
  const double imaginary = (first - last) * sin(2.0 * pi * frequency);
  return real * real + imaginary * imaginary;
}

double twiddle_biquad_decibels(const TwiddleBiquad* biquad, double frequency) {
  return 10.0 * log10(power_at(biquad->b0, biquad->b1, biquad->b2, frequency) /
                      power_at(1.0, biquad->a1, biquad->a2, frequency));
}
