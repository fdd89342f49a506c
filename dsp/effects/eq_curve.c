#include "dsp/effects/eq_curve.h"

#include <math.h>
#include <stdlib.h>

static const double pi = 3.14159265358979323846;

// A Butterworth filter whose sharpest pair of poles is moved by Q. With two poles, that is the Cookbook's.
static void shape_pass(TwiddleEqShape* shape, const TwiddleEqBand* band) {
  const int poles = (int)fmaxf(1.0f, roundf(band->slope / TWIDDLE_EQ_DB_PER_POLE));
  shape->order = band->type == TWIDDLE_EQ_LOW_PASS ? poles : -poles;
  if (poles > 1) {
    const double damping = 2.0 * sin(pi / (2.0 * poles));
    shape->zeros.linear = damping * damping;
    shape->poles.linear *= shape->zeros.linear / 2.0;
  }
}

TwiddleEqShape twiddle_eq_shape(const TwiddleEqBand* band) {
  const double a = pow(10.0, band->gain / 40.0);
  const double width = 1.0 / ((double)band->q * band->q);
  TwiddleEqShape shape = {band->frequency, {1.0, width, 1.0}, {1.0, width, 1.0}, 0};
  switch (band->type) {
  case TWIDDLE_EQ_BELL:
    shape.zeros.linear *= a * a;
    shape.poles.linear /= a * a;
    break;
  case TWIDDLE_EQ_LOW_SHELF:
    shape.zeros = (TwiddleEqQuadratic){a * a, a * a * a * width, a};
    shape.poles = (TwiddleEqQuadratic){1.0, a * width, a};
    break;
  case TWIDDLE_EQ_HIGH_SHELF:
    shape.zeros = (TwiddleEqQuadratic){a, a * a * a * width, a * a};
    shape.poles = (TwiddleEqQuadratic){a, a * width, 1.0};
    break;
  case TWIDDLE_EQ_HIGH_PASS:
  case TWIDDLE_EQ_LOW_PASS:
    shape_pass(&shape, band);
    break;
  case TWIDDLE_EQ_NOTCH:
    shape.zeros.linear = 0.0;
    break;
  }
  return shape;
}

static double quadratic_power(const TwiddleEqQuadratic* quadratic, double x) {
  const double real = quadratic->constant - quadratic->square * x;
  return real * real + quadratic->linear * x;
}

double twiddle_eq_shape_magnitude(const TwiddleEqShape* shape, double frequency) {
  const double ratio = frequency / shape->frequency;
  const double x = ratio * ratio;
  double power = quadratic_power(&shape->zeros, x) / quadratic_power(&shape->poles, x);
  if (shape->order) {
    double rolloff = 1.0;
    for (int pole = 0; pole < abs(shape->order); ++pole) {
      rolloff *= x;
    }
    power *= (shape->order > 0 ? 1.0 : rolloff) / (1.0 + rolloff);
  }
  return sqrt(power);
}

double twiddle_eq_band_magnitude(const TwiddleEqBand* band, double frequency) {
  const TwiddleEqShape shape = twiddle_eq_shape(band);
  return twiddle_eq_shape_magnitude(&shape, frequency);
}
