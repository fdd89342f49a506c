// The digital filters of the Audio EQ Cookbook, in double precision. These functions are pure.

#ifndef TWIDDLE_EFFECTS_EQ_BIQUAD_H
#define TWIDDLE_EFFECTS_EQ_BIQUAD_H

typedef enum {
  TWIDDLE_BIQUAD_BELL,
  TWIDDLE_BIQUAD_LOW_SHELF,
  TWIDDLE_BIQUAD_HIGH_SHELF,
  TWIDDLE_BIQUAD_LOW_PASS,
  TWIDDLE_BIQUAD_HIGH_PASS,
  TWIDDLE_BIQUAD_BAND_PASS, ///< 0 dB at its centre
  TWIDDLE_BIQUAD_NOTCH,
  TWIDDLE_BIQUAD_ALL_PASS,
} TwiddleBiquadType;

/// (b0 + b1 / z + b2 / z^2) / (1 + a1 / z + a2 / z^2)
typedef struct {
  double b0, b1, b2, a1, a2;
} TwiddleBiquad;

/// `frequency` is in cycles a sample, and `gain` in dB. From 0.5 on, the result is the plain gain that the
/// filter tends to there.
TwiddleBiquad twiddle_biquad(TwiddleBiquadType type, double frequency, double gain, double q);

/// The Q of a bandwidth in octaves.
double twiddle_biquad_bandwidth_q(double octaves, double frequency);

/// The Q of a shelf with the slope S, or NaN if it cannot be so steep. And the reverse.
double twiddle_biquad_slope_q(double slope, double gain);
double twiddle_biquad_q_slope(double q, double gain);

/// The gain in dB.
double twiddle_biquad_decibels(const TwiddleBiquad* biquad, double frequency);

#endif
