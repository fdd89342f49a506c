#include "dsp/effects/dynamics/bands.h"

#include "dsp/stream/curve.h"
#include "dsp/stream/sizes.h"

#include <math.h>

void twiddle_bands_init(TwiddleBands* bands, const TwiddleFrame* layout, double rate) {
  const double bin_hertz = rate / (double)layout->size;
  const double growth = exp2(1.0 / TWIDDLE_BANDS_PER_OCTAVE) - 1.0;
  size_t count = 0;
  // Bin 0 has no pitch. It takes the gain of the first band.
  for (size_t first = 1, bins = 0; first < layout->bins; first += bins, ++count) {
    bins = twiddle_max_size((size_t)lround(growth * (double)first), 1);
    if (first + bins + bins / 2 >= layout->bins || count + 1 == TWIDDLE_BANDS_MAX) {
      bins = layout->bins - first;
    }
    const double low = (double)first - 0.5;
    const double high = low + (double)bins;
    bands->edge[count] = (uint32_t)first;
    bands->centre[count] = (uint32_t)(first + bins / 2);
    bands->octave.at[count] = (float)log2(0.5 * (low + high) * bin_hertz);
    bands->width.at[count] = (float)log2(high / low);
    bands->hertz.at[count] = (float)(((double)bins + layout->noise_bandwidth - 0.5) * bin_hertz);
    bands->scale.at[count] = 1.0f / (bands->width.at[count] * layout->noise_bandwidth);
  }
  bands->count = count;
  bands->edge[count] = bands->centre[count] = (uint32_t)layout->bins;
  for (size_t b = 0; b + 1 < count; ++b) {
    bands->step.at[b] = 1.0f / (float)(bands->centre[b + 1] - bands->centre[b]);
  }
}

/// Reads a row between its bands. Calls go upwards in pitch, and keep their place in `band`.
static float read_at(const TwiddleBands* bands, const TwiddleBandRow* row, float octave, size_t* band) {
  const float* octaves = bands->octave.at;
  while (*band + 2 < bands->count && octaves[*band + 1] < octave) {
    ++*band;
  }
  const size_t b = *band;
  const float share = fminf(fmaxf((octave - octaves[b]) / (octaves[b + 1] - octaves[b]), 0.0f), 1.0f);
  return (1.0f - share) * row->at[b] + share * row->at[b + 1];
}

void twiddle_bands_carry(const TwiddleBands* from_bands, const TwiddleBandRow* from,
                         const TwiddleBands* to_bands, TwiddleBandRow* to) {
  size_t band = 0;
  for (size_t b = 0; b < to_bands->count; ++b) {
    to->at[b] = read_at(from_bands, from, to_bands->octave.at[b], &band);
  }
}

void twiddle_bands_draw(const TwiddleBands* bands, const TwiddleBandRow* row, float* curve) {
  const double first = log2(TWIDDLE_CURVE_LOW_HZ);
  const double step = (log2(TWIDDLE_CURVE_HIGH_HZ) - first) / (TWIDDLE_CURVE_POINTS - 1);
  size_t band = 0;
  for (size_t p = 0; p < TWIDDLE_CURVE_POINTS; ++p) {
    curve[p] = read_at(bands, row, (float)(first + step * (double)p), &band);
  }
}
