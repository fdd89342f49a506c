// What an FFT plan holds, and what the kernel does with it. docs/fft.md explains the algorithm.
//
// The signal is a matrix with one vector in each row. The column passes transform all columns at once, one in
// each lane. The row pass then combines the lanes into the spectrum.

#ifndef TWIDDLE_FFT_PLAN_H
#define TWIDDLE_FFT_PLAN_H

#include "dsp/simd/isa.h"

#include <stddef.h>
#include <stdint.h>

enum { FFT_SHORT_ROWS = 16 };

typedef enum { FFT_REAL, FFT_COMPLEX } FftKind;

/// What the first block of a pass holds.
typedef enum {
  FFT_HEAD_COMPLEX,  ///< A complex sequence, like the others
  FFT_HEAD_TWO_REAL, ///< In `re` the sequence for bin 0, in `im` the one for the highest bin
  FFT_HEAD_ONE_REAL, ///< Only bin 0, as the rows are odd. It has fewer children, which keep to its end.
} FftHead;

/// A column pass over neighbouring blocks. It splits each block into `radix` shorter ones, in place.
typedef struct {
  const float* twiddles;     ///< For each complex block, w^1 to w^(radix - 1) as (re, im)
  const float* row_twiddles; ///< If it is the last: those of its children
  uint32_t place;            ///< Of the first block. Its items are complex vectors.
  uint32_t radix;
  uint32_t length; ///< Items in each of the shorter blocks, of all parts
  uint32_t blocks;
  FftHead head;
  bool last; ///< It leaves single bins
} FftPass;

typedef struct FftKernel FftKernel;

typedef struct {
  const FftKernel* kernel;
  size_t rows;  ///< size / lanes
  size_t parts; ///< Real signals that go through the passes together, their items in turn: 1, or 2 if complex
  size_t first_radix; ///< Of the pass between the signal and the scratch memory
  size_t first_count; ///< rows / first_radix
  size_t first_pitch; ///< Items from one of its blocks to the next
  size_t pass_count;
  FftPass* passes;        ///< The other column passes, in the order of the forward transform
  float* scratch;         ///< The columns' bins up to rows / 2, and the gaps between the first blocks
  uint32_t* places;       ///< For each bin of the columns, the offset of its item in the scratch, in bytes
  float* row_twiddles;    ///< For each bin of the columns, an item with w^(bin * lane), in the order of use
  float* middle_twiddles; ///< For the columns' bin rows / 2: its row twiddles, or if real, a matrix that
                          ///< gives its bins
} FftPlan;

struct FftKernel {
  size_t lanes;
  bool roomy; ///< A butterfly of radix 8 fits into the registers

  void (*real_forward)(const FftPlan* plan, const float* signal, float* re, float* im);
  void (*real_inverse)(const FftPlan* plan, const float* re, const float* im, float* signal);
  void (*real_forward_interleaved)(const FftPlan* plan, const float* signal, float* bins);
  void (*real_inverse_interleaved)(const FftPlan* plan, const float* bins, float* signal);
  void (*complex_forward)(const FftPlan* plan, const float* in_re, const float* in_im, float* re, float* im);
  void (*complex_forward_interleaved)(const FftPlan* plan, const float* in, float* out);
  void (*complex_inverse_interleaved)(const FftPlan* plan, const float* in, float* out);
};

TWIDDLE_DECLARE_KERNELS(FftKernel, twiddle_fft_kernel);

static inline size_t fft_unused_children(FftHead head, size_t radix) {
  return head == FFT_HEAD_ONE_REAL ? radix / 2 : 0;
}

/// Short transforms have code of their own, which keeps the whole matrix in registers and on the stack.
static inline bool fft_is_short(size_t rows, size_t lanes) {
  return lanes > 1 && (rows == lanes || (rows == FFT_SHORT_ROWS && 2 * lanes == FFT_SHORT_ROWS));
}

/// The least size from `size` up that a plan takes, or 0.
size_t twiddle_fft_next_size(FftKind kind, size_t size);

/// Returns false, holding nothing, if the size is unsupported or memory runs out.
bool twiddle_fft_plan_init(FftPlan* plan, FftKind kind, size_t size);

void twiddle_fft_plan_release(FftPlan* plan);

#endif
