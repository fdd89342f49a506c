// The convolver's transform, which is done in short steps so that a large one can be spread over time.
//
// It takes 2 * size real samples, the first half as real and the second as imaginary parts, to `size` bins.
// Those lie a quarter of a bin off the usual grid, so none is purely real and none mirrors another.
// Multiplying them is convolution in which what wraps around changes its sign. A product needs no order, so
// unlike <twiddle/fft.h> this transform sorts nothing. Radix-4 passes split the signal into a tree, down to
// twigs that fit into registers; a leaf is the part of that tree that one step takes.
// A round trip multiplies by `size`. Any number of threads may share a plan.

#ifndef TWIDDLE_CONVOLVER_FFT_H
#define TWIDDLE_CONVOLVER_FFT_H

#include "dsp/convolver/convolver_kernel.h"

#include <twiddle/attributes.h>

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  size_t size;
  size_t leaf_size;
  size_t leaves;
  size_t pass_steps; ///< Steps of all passes together. Each leaf is one more step.

  const TwiddleConvolverKernel* kernel;
  double* turns;          ///< For each node of the tree: in it, z^length = exp(2 pi i turn)
  TwiddleRadix4* factors; ///< For each node above the twigs
  TwiddleTwigs* twigs;
  TwiddleSplit twist;           ///< For each sample of each twig
  float bins[TWIDDLE_MAX_TWIG]; ///< Which bin of a twig's own transform each place holds
} TwiddleSlicedFft;

/// `size` is a power of two from TWIDDLE_CONVOLVER_TICK up. Returns false if memory runs out.
bool twiddle_sliced_fft_init(TwiddleSlicedFft* fft, size_t size);

/// Accepts a plan that is all zeros or failed.
void twiddle_sliced_fft_destroy(TwiddleSlicedFft* fft);

/// Returns zeroed arrays, or two NULLs. Release them with free(split.re).
TwiddleSplit twiddle_split_new(size_t size);

/// The forward transform is every pass step and then every leaf, from `signal` to `work`, which may be the
/// same.
TWIDDLE_REALTIME void twiddle_sliced_fft_split(const TwiddleSlicedFft* fft, size_t step,
                                               const TwiddleSplit* signal, const TwiddleSplit* work);
TWIDDLE_REALTIME void twiddle_sliced_fft_forward_leaf(const TwiddleSlicedFft* fft, size_t leaf,
                                                      const TwiddleSplit* signal, const TwiddleSplit* work);

/// The inverse is every leaf and then every pass step, from `work`, which it spoils, to `signal`.
TWIDDLE_REALTIME void twiddle_sliced_fft_inverse_leaf(const TwiddleSlicedFft* fft, size_t leaf,
                                                      const TwiddleSplit* work, const TwiddleSplit* signal);
TWIDDLE_REALTIME void twiddle_sliced_fft_merge(const TwiddleSlicedFft* fft, size_t step,
                                               const TwiddleSplit* work, const TwiddleSplit* signal);

/// Writes the frequencies of `count` bins, in whole chunks, in cycles a sample from -0.5 to 0.5. None is 0.
TWIDDLE_REALTIME void twiddle_sliced_fft_frequencies(const TwiddleSlicedFft* fft, size_t first_bin,
                                                     size_t count, float* frequencies);

#endif
