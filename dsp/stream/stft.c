#include "dsp/stream/stft_internal.h"

#include "dsp/simd/array_kernel.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/sizes.h"
#include "dsp/stream/stft_windows.h"

#include <twiddle/fft.h>

#include <stdlib.h>
#include <string.h>

enum { MIN_SIZE = 4, MAX_SIZE = 1 << 20, MAX_CHANNELS = 1 << 16, DEFAULT_OVERLAP = 4 };

struct TwiddleStft {
  TwiddleStftConfig shape;
  TwiddleFrame frame;
  TwiddleFrameCallback callback;
  void* user;
  const TwiddleArrayKernel* kernel;
  TwiddleRealFft* fft;

  float* analysis;
  float* synthesis;
  float* signals; ///< A frame in time for each channel
  float* inputs;  ///< A ring of `ring_size` for each channel
  float* sums;    ///< A ring of `latency` for each main channel
  float* spectra; ///< What `parts` points into
  float** parts;  ///< `re` of each channel, then `im`, then its signal

  size_t ring_size;   ///< A frame, rounded up to whole hops
  size_t input_start; ///< Where the hop being collected begins, over the oldest one
  size_t sum_start;   ///< Where the hop being played begins
  size_t collected;
};

/// Where a quarter of the latency is no whole number, the next smaller share that is.
static size_t default_hop(size_t latency) {
  size_t hop = latency / DEFAULT_OVERLAP;
  while (hop > 1 && latency % hop) {
    --hop;
  }
  return hop;
}

static TwiddleStftConfig with_defaults(TwiddleStftConfig shape) {
  shape.latency = shape.latency ? shape.latency : shape.size;
  shape.hop = shape.hop ? shape.hop : default_hop(twiddle_min_size(shape.latency, MAX_SIZE));
  return shape;
}

static bool is_supported(const TwiddleStftConfig* shape) {
  const bool overlaps =
      shape->hop > 0 && shape->hop <= shape->latency / 2 && shape->latency % shape->hop == 0;
  const bool only_analyses = shape->side_channels > 0 && shape->hop > 0 && shape->hop <= shape->size;
  return shape->size >= MIN_SIZE && twiddle_real_fft_next_size(shape->size) == shape->size &&
         shape->latency >= 2 && shape->latency <= shape->size &&
         (shape->channels ? overlaps : only_analyses) && shape->channels <= MAX_CHANNELS &&
         shape->side_channels <= MAX_CHANNELS && (unsigned)shape->window <= TWIDDLE_WINDOW_SINE;
}

TwiddleStft* twiddle_stft_new(const TwiddleStftConfig* config, TwiddleFrameCallback callback, void* user) {
  const TwiddleStftConfig shape = with_defaults(config ? *config : (TwiddleStftConfig){0});
  TwiddleStft* stft = is_supported(&shape) ? twiddle_alloc(1, sizeof(TwiddleStft)) : NULL;
  if (!stft) {
    return NULL;
  }
  const size_t channels = shape.channels + shape.side_channels;
  const size_t bins = shape.size / 2 + 1;
  const size_t ring_size = (shape.size + shape.hop - 1) / shape.hop * shape.hop;
  const TwiddleIsa isa = twiddle_isa_choose();
  *stft = (TwiddleStft){
      .shape = shape,
      .callback = callback,
      .user = user,
      .kernel = TWIDDLE_PICK_KERNEL(twiddle_array_kernel, isa),
      .fft = twiddle_real_fft_new(shape.size),
      .analysis = twiddle_alloc(shape.size, sizeof(float)),
      .synthesis = twiddle_alloc(shape.channels ? shape.latency : 1, sizeof(float)),
      .signals = twiddle_alloc(channels, twiddle_padded(shape.size) * sizeof(float)),
      .inputs = twiddle_alloc(channels, ring_size * sizeof(float)),
      .sums = twiddle_alloc(shape.channels * shape.latency + 1, sizeof(float)),
      .spectra = twiddle_alloc(2 * channels, twiddle_padded(bins) * sizeof(float)),
      .parts = twiddle_alloc(3 * channels, sizeof(float*)),
      .ring_size = ring_size,
  };
  if (!stft->fft || !stft->analysis || !stft->synthesis || !stft->signals || !stft->inputs || !stft->sums ||
      !stft->spectra || !stft->parts) {
    twiddle_stft_free(stft);
    return NULL;
  }
  for (size_t part = 0; part < 2 * channels; ++part) {
    stft->parts[part] = stft->spectra + part * twiddle_padded(bins);
  }
  for (size_t c = 0; c < channels; ++c) {
    stft->parts[2 * channels + c] = stft->signals + c * twiddle_padded(shape.size);
  }
  stft->frame = (TwiddleFrame){
      .size = shape.size,
      .hop = shape.hop,
      .bins = bins,
      .channels = channels,
      .noise_bandwidth = twiddle_stft_design_windows(&shape, stft->analysis, stft->synthesis),
      .re = stft->parts,
      .im = stft->parts + channels,
      .latency = shape.latency,
      .window = stft->analysis,
      .samples = (const float* const*)stft->parts + 2 * channels,
      .fft = stft->fft,
  };
  return stft;
}

void twiddle_stft_free(TwiddleStft* stft) {
  if (stft) {
    twiddle_real_fft_free(stft->fft);
    free(stft->signals);
    free(stft->spectra);
    free(stft->analysis);
    free(stft->synthesis);
    free(stft->inputs);
    free(stft->sums);
    free(stft->parts);
    free(stft);
  }
}

size_t twiddle_stft_latency(const TwiddleStft* stft) {
  return stft->shape.latency;
}

size_t twiddle_stft_room(const TwiddleStft* stft) {
  return stft->shape.hop - stft->collected;
}

const TwiddleFrame* twiddle_stft_layout(const TwiddleStft* stft) {
  return &stft->frame;
}

void twiddle_stft_reset(TwiddleStft* stft) {
  memset(stft->inputs, 0, stft->frame.channels * stft->ring_size * sizeof(float));
  memset(stft->sums, 0, stft->shape.channels * stft->shape.latency * sizeof(float));
  stft->input_start = stft->sum_start = stft->collected = 0;
}

void twiddle_stft_resume(TwiddleStft* stft, const TwiddleRing* past) {
  twiddle_stft_reset(stft);
  for (size_t c = 0; c < stft->frame.channels; ++c) {
    twiddle_ring_read(&past[c], 0, stft->inputs + (c + 1) * stft->ring_size - stft->shape.size,
                      stft->shape.size);
  }
}

static size_t wrapped(size_t position, size_t length) {
  return position < length ? position : position - length;
}

static void analyse(TwiddleStft* stft, size_t channel) {
  const float* ring = stft->inputs + channel * stft->ring_size;
  const size_t size = stft->shape.size;
  const size_t start = wrapped(stft->input_start + stft->ring_size - size, stft->ring_size);
  const size_t older = twiddle_min_size(stft->ring_size - start, size);
  float* signal = stft->parts[2 * stft->frame.channels + channel];
  stft->kernel->multiply(signal, ring + start, stft->analysis, older);
  stft->kernel->multiply(signal + older, ring, stft->analysis + older, size - older);
  twiddle_real_fft_forward(stft->fft, signal, stft->frame.re[channel], stft->frame.im[channel]);
}

static void overlap_add(const TwiddleStft* stft, size_t channel, const float* signal) {
  const size_t latency = stft->shape.latency;
  const size_t before_wrap = latency - stft->sum_start;
  float* ring = stft->sums + channel * latency;
  const float* played = signal + stft->shape.size - latency;
  stft->kernel->multiply_add(ring + stft->sum_start, played, stft->synthesis, before_wrap);
  stft->kernel->multiply_add(ring, played + before_wrap, stft->synthesis + before_wrap, stft->sum_start);
}

void twiddle_stft_add(const TwiddleFrame* frame, size_t channel, const float* signal) {
  overlap_add((const void*)((const char*)frame - offsetof(TwiddleStft, frame)), channel, signal);
}

static void finish_hop(TwiddleStft* stft) {
  stft->collected = 0;
  stft->input_start = wrapped(stft->input_start + stft->shape.hop, stft->ring_size);
  for (size_t c = 0; c < stft->frame.channels; ++c) {
    analyse(stft, c);
  }
  if (stft->shape.channels) { // The hop just played makes room for the frame's last.
    for (size_t c = 0; c < stft->shape.channels; ++c) {
      memset(stft->sums + c * stft->shape.latency + stft->sum_start, 0, stft->shape.hop * sizeof(float));
    }
    stft->sum_start = wrapped(stft->sum_start + stft->shape.hop, stft->shape.latency);
  }
  if (stft->callback) {
    stft->callback(stft->user, &stft->frame);
  }
  for (size_t c = 0; c < stft->shape.channels; ++c) {
    twiddle_real_fft_inverse(stft->fft, stft->frame.re[c], stft->frame.im[c], stft->signals);
    overlap_add(stft, c, stft->signals);
  }
}

void twiddle_stft_run(TwiddleStft* stft, const float* const* in, float* const* out, size_t frames) {
  for (size_t done = 0, count = 0; done < frames; done += count) {
    count = twiddle_min_size(frames - done, twiddle_stft_room(stft));
    // All inputs are read before any output is written, as they may share buffers.
    for (size_t c = 0; c < stft->frame.channels; ++c) {
      float* ring = stft->inputs + c * stft->ring_size;
      memcpy(ring + stft->input_start + stft->collected, in[c] + done, count * sizeof(float));
    }
    for (size_t c = 0; c < stft->shape.channels; ++c) {
      const float* ring = stft->sums + c * stft->shape.latency;
      memcpy(out[c] + done, ring + stft->sum_start + stft->collected, count * sizeof(float));
    }
    stft->collected += count;
    if (stft->collected == stft->shape.hop) {
      finish_hop(stft);
    }
  }
}
