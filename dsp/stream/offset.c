#include "dsp/stream/offset.h"

#include "dsp/stream/sizes.h"

#include <math.h>

#define MEAN_SECONDS 2.0
#define FAINT_OFFSET 3e-4f // The leak of a smaller one is lost in any noise beyond the first bins.
#define GONE_RATIO 8.0f // Of the mean to the lowest bins' magnitudes. Rumble hardly ever hides so much of it.

enum { FIRST_BINS = 32, LOWEST_BINS = 4 };

void twiddle_offset_init(TwiddleOffset* offset, const TwiddleFrame* layout, double rate) {
  *offset = (TwiddleOffset){.bins = twiddle_min_size(layout->bins - 1, TWIDDLE_OFFSET_BINS),
                            .partial_frames = (layout->size - 1) / layout->hop,
                            .mean_frames = (size_t)(MEAN_SECONDS * rate) / layout->hop + 1};
  twiddle_real_fft_forward(layout->fft, layout->window, layout->re[0], layout->im[0]);
  for (size_t k = 0; k < offset->bins; ++k) {
    offset->leak_re[k] = layout->re[0][k] / layout->re[0][0];
    offset->leak_im[k] = layout->im[0][k] / layout->re[0][0];
  }
}

void twiddle_offset_start(TwiddleOffset* offset, const TwiddleOffset* previous) {
  const bool is_known = previous && previous->age > previous->partial_frames;
  for (size_t c = 0; c < TWIDDLE_OFFSET_CHANNELS; ++c) {
    offset->means[c] = is_known ? previous->means[c] : 0.0f;
  }
  offset->age = is_known ? offset->partial_frames + offset->mean_frames / 2 : 0;
}

static void add_scaled(float* restrict sum, const float* restrict values, float scale, size_t count) {
  for (size_t k = 0; k < count; ++k) {
    sum[k] += scale * values[k];
  }
}

static void add_leak(const TwiddleOffset* offset, const TwiddleFrame* frame, size_t channel, float amount) {
  const size_t bins = fabsf(offset->taken[channel]) > FAINT_OFFSET
                          ? offset->bins
                          : twiddle_min_size(offset->bins, FIRST_BINS);
  add_scaled(frame->re[channel], offset->leak_re, amount, bins);
  add_scaled(frame->im[channel], offset->leak_im, amount, bins);
}

/// After a splice or a thump, the mean would take seconds to fade, and be an offset of its own meanwhile.
static bool has_gone(const TwiddleOffset* offset, const TwiddleFrame* frame, size_t channel) {
  float magnitudes = 0.0f;
  for (size_t k = 0; k < twiddle_min_size(offset->bins, LOWEST_BINS); ++k) {
    magnitudes += fabsf(frame->re[channel][k]) + fabsf(frame->im[channel][k]);
  }
  return fabsf(offset->means[channel]) > GONE_RATIO * magnitudes;
}

void twiddle_offset_remove(TwiddleOffset* offset, const TwiddleFrame* frame) {
  offset->age += offset->age < offset->partial_frames + offset->mean_frames;
  const float step =
      offset->age > offset->partial_frames ? 1.0f / (float)(offset->age - offset->partial_frames) : 0.0f;
  for (size_t c = 0; c < frame->channels; ++c) {
    // Digital silence has no offset, and stays silence.
    const bool is_silent = frame->re[c][0] == 0.0f && frame->re[c][1] == 0.0f;
    const float share = has_gone(offset, frame, c) ? 1.0f : step;
    offset->means[c] += is_silent ? 0.0f : share * (frame->re[c][0] - offset->means[c]);
    offset->taken[c] = is_silent ? 0.0f : offset->means[c];
    add_leak(offset, frame, c, -offset->taken[c]);
  }
}

void twiddle_offset_restore(const TwiddleOffset* offset, const TwiddleFrame* frame, float gain) {
  for (size_t c = 0; c < frame->channels; ++c) {
    add_leak(offset, frame, c, gain * offset->taken[c]);
  }
}
