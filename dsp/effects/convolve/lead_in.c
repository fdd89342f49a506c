#include "dsp/effects/convolve/lead_in.h"

#include "dsp/stream/sizes.h"

#include <stdbool.h>

enum {
  FEWEST = 32,   ///< Taps in which noise can be told
  STRETCH = 256, ///< Taps in which chance no longer fakes an image or a gap
};

static const double arrival_height = 0.1; ///< Of the peak: this is sound for sure
static const double loudest_noise = 0.01; ///< Of the peak, as RMS
static const double crest = 6.0;          ///< Gaussian noise passes this many RMS once in 500 million taps
static const double steady_ratio = 2.0;   ///< Of RMS, from the start of the noise to its second half
static const double least_likeness = 0.4; ///< 1 for a true image, and near 0 for chance

static double rms(const TwiddleTaps* taps, size_t start, size_t end) {
  double sum = 0.0;
  for (size_t n = start; n < end; ++n) {
    const double height = twiddle_taps_height(taps, n);
    sum += height * height;
  }
  return sqrt(sum / (double)(end - start));
}

// Where the level leaves that of the noise: by one high tap, or by a long stretch of low ones.
static size_t end_of_level(const TwiddleTaps* taps, size_t start, size_t end, double level) {
  const size_t rise = twiddle_taps_first_above(taps, start, end, crest * level);
  for (size_t n = start, next = 0; n < rise; n = next + 1) {
    next = twiddle_taps_first_above(taps, n, rise, level / crest);
    if (next - n >= STRETCH) {
      return n;
    }
  }
  return rise;
}

// Goes back from `end`, and compares tap n with tap `axis` - n.
static bool has_image(const float* path, size_t length, size_t end, size_t axis) {
  double product = 0.0;
  double power = 0.0;
  size_t count = 0;
  while (count < end && axis - (end - 1 - count) < length) {
    const double before = path[end - ++count];
    const double after = path[axis - (end - count)];
    product += 2.0 * before * after;
    power += before * before + after * after;
    if (count >= STRETCH && fabs(product) > least_likeness * power) {
      return true;
    }
  }
  return count >= FEWEST && fabs(product) > least_likeness * power;
}

// Where the first of the linear-phase filters begins, judging by where it ends; or else `end`. Each path has
// a peak of its own, and the axis of an even length lies beside it.
static size_t start_of_symmetry(const TwiddleTaps* taps, size_t end) {
  size_t start = end;
  for (size_t p = 0; p < taps->channels * taps->channels; ++p) {
    const float* const path = taps->paths[p];
    size_t peak = 0;
    size_t last = 0;
    for (size_t n = 0; path && n < taps->length; ++n) {
      peak = fabsf(path[n]) > fabsf(path[peak]) ? n : peak;
      last = path[n] != 0.0f ? n : last;
    }
    for (size_t axis = 2 * peak - 1; peak >= end && axis <= 2 * peak + 1; ++axis) {
      if (has_image(path, last + 1, end, axis)) {
        start = twiddle_min_size(start, axis > last ? axis - last : 0);
      }
    }
  }
  return start;
}

size_t twiddle_lead_in(const TwiddleTaps* taps, size_t peak) {
  const double top = twiddle_taps_height(taps, peak);
  const size_t first = twiddle_taps_first_above(taps, 0, peak, 0.0);
  const size_t arrival = twiddle_taps_first_above(taps, first, peak, arrival_height * top);
  if (arrival < first + FEWEST) {
    return first;
  }
  const double level = rms(taps, first, first + (arrival - first) / 4);
  const size_t change = end_of_level(taps, first, arrival, level);
  if (level > loudest_noise * top || change < first + FEWEST) {
    return first;
  }
  const size_t end = start_of_symmetry(taps, change);
  if (end < first + FEWEST) {
    return first;
  }
  const size_t span = end - first;
  return rms(taps, first + span / 2, end) <= steady_ratio * rms(taps, first, first + span / 4) ? end : first;
}
