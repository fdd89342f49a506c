// The frequency and level of the sine behind a peak in a windowed spectrum.

#ifndef TWIDDLE_ANALYSER_TONE_H
#define TWIDDLE_ANALYSER_TONE_H

#include <twiddle/window.h>

#include <stdbool.h>

enum { TWIDDLE_LOBE_STEPS = 16 };

typedef struct {
  double bin;
  float power;
} TwiddleTone;

/// The top of a window's main lobe, for tones from 0 to half a bin above a bin.
typedef struct {
  float tilt[TWIDDLE_LOBE_STEPS + 1]; ///< The neighbours' difference over their sum, in amplitude
  float power[TWIDDLE_LOBE_STEPS + 1];
} TwiddleLobe;

typedef struct {
  const float* re;
  const float* im;
  float* power;
  size_t count;
  size_t strongest;
  TwiddleWindow window;
} TwiddleBins;

typedef struct {
  double distance; ///< From the edge, in bins
  double power;
  double misfit; ///< The share of the power around the peak that the sine leaves unexplained
} TwiddleEdgeFit;

void twiddle_lobe_init(TwiddleLobe* lobe, TwiddleWindow window);

TWIDDLE_REALTIME size_t twiddle_strongest_bin(const float* power, size_t first, size_t end);

/// From the powers at a peak and beside it.
TWIDDLE_REALTIME TwiddleTone twiddle_tone_between_bins(const TwiddleLobe* lobe, size_t bin, float below,
                                                       float power, float above);

/// Near 0 and half the rate a sine overlaps its mirror image, and its bins rise and fall with its phase.
/// If the strongest peak lies there, this fits one sine to it roughly.
TWIDDLE_REALTIME TwiddleEdgeFit twiddle_tone_scan_edge(const TwiddleBins* bins, double bin_width);

/// Refines that fit. If the sine then explains the peak, this returns it, and rewrites the powers around it
/// as they would be without the image.
TWIDDLE_REALTIME bool twiddle_tone_near_edge(const TwiddleBins* bins, double bin_width, TwiddleEdgeFit rough,
                                             TwiddleTone* tone);

#endif
