#include "dsp/effects/eq/phase.h"

#include <math.h>
#include <string.h>

static const double pi = 3.14159265358979323846;

// Fejer's first rule. Its nodes crowd at both ends, where the integrand bends most.
TwiddleEqQuadrature twiddle_eq_quadrature(void) {
  TwiddleEqQuadrature quadrature;
  for (int n = 0; n < TWIDDLE_EQ_PHASE_TERMS; ++n) {
    const double angle = pi * (n + 0.5) / TWIDDLE_EQ_PHASE_TERMS;
    const double node = (1.0 - cos(angle)) / 2.0;
    double weight = 1.0;
    for (int m = 2; m <= TWIDDLE_EQ_PHASE_TERMS; m += 2) {
      weight -= 2.0 * cos(m * angle) / (m * m - 1);
    }
    quadrature.nodes[n] = (float)node;
    quadrature.depths[n] = (float)(2.0 * atanh(node));
    quadrature.weights[n] = (float)(-2.0 / pi * weight / TWIDDLE_EQ_PHASE_TERMS);
  }
  return quadrature;
}

TwiddleEqPhase twiddle_eq_phase_none(const TwiddleEqQuadrature* quadrature) {
  TwiddleEqPhase phase = {0};
  memcpy(phase.nodes, quadrature->nodes, sizeof phase.nodes);
  return phase;
}

// No root lies to the right of s, so the angle is from 0 to pi and needs no unwrapping.
static float polynomial_angle(const float* terms, float re, float im) {
  return atan2f((terms[1] + 2.0f * terms[2] * re) * im,
                terms[0] + terms[1] * re + terms[2] * (re * re - im * im));
}

static float section_angle(const TwiddleEqSection* section, float depth) {
  const float re = depth / ((float)(2.0 * pi) * section->frequency);
  const float im = 0.5f / section->frequency;
  return polynomial_angle(section->zeros, re, im) - polynomial_angle(section->poles, re, im);
}

void twiddle_eq_phase_add(TwiddleEqPhase* phase, const TwiddleEqQuadrature* quadrature,
                          const TwiddleEqSection* section) {
  const float at_nyquist = section_angle(section, 0.0f);
  phase->slope -= 2.0f * at_nyquist;
  for (size_t n = 0; n < TWIDDLE_EQ_PHASE_TERMS; ++n) {
    phase->weights[n] +=
        quadrature->weights[n] * (section_angle(section, quadrature->depths[n]) - at_nyquist);
  }
}
