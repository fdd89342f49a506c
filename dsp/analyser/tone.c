#include "dsp/analyser/tone.h"

#include "dsp/stream/sizes.h"
#include "dsp/stream/window_terms.h"

#include <math.h>

#define CLOSEST_HZ 15.0  // Nearer to an edge, a short frame cannot tell a faint sine from a huge slow one
#define CLOSEST_BINS 0.5 // A frame that holds half a cycle always can
#define MAX_MISFIT 1e-4  // Of the power around the peak
#define SEARCH_BINS 3.0  // How far the image can move the strongest bin
#define COARSE_BINS 0.5
#define MAX_COARSE_MISFIT 0.25

enum {
  EDGE_BINS = 12, ///< Beyond, even the Hamming window's image changes a level by under 0.05 dB
  FIT_REACH = 5,  ///< Half the widest main lobe
  SEARCH_STEPS = 20,
};

void twiddle_lobe_init(TwiddleLobe* lobe, TwiddleWindow window) {
  for (size_t step = 0; step <= TWIDDLE_LOBE_STEPS; ++step) {
    const double offset = 0.5 * (double)step / TWIDDLE_LOBE_STEPS;
    const double below = twiddle_window_response(window, 1.0 + offset);
    const double above = twiddle_window_response(window, 1.0 - offset);
    lobe->tilt[step] = (float)((above - below) / (above + below));
    lobe->power[step] = (float)pow(twiddle_window_response(window, offset), 2.0);
  }
}

size_t twiddle_strongest_bin(const float* power, size_t first, size_t end) {
  size_t strongest = first;
  float highest = power[first];
  for (size_t k = first + 1; k < end; ++k) {
    strongest = power[k] > highest ? k : strongest;
    highest = power[k] > highest ? power[k] : highest;
  }
  return strongest;
}

TwiddleTone twiddle_tone_between_bins(const TwiddleLobe* lobe, size_t bin, float below, float power,
                                      float above) {
  const float sum = sqrtf(above) + sqrtf(below);
  const float tilt = sum > 0.0f ? fabsf(sqrtf(above) - sqrtf(below)) / sum : 0.0f;
  size_t step = 0;
  while (step + 1 < TWIDDLE_LOBE_STEPS && lobe->tilt[step + 1] < tilt) {
    ++step;
  }
  const float part = fminf((tilt - lobe->tilt[step]) / (lobe->tilt[step + 1] - lobe->tilt[step]), 1.0f);
  const double offset = 0.5 * ((double)step + part) / TWIDDLE_LOBE_STEPS;
  const float loss = lobe->power[step] + part * (lobe->power[step + 1] - lobe->power[step]);
  return (TwiddleTone){(double)bin + (above > below ? offset : -offset), power / loss};
}

/// The bins around a peak, counted from the nearer edge.
typedef struct {
  const TwiddleBins* bins;
  bool from_top;
  size_t first;
  size_t end;
} Region;

typedef struct {
  double distance; ///< From the edge, in bins
  double power;
  double misfit;
} Fit;

static size_t bin_at(const Region* region, size_t distance) {
  return region->from_top ? region->bins->count - 1 - distance : distance;
}

/// Least squares. With time counted from the frame's middle, the image adds to the real parts and takes
/// from the imaginary ones, so each has one unknown of its own.
static Fit fit_sine(const Region* region, double distance) {
  const TwiddleBins* bins = region->bins;
  double match[2] = {0.0, 0.0};
  double norm[2] = {0.0, 0.0};
  double total = 0.0;
  for (size_t d = region->first; d < region->end; ++d) {
    const size_t k = bin_at(region, d);
    const double own = twiddle_window_response(bins->window, (double)d - distance);
    const double image = twiddle_window_response(bins->window, (double)d + distance);
    const double model[2] = {own + image, own - image};
    const double seen[2] = {k % 2 ? -bins->re[k] : bins->re[k], k % 2 ? -bins->im[k] : bins->im[k]};
    for (size_t part = 0; part < 2; ++part) {
      match[part] += model[part] * seen[part];
      norm[part] += model[part] * model[part];
      total += seen[part] * seen[part];
    }
  }
  const double re = match[0] / norm[0];
  const double im = distance > 0.0 ? match[1] / norm[1] : 0.0;
  return (Fit){distance, re * re + im * im, 1.0 - (re * match[0] + im * match[1]) / total};
}

static Fit golden_section_search(const Region* region, double low, double high) {
  const double golden = 0.5 * (sqrt(5.0) - 1.0);
  Fit left = fit_sine(region, high - golden * (high - low));
  Fit right = fit_sine(region, low + golden * (high - low));
  for (size_t step = 0; step < SEARCH_STEPS; ++step) {
    if (left.misfit < right.misfit) {
      high = right.distance;
      right = left;
      left = fit_sine(region, high - golden * (high - low));
    } else {
      low = left.distance;
      left = right;
      right = fit_sine(region, low + golden * (high - low));
    }
  }
  return left.misfit < right.misfit ? left : right;
}

/// Scans upwards from `lowest` in coarse steps, and refines the best fit if it has any promise.
static Fit search(const Region* region, double lowest, double closest) {
  Fit best = fit_sine(region, lowest);
  for (size_t step = 1; (double)step * COARSE_BINS <= 2.0 * SEARCH_BINS; ++step) {
    const Fit fit = fit_sine(region, lowest + (double)step * COARSE_BINS);
    best = fit.misfit < best.misfit ? fit : best;
  }
  if (!(best.misfit < MAX_COARSE_MISFIT)) {
    return best;
  }
  return golden_section_search(region, fmax(best.distance - COARSE_BINS, closest),
                               best.distance + COARSE_BINS);
}

bool twiddle_tone_near_edge(const TwiddleBins* bins, double bin_width, TwiddleTone* tone) {
  const size_t peak = twiddle_strongest_bin(bins->power, 0, bins->count);
  const bool from_top = peak > bins->count / 2;
  const size_t distance = from_top ? bins->count - 1 - peak : peak;
  if (distance > EDGE_BINS || bins->power[peak] == 0.0f) {
    return false;
  }
  const Region region = {bins, from_top, distance - twiddle_min_size(distance, FIT_REACH),
                         distance + FIT_REACH + 1};
  const double closest = fmin(CLOSEST_HZ / bin_width, CLOSEST_BINS);
  Fit fit = search(&region, fmax((double)distance - SEARCH_BINS, closest), closest);
  const Fit on_edge = fit_sine(&region, 0.0); // A constant offset, or its like at half the rate
  fit = distance == 0 && on_edge.misfit < fit.misfit ? on_edge : fit;
  if (!(fit.misfit < MAX_MISFIT)) {
    return false;
  }
  for (size_t d = region.first; d < region.end; ++d) {
    const double response = twiddle_window_response(bins->window, (double)d - fit.distance);
    bins->power[bin_at(&region, d)] = (float)(fit.power * response * response);
  }
  *tone = (TwiddleTone){from_top ? (double)(bins->count - 1) - fit.distance : fit.distance, (float)fit.power};
  return true;
}
