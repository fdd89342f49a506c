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
  for (size_t stride = TWIDDLE_LOBE_STEPS / 2; stride > 0; stride /= 2) {
    step += stride * (lobe->tilt[step + stride] < tilt); // No branch, which noise would mispredict
  }
  const float beyond = (tilt - lobe->tilt[step]) / (lobe->tilt[step + 1] - lobe->tilt[step]);
  const float part = beyond < 1.0f ? beyond : 1.0f;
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

static size_t bin_at(const Region* region, size_t distance) {
  return region->from_top ? region->bins->count - 1 - distance : distance;
}

/// Least squares. With time counted from the frame's middle, the image adds to the real parts and takes
/// from the imaginary ones, so each has one unknown of its own.
static TwiddleEdgeFit fit_sine(const Region* region, double distance) {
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
  return (TwiddleEdgeFit){distance, re * re + im * im, 1.0 - (re * match[0] + im * match[1]) / total};
}

static TwiddleEdgeFit golden_section_search(const Region* region, double low, double high) {
  const double golden = 0.5 * (sqrt(5.0) - 1.0);
  TwiddleEdgeFit left = fit_sine(region, high - golden * (high - low));
  TwiddleEdgeFit right = fit_sine(region, low + golden * (high - low));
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

static size_t distance_of_peak(const TwiddleBins* bins) {
  return twiddle_min_size(bins->strongest, bins->count - 1 - bins->strongest);
}

static bool peak_is_near_edge(const TwiddleBins* bins) {
  return distance_of_peak(bins) <= EDGE_BINS && bins->power[bins->strongest] > 0.0f;
}

static Region region_of_peak(const TwiddleBins* bins) {
  const size_t distance = distance_of_peak(bins);
  return (Region){bins, bins->strongest > bins->count / 2, distance - twiddle_min_size(distance, FIT_REACH),
                  distance + FIT_REACH + 1};
}

static double closest_distance(double bin_width) {
  return fmin(CLOSEST_HZ / bin_width, CLOSEST_BINS);
}

TwiddleEdgeFit twiddle_tone_scan_edge(const TwiddleBins* bins, double bin_width) {
  if (!peak_is_near_edge(bins)) {
    return (TwiddleEdgeFit){.misfit = 1.0};
  }
  const Region region = region_of_peak(bins);
  const double lowest = fmax((double)distance_of_peak(bins) - SEARCH_BINS, closest_distance(bin_width));
  TwiddleEdgeFit best = fit_sine(&region, lowest);
  for (size_t step = 1; (double)step * COARSE_BINS <= 2.0 * SEARCH_BINS; ++step) {
    const TwiddleEdgeFit fit = fit_sine(&region, lowest + (double)step * COARSE_BINS);
    best = fit.misfit < best.misfit ? fit : best;
  }
  return best;
}

bool twiddle_tone_near_edge(const TwiddleBins* bins, double bin_width, TwiddleEdgeFit rough,
                            TwiddleTone* tone) {
  if (!peak_is_near_edge(bins)) {
    return false;
  }
  const Region region = region_of_peak(bins);
  TwiddleEdgeFit fit = rough;
  if (rough.misfit < MAX_COARSE_MISFIT) {
    fit = golden_section_search(&region, fmax(rough.distance - COARSE_BINS, closest_distance(bin_width)),
                                rough.distance + COARSE_BINS);
  }
  if (distance_of_peak(bins) == 0) {
    const TwiddleEdgeFit on_edge = fit_sine(&region, 0.0); // A constant offset, or its like at half the rate
    fit = on_edge.misfit < fit.misfit ? on_edge : fit;
  }
  if (!(fit.misfit < MAX_MISFIT)) {
    return false;
  }
  for (size_t d = region.first; d < region.end; ++d) {
    const double response = twiddle_window_response(bins->window, (double)d - fit.distance);
    bins->power[bin_at(&region, d)] = (float)(fit.power * response * response);
  }
  *tone = (TwiddleTone){region.from_top ? (double)(bins->count - 1) - fit.distance : fit.distance,
                        (float)fit.power};
  return true;
}
