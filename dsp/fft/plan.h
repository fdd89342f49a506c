// What an FFT plan holds, and what the kernel does with it. docs/fft.md explains the algorithm.
//
// The signal is a matrix with one vector in each row. The column passes transform all columns at once, one in
// each lane. The row pass then combines the lanes into the spectrum.

#ifndef TWIDDLE_FFT_PLAN_H
#define TWIDDLE_FFT_PLAN_H

#include "dsp/simd/isa.h"

#include <stddef.h>
#include <stdint.h>

typedef enum { FFT_REAL, FFT_COMPLEX } FftKind;

/// What the first block of a pass holds.
typedef enum {
  FFT_HEAD_COMPLEX,  ///< A complex sequence, like the others
  FFT_HEAD_TWO_REAL, ///< In `re` the sequence for bin 0, in `im` the one for the highest bin
  FFT_HEAD_ONE_REAL, ///< Only bin 0, as the rows are odd. It has fewer children, which keep to its end.
} FftHead;

/// A column pass over neighbouring blocks. It splits each block into `radix` shorter ones, in place.
typedef struct {
  const float* twiddles; ///< For each complex block, w^1 to w^(radix - 1) as (re, im)
  uint32_t place;        ///< Of the first block. Its items are complex vectors.
  uint32_t radix;
  uint32_t length; ///< Items in each of the shorter blocks
  uint32_t blocks;
  FftHead head;
} FftPass;

typedef struct FftKernel FftKernel;

typedef struct {
  const FftKernel* kernel;
  size_t rows;        ///< size / lanes
  size_t first_radix; ///< Of the pass between the signal and the scratch memory
  size_t first_count; ///< rows / first_radix
  size_t first_pitch; ///< Items from one of its blocks to the next
  size_t pass_count;
  FftPass* passes;      ///< The other column passes, in the order of the forward transform
  float* scratch;       ///< The columns' bins up to rows / 2, and the gaps between the first blocks
  float* scratch_im;    ///< The same for the imaginary part of a complex signal
  uint32_t* places;     ///< For each bin of the columns, the offset of its item in the scratch, in floats
  float* row_twiddles;  ///< For each bin k of the columns, an item with w^(k * lane)
  float* middle_matrix; ///< Turns the columns' bin rows / 2, which is real, into its bins of the spectrum
} FftPlan;

struct FftKernel {
  size_t lanes;
  bool roomy; ///< A butterfly of radix 8 fits into the registers

  /// Puts `count` row twiddles of a real plan into the order in which the row pass uses them.
  void (*prepare)(const FftPlan* plan, size_t count);

  void (*real_forward)(const FftPlan* plan, const float* signal, float* re, float* im);
  void (*real_inverse)(const FftPlan* plan, const float* re, const float* im, float* signal);
  void (*real_forward_interleaved)(const FftPlan* plan, const float* signal, float* bins);
  void (*real_inverse_interleaved)(const FftPlan* plan, const float* bins, float* signal);
  void (*complex_forward)(const FftPlan* plan, const float* in_re, const float* in_im, float* re, float* im);
  void (*complex_interleaved)(const FftPlan* plan, const float* in, float* out, bool inverse);
};

TWIDDLE_DECLARE_KERNELS(FftKernel, twiddle_fft_kernel);

/// The row pass takes `lanes` bins at a time. If that leaves some over, the last group moves back to fit.
static inline size_t fft_group_start(size_t k, size_t bins, size_t lanes) {
  return k + lanes <= bins ? k : bins - lanes;
}

/// The least size from `size` up that a plan takes, or 0.
size_t twiddle_fft_next_size(FftKind kind, size_t size);

/// Returns false, holding nothing, if the size is unsupported or memory runs out.
bool twiddle_fft_plan_init(FftPlan* plan, FftKind kind, size_t size);

void twiddle_fft_plan_release(FftPlan* plan);

#endif
