// The layers of a small model, once for each instruction set. tools/sound/layers.py has them for training.

#ifndef TWIDDLE_NETWORK_LAYERS_KERNEL_H
#define TWIDDLE_NETWORK_LAYERS_KERNEL_H

#include "dsp/network/weights.h"
#include "dsp/simd/isa.h"

enum {
  TWIDDLE_GRU_MAX_SIZE = 192,
  TWIDDLE_POINTWISE_BANDS = 32,
};

/// A gated recurrent unit (Cho and others, 2014). Each layer gives the reset gate, the update gate and the
/// candidate. The size is a whole number of blocks.
typedef struct {
  TwiddleDense drive;
  TwiddleDense recurrence;
} TwiddleGru;

typedef struct {
  /// The inputs are rounded to 16 bits of the greatest. `out` takes whole blocks.
  void (*dense)(const TwiddleDense* layer, const float* in, float* out);

  void (*gru)(const TwiddleGru* layer, const float* in, float* state);

  /// Each input and output is a row of TWIDDLE_POINTWISE_BANDS values.
  void (*pointwise)(const TwiddlePointwise* layer, const float* in, float* out);
} TwiddleLayersKernel;

TWIDDLE_DECLARE_KERNELS(TwiddleLayersKernel, twiddle_layers_kernel);

static inline TwiddleGru twiddle_gru_read(const unsigned char** cursor, size_t inputs, size_t size) {
  const TwiddleDense drive = twiddle_dense_read(cursor, inputs, 3 * size);
  return (TwiddleGru){drive, twiddle_dense_read(cursor, size, 3 * size)};
}

#endif
