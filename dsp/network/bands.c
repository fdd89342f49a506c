#include "dsp/network/bands.h"

#include "dsp/stream/sizes.h"

#include <string.h>

enum { SIZE_STEP = 8, RUNS = 8 };

/// Runs of bands of one width. Loops over them are unrolled, so that each width is a constant.
static const struct {
  size_t width;
  size_t count;
} runs[RUNS] = {{1, 64}, {2, 24}, {4, 12}, {6, 8}, {8, 6}, {16, 6}, {32, 3}, {64, 5}};

size_t twiddle_bands_frame_size(size_t samples) {
  return SIZE_STEP * twiddle_complex_fft_next_size((samples + SIZE_STEP - 1) / SIZE_STEP);
}

size_t twiddle_bands_edge(size_t band) {
  size_t bin = 0;
  for (size_t run = 0; run < RUNS; ++run) {
    const size_t count = twiddle_min_size(band, runs[run].count);
    bin += count * runs[run].width;
    band -= count;
  }
  return bin;
}

/// Four sums side by side need not wait for each other.
static inline float sum_of(const float* values, size_t count) {
  float sums[4] = {0.0f};
  const size_t whole = count / 4 * 4;
  for (size_t k = 0; k < whole; k += 4) {
    for (size_t i = 0; i < 4; ++i) {
      sums[i] += values[k + i];
    }
  }
  float sum = whole ? (sums[0] + sums[2]) + (sums[1] + sums[3]) : values[0];
  for (size_t k = whole ? whole : 1; k < count; ++k) {
    sum += values[k];
  }
  return sum;
}

float twiddle_bands_add(const TwiddleFrame* frame, size_t channel, float* bands) {
  float powers[TWIDDLE_BANDS_BINS];
  const float* re = frame->re[channel];
  const float* im = frame->im[channel];
  const size_t bins = twiddle_min_size(frame->bins - 1, TWIDDLE_BANDS_BINS);
  for (size_t k = 0; k < bins; ++k) {
    powers[k] = re[k] * re[k] + im[k] * im[k];
  }
  memset(powers + bins, 0, (TWIDDLE_BANDS_BINS - bins) * sizeof(float));
  const float* power = powers;
  float* band = bands;
#pragma GCC unroll 8
  for (size_t run = 0; run < RUNS; ++run) {
    for (size_t b = 0; b < runs[run].count; ++b, power += runs[run].width) {
      *band++ += sum_of(power, runs[run].width);
    }
  }
  return sum_of(bands, TWIDDLE_BANDS);
}

static void scale(float* restrict part, const float* restrict gains, size_t bins) {
  const size_t covered = twiddle_min_size(bins, TWIDDLE_BANDS_BINS);
  for (size_t k = 0; k < covered; ++k) {
    part[k] *= gains[k];
  }
  for (size_t k = covered; k < bins; ++k) {
    part[k] *= gains[TWIDDLE_BANDS_BINS - 1];
  }
}

void twiddle_bands_spread(const float* restrict gains, float* restrict bins) {
#pragma GCC unroll 8
  for (size_t run = 0; run < RUNS; ++run) {
    for (size_t b = 0; b < runs[run].count; ++b, ++gains) {
      for (size_t k = 0; k < runs[run].width; ++k) {
        *bins++ = *gains;
      }
    }
  }
}

void twiddle_bands_apply(const TwiddleFrame* frame, const float* gains) {
  float bins[TWIDDLE_BANDS_BINS];
  twiddle_bands_spread(gains, bins);
  for (size_t c = 0; c < frame->channels; ++c) {
    scale(frame->re[c], bins, frame->bins);
    scale(frame->im[c], bins, frame->bins);
  }
}
