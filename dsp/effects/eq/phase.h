// What turns an analog response into the minimum-phase digital one of the same magnitude.
//
// Cut off at the Nyquist frequency, an analog response rings before its start. The early part of its
// cepstrum comes from the cut alone, and follows from the angle a(y) of H(y + i pi) for y > 0. Mirroring that
// part to the late side adds this phase, with t = tan(pi f) and y = 2 atanh(u):
//
//     -2 f a(0) - (2 / pi) * integral over u from 0 to 1 of (a(y) - a(0)) * t / (1 + (u t)^2)
//
// Unlike the usual cepstrum of sampled magnitudes, it is not upset by the true zeros of notches and passes.

#ifndef TWIDDLE_EFFECTS_EQ_PHASE_H
#define TWIDDLE_EFFECTS_EQ_PHASE_H

#include "dsp/effects/eq/eq_kernel.h"

/// Points and weights for the integral.
typedef struct {
  float nodes[TWIDDLE_EQ_PHASE_TERMS];
  float depths[TWIDDLE_EQ_PHASE_TERMS]; ///< y at each node
  float weights[TWIDDLE_EQ_PHASE_TERMS];
} TwiddleEqQuadrature;

TwiddleEqQuadrature twiddle_eq_quadrature(void);

/// The phase for no sections.
TWIDDLE_REALTIME TwiddleEqPhase twiddle_eq_phase_none(const TwiddleEqQuadrature* quadrature);

/// Adds the part of one section, whose frequency is in cycles a sample.
TWIDDLE_REALTIME void twiddle_eq_phase_add(TwiddleEqPhase* phase, const TwiddleEqQuadrature* quadrature,
                                           const TwiddleEqSection* section);

#endif
