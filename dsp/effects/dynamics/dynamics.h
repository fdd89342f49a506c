// Tame and Unmask: cuts that come and go, band by band. They differ only in what they find to cut.
// An instance serves one thread at a time.

#ifndef TWIDDLE_EFFECTS_DYNAMICS_H
#define TWIDDLE_EFFECTS_DYNAMICS_H

#include <twiddle/attributes.h>

#include <stdbool.h>
#include <stddef.h>

typedef struct TwiddleDynamics TwiddleDynamics;

typedef enum {
  TWIDDLE_DYNAMICS_TAME,   ///< Cuts what stands above its neighbourhood
  TWIDDLE_DYNAMICS_UNMASK, ///< Cuts where the sidechain is active
} TwiddleDynamicsKind;

typedef struct {
  float depth;     ///< 0 to 1
  float sharpness; ///< 0 to 1
  float attack;    ///< In seconds, above 0
  float release;
  float low; ///< In hertz, above 0
  float high;
  float max_cut; ///< In decibels
  float link;    ///< 0 to 1
  size_t size;   ///< Nominal
  bool listen;
} TwiddleDynamicsSettings;

/// Takes one or two channels. Returns NULL if memory runs out. Configure it before it runs.
TwiddleDynamics* twiddle_dynamics_new(TwiddleDynamicsKind kind, double rate, size_t channels);

/// Accepts NULL.
void twiddle_dynamics_free(TwiddleDynamics* dynamics);

TWIDDLE_REALTIME void twiddle_dynamics_reset(TwiddleDynamics* dynamics);

TWIDDLE_REALTIME void twiddle_dynamics_configure(TwiddleDynamics* dynamics,
                                                 const TwiddleDynamicsSettings* settings);

/// For Unmask, `in` has as many sidechain channels after the main ones.
TWIDDLE_REALTIME void twiddle_dynamics_run(TwiddleDynamics* dynamics, const float* const* in,
                                           float* const* out, size_t frames);

TWIDDLE_REALTIME size_t twiddle_dynamics_latency(const TwiddleDynamics* dynamics);
TWIDDLE_REALTIME size_t twiddle_dynamics_max_latency(const TwiddleDynamics* dynamics);

/// Draws the gain of whichever channel is cut more. Returns false before the first sample.
TWIDDLE_REALTIME bool twiddle_dynamics_gain_curve(const TwiddleDynamics* dynamics, float* curve);

/// Draws the sidechain's level. Returns false before the first sample, or if there is no sidechain.
TWIDDLE_REALTIME bool twiddle_dynamics_side_curve(const TwiddleDynamics* dynamics, float* curve);

#endif
