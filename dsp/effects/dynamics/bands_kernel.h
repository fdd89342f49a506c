// Between bins and bands. All of it is real-time safe.

#ifndef TWIDDLE_DYNAMICS_BANDS_KERNEL_H
#define TWIDDLE_DYNAMICS_BANDS_KERNEL_H

#include "dsp/effects/dynamics/bands.h"
#include "dsp/simd/isa.h"
#include "dsp/simd/memory.h"

/// Which neighbours count in a mean. The weight is full from `inner` to `outer` octaves away, and falls to
/// nothing over `slope` octaves on either side.
typedef struct {
  float inner;
  float outer;
  float slope;
  size_t skipped; ///< Neighbours fewer than this many bands away never count
} TwiddleBandSpan;

enum { TWIDDLE_LEAKAGE_REACH = 16 }; ///< Bins on each side of a tone that may take its gain

/// The floats in a `scratch`: a row of gains and one of powers, each with that reach to spare at both ends.
static inline size_t twiddle_bands_scratch_size(size_t bins) {
  return 2 * (twiddle_padded(bins) + 2 * TWIDDLE_LEAKAGE_REACH);
}

typedef struct {
  /// Measures each band's power per octave.
  void (*pool)(const TwiddleBands* bands, const float* re, const float* im, float* scratch,
               TwiddleBandRow* power);

  /// Multiplies the bins by gains that run straight from one band's centre to the next, but are flat
  /// across a pure tone.
  void (*apply)(const TwiddleBands* bands, const TwiddleBandRow* gain, float* scratch, float* re, float* im);

  void (*design_mean)(const TwiddleBands* bands, TwiddleBandSpan span, TwiddleBandMean* mean);

  /// `in` and `out` differ.
  void (*take_mean)(const TwiddleBands* bands, const TwiddleBandMean* mean, const TwiddleBandRow* in,
                    TwiddleBandRow* out);
} TwiddleBandsKernel;

TWIDDLE_DECLARE_KERNELS(TwiddleBandsKernel, twiddle_bands_kernel);

#endif
