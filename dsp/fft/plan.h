// What an FFT plan holds, and what the kernel does with it. docs/fft.md explains the algorithm.
//
// The signal is a matrix with one vector in each row. The column passes transform all columns at once, one in
// each lane. The row pass then combines the lanes into the spectrum.

#ifndef TWIDDLE_FFT_PLAN_H
#define TWIDDLE_FFT_PLAN_H

#include "dsp/simd/isa.h"

#include <stddef.h>
#include <stdint.h>

enum {
  FFT_SHORT_BITS = 4,
  FFT_SHORT_ROWS = 1 << FFT_SHORT_BITS, ///< Columns up to this long take a single pass
  FFT_FIRST_RADIX = 8,                  ///< Of the first pass over longer ones
};

/// A column pass over neighbouring blocks. It splits each block into `radix` shorter ones, in place.
typedef struct {
  float* data;           ///< The first block. Its items are complex vectors.
  const float* twiddles; ///< For each block, w^1 to w^(radix - 1) as (re, im)
  uint32_t radix;        ///< 4 or 8
  uint32_t length;       ///< Items in each of the shorter blocks
  uint32_t blocks;
  bool real; ///< The first block is the one that holds two real sequences
} FftPass;

typedef struct FftKernel FftKernel;

typedef struct {
  const FftKernel* kernel;
  size_t size;
  size_t rows;        ///< size / lanes
  size_t first_radix; ///< Of the pass between the signal and the scratch memory
  size_t first_pitch; ///< Items from one of its blocks to the next
  size_t pass_count;
  FftPass* passes;      ///< The other column passes, in the order of the forward transform
  float* scratch;       ///< rows / 2 items, and the gaps between the first blocks
  uint32_t* places;     ///< For each bin of the columns, the offset of its item in `scratch`, in floats
  float* row_twiddles;  ///< For each bin k of the columns, an item with w^(k * lane)
  float* middle_matrix; ///< Turns the columns' bin rows / 2, which is real, into its bins of the spectrum
} FftPlan;

struct FftKernel {
  size_t lanes;
  bool roomy; ///< A butterfly of radix 8 fits into the registers

  /// Puts the row twiddles into the order in which the row pass uses them.
  void (*prepare)(const FftPlan* plan);

  void (*forward)(const FftPlan* plan, const float* signal, float* re, float* im);
  void (*inverse)(const FftPlan* plan, const float* re, const float* im, float* signal);

  /// Given the real transforms of a complex signal's real part (`a_re`, `a_im`) and imaginary part (the first
  /// size / 2 + 1 bins of `re`, `im`), leaves the signal's transform in `re` and `im`.
  void (*merge)(size_t size, const float* a_re, const float* a_im, float* re, float* im);
};

TWIDDLE_DECLARE_KERNELS(FftKernel, twiddle_fft_kernel);

/// Returns false, holding nothing, if the size is unsupported or memory runs out.
bool twiddle_fft_plan_init(FftPlan* plan, size_t size);

void twiddle_fft_plan_release(FftPlan* plan);

#endif
