// The convolver's inner loops, one set for each instruction set. All are real-time safe.

#ifndef TWIDDLE_CONVOLVER_KERNEL_H
#define TWIDDLE_CONVOLVER_KERNEL_H

#include "dsp/convolver/convolver.h"
#include "dsp/simd/isa.h"

#include <stdbool.h>
#include <stddef.h>

/// Spectra are stored in chunks: this many real parts, then as many imaginary parts. The same chunk of all
/// partitions lies in one row, so that summing their products reads memory in order.
enum { TWIDDLE_CHUNK_BINS = TWIDDLE_CONVOLVER_TICK, TWIDDLE_CHUNK_FLOATS = 2 * TWIDDLE_CHUNK_BINS };

typedef struct {
  float* re;
  float* im;
} TwiddleSplit;

static inline TwiddleSplit twiddle_split_at(TwiddleSplit split, size_t offset) {
  return (TwiddleSplit){split.re + offset, split.im + offset};
}

static inline TwiddleSplit twiddle_chunk_split(float* chunk) {
  return (TwiddleSplit){chunk, chunk + TWIDDLE_CHUNK_BINS};
}

/// A factor, its square and its cube.
typedef struct {
  float re[3];
  float im[3];
} TwiddleRadix4;

/// Does `count` butterflies, whose four legs lie `stride` apart, in each of `nodes` neighbouring nodes.
typedef void (*TwiddlePass)(TwiddleSplit from, TwiddleSplit to, const TwiddleRadix4* factors, size_t nodes,
                            size_t stride, size_t count);

enum { TWIDDLE_MAX_TWIG = 64, TWIDDLE_TWIG_STAGES = 5 };

/// The small transforms that end the tree, by decimation in frequency.
typedef struct {
  /// For butterflies whose legs lie 2, 4 ... 32 apart: real and imaginary parts, repeated to fill a vector.
  /// In the first row each comes twice, as vec_zip() leaves the samples.
  float roots[TWIDDLE_TWIG_STAGES][2][TWIDDLE_MAX_TWIG / 2];
  size_t size; ///< TWIDDLE_MAX_TWIG or half of it
} TwiddleTwigs;

/// Transforms `count` samples, a multiple of TWIDDLE_MAX_TWIG, twig by twig. Forward multiplies by `twist`
/// first; inverse undoes that last.
typedef void (*TwiddleTwigPass)(TwiddleSplit from, TwiddleSplit to, TwiddleSplit twist,
                                const TwiddleTwigs* twigs, size_t count);

/// Chunks of a response, and those of the input that they meet.
typedef struct {
  const float* response;
  const float* input; ///< A ring of chunks, from new to old
  size_t ring_size;
  size_t first; ///< The chunk in the ring that meets the first of the response
  size_t count;
  bool goes_on; ///< The response has a further chunk, which the oldest input meets in the next period
} TwiddleProducts;

typedef struct {
  /// Sets out[n] to base[n] plus the sum of taps[k] * in[n - k] over one tick of taps, for the whole vectors
  /// that cover `begin` to `end`. The sum's order is fixed, so that a sample does not depend on its block.
  void (*head)(const float* taps, const float* in, const float* base, float* out, size_t begin, size_t end);

  /// Adds one tick of samples to `sum`.
  void (*add)(const float* in, float* sum);

  /// Copies one chunk of bins into a row.
  void (*store)(TwiddleSplit bins, float* chunk);

  /// Writes the sum of the products to one chunk of bins, or adds it. Does the same to the chunk `ahead` with
  /// what this input will give in the next period, so that then it need not be read again.
  void (*multiply)(const TwiddleProducts* products, TwiddleSplit sum, float* ahead, bool adds);

  /// Writes `base` plus the product of two chunks.
  void (*multiply_one)(const float* response, const float* input, TwiddleSplit base, TwiddleSplit sum);

  TwiddleTwigPass forward_twigs;
  TwiddleTwigPass inverse_twigs;
  TwiddlePass split;
  TwiddlePass merge;
} TwiddleConvolverKernel;

TWIDDLE_DECLARE_KERNELS(TwiddleConvolverKernel, twiddle_convolver_kernel);

#endif
