// What all lanes of an instance share.

#ifndef TWIDDLE_EFFECTS_DENOISE_SHARED_H
#define TWIDDLE_EFFECTS_DENOISE_SHARED_H

#include "dsp/effects/denoise/denoise.h"
#include "dsp/effects/denoise/denoise_kernel.h"
#include "dsp/effects/denoise/tracker.h"
#include "dsp/simd/memory.h"
#include "dsp/stream/ramp.h"

#include <twiddle/stft.h>

typedef struct {
  double rate;
  TwiddleDenoiseSettings settings;
  TwiddleProfile* profile;
  TwiddleTracker* tracker;
  unsigned seeding; ///< Differs each time that the noise starts anew from the profile
  bool is_apart;    ///< Whether each of two channels gets gains of its own
  float* scratch;   ///< Of twiddle_denoise_scratch_size(), as the lanes take turns
} TwiddleDenoiseShared;

/// Views into the scratch memory.
typedef struct {
  float* signals[TWIDDLE_DENOISE_CHANNELS]; ///< Each holds a frame, or the padded bins twice
  float* re[TWIDDLE_DENOISE_CHANNELS];
  float* im[TWIDDLE_DENOISE_CHANNELS];
  float* ratio;
} TwiddleDenoiseScratch;

/// In floats, for frames up to `size`.
static inline size_t twiddle_denoise_scratch_size(size_t size, size_t channels) {
  return (4 * channels + 1) * twiddle_padded(size / 2 + 1);
}

static inline TwiddleDenoiseScratch twiddle_denoise_scratch(const TwiddleDenoiseShared* shared,
                                                            const TwiddleFrame* layout) {
  const size_t stride = twiddle_padded(layout->bins);
  TwiddleDenoiseScratch scratch = {.ratio = shared->scratch};
  float* next = scratch.ratio + stride;
  for (size_t c = 0; c < TWIDDLE_DENOISE_CHANNELS && c < layout->channels; ++c) {
    scratch.re[c] = next;
    scratch.im[c] = next + stride;
    scratch.signals[c] = next + 2 * stride;
    next += 4 * stride;
  }
  return scratch;
}

/// Whether only the end of each frame is played.
static inline bool twiddle_denoise_is_live(const TwiddleFrame* layout) {
  return layout->latency < layout->size;
}

/// How much more of an even noise falls into a bin of `layout` than into one of `other`.
static inline float twiddle_denoise_bin_share(const TwiddleFrame* layout, const TwiddleFrame* other) {
  return layout->noise_bandwidth / other->noise_bandwidth * (float)other->size / (float)layout->size;
}

static inline float twiddle_denoise_bin_hertz(const TwiddleDenoiseShared* shared, const TwiddleFrame* layout,
                                              size_t bin) {
  return (float)((double)bin * shared->rate / (double)layout->size);
}

#endif
