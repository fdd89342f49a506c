#include "dsp/network/weights.h"

#include "dsp/simd/memory.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Weights are little-endian");

TwiddleDense twiddle_dense_read(const unsigned char** cursor, size_t inputs, size_t outputs) {
  const size_t stored = (outputs + TWIDDLE_DENSE_BLOCK - 1) / TWIDDLE_DENSE_BLOCK * TWIDDLE_DENSE_BLOCK;
  const float* scales = (const void*)*cursor;
  const TwiddleDense layer = {(const void*)(scales + 2 * stored), scales, scales + stored, inputs, stored};
  *cursor += stored * (2 * sizeof(float) + inputs);
  return layer;
}

TwiddlePointwise twiddle_pointwise_read(const unsigned char** cursor, size_t inputs, size_t outputs) {
  const TwiddlePointwise layer = {(const void*)*cursor, inputs, outputs};
  *cursor += twiddle_padded(outputs * (inputs + 1)) * sizeof(float);
  return layer;
}
