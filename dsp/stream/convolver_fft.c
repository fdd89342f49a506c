#include "dsp/stream/convolver_fft.h"

#include "dsp/fft/memory.h"

#include <math.h>
#include <stdlib.h>

enum {
  RADIX = 4,
  MAX_LEAF = 1024, ///< About a microsecond of work, within the first cache
  FINE_STEPS = 32,
  SPLIT_GAP = 80, ///< Keeps real and imaginary parts out of each other's cache sets
};

static const double two_pi = 6.283185307179586477;

static size_t inner_nodes(const TwiddleSlicedFft* fft) {
  return (fft->leaves - 1) / (RADIX - 1);
}

static void fill_tree(TwiddleSlicedFft* fft) {
  fft->turns[0] = 0.25; // z^size = i, since the second half of the signal is the imaginary part
  for (size_t node = 0; node < inner_nodes(fft); ++node) {
    for (size_t child = 0; child < RADIX; ++child) {
      fft->turns[RADIX * node + 1 + child] = (fft->turns[node] + (double)child) / RADIX;
    }
    for (size_t power = 1; power < RADIX; ++power) {
      const double angle = two_pi * fft->turns[node] * (double)power / RADIX;
      fft->factors[node].re[power - 1] = (float)cos(angle);
      fft->factors[node].im[power - 1] = (float)sin(angle);
    }
  }
}

// A coarse angle times a fine one, in double precision, is as exact as a sine for each sample and far
// cheaper.
static void fill_twist(TwiddleSplit twist, size_t size, double step) {
  double fine_re[FINE_STEPS];
  double fine_im[FINE_STEPS];
  for (size_t n = 0; n < FINE_STEPS; ++n) {
    fine_re[n] = cos(step * (double)n);
    fine_im[n] = sin(step * (double)n);
  }
  for (size_t start = 0; start < size; start += FINE_STEPS) {
    const double re = cos(step * (double)start);
    const double im = sin(step * (double)start);
    for (size_t n = 0; n < FINE_STEPS; ++n) {
      twist.re[start + n] = (float)(re * fine_re[n] - im * fine_im[n]);
      twist.im[start + n] = (float)(re * fine_im[n] + im * fine_re[n]);
    }
  }
}

TwiddleSplit twiddle_split_new(size_t size) {
  float* const memory = twiddle_alloc(2 * size + SPLIT_GAP, sizeof(float));
  return (TwiddleSplit){memory, memory ? memory + size + SPLIT_GAP : NULL};
}

bool twiddle_sliced_fft_init(TwiddleSlicedFft* fft, size_t size) {
  *fft = (TwiddleSlicedFft){.size = size, .leaf_size = size, .leaves = 1};
  size_t passes = 0;
  for (; fft->leaf_size > MAX_LEAF; ++passes) {
    fft->leaf_size /= RADIX;
    fft->leaves *= RADIX;
  }
  fft->pass_steps = passes * fft->leaves;
  fft->kernel = TWIDDLE_PICK_KERNEL(twiddle_convolver_kernel, twiddle_isa_choose());
  fft->leaf_fft = twiddle_complex_fft_new(fft->leaf_size);
  fft->turns = twiddle_alloc(inner_nodes(fft) + fft->leaves, sizeof(double));
  fft->factors = twiddle_alloc(inner_nodes(fft) + 1, sizeof(TwiddleRadix4));
  fft->twist = twiddle_split_new(size);
  fft->scratch = twiddle_split_new(fft->leaf_size);
  if (!fft->leaf_fft || !fft->turns || !fft->factors || !fft->twist.re || !fft->scratch.re) {
    return false;
  }
  fill_tree(fft);
  for (size_t leaf = 0; leaf < fft->leaves; ++leaf) {
    const double step = two_pi * fft->turns[inner_nodes(fft) + leaf] / (double)fft->leaf_size;
    fill_twist(twiddle_split_at(fft->twist, leaf * fft->leaf_size), fft->leaf_size, step);
  }
  return true;
}

void twiddle_sliced_fft_destroy(TwiddleSlicedFft* fft) {
  twiddle_complex_fft_free(fft->leaf_fft);
  free(fft->turns);
  free(fft->factors);
  free(fft->twist.re);
  free(fft->scratch.re);
}

// Every pass has one step for each leaf, and every step as many samples as a leaf.
static void run_pass_step(const TwiddleSlicedFft* fft, size_t step, TwiddlePass pass, TwiddleSplit from,
                          TwiddleSplit to) {
  size_t nodes = 1;
  size_t first_node = 0;
  size_t length = fft->size;
  for (; step >= fft->leaves; step -= fft->leaves) {
    first_node += nodes;
    nodes *= RADIX;
    length /= RADIX;
  }
  const size_t node = step * nodes / fft->leaves;
  const size_t start = node * length + (step * fft->leaf_size - node * length) / RADIX;
  pass(twiddle_split_at(from, start), twiddle_split_at(to, start), &fft->factors[first_node + node],
       length / RADIX, fft->leaf_size / RADIX);
}

void twiddle_sliced_fft_split(TwiddleSlicedFft* fft, size_t step, TwiddleSplit signal, TwiddleSplit work) {
  run_pass_step(fft, step, fft->kernel->split, step < fft->leaves ? signal : work, work);
}

void twiddle_sliced_fft_merge(TwiddleSlicedFft* fft, size_t step, TwiddleSplit work, TwiddleSplit signal) {
  const size_t undone = fft->pass_steps - fft->leaves + 2 * (step & (fft->leaves - 1)) - step;
  run_pass_step(fft, undone, fft->kernel->merge, work, undone < fft->leaves ? signal : work);
}

void twiddle_sliced_fft_forward_leaf(TwiddleSlicedFft* fft, size_t leaf, TwiddleSplit signal,
                                     TwiddleSplit work) {
  const size_t start = leaf * fft->leaf_size;
  fft->kernel->twist(twiddle_split_at(fft->pass_steps ? work : signal, start), fft->scratch,
                     twiddle_split_at(fft->twist, start), fft->leaf_size);
  twiddle_complex_fft_forward(fft->leaf_fft, fft->scratch.re, fft->scratch.im, work.re + start,
                              work.im + start);
}

void twiddle_sliced_fft_inverse_leaf(TwiddleSlicedFft* fft, size_t leaf, TwiddleSplit work,
                                     TwiddleSplit signal) {
  const size_t start = leaf * fft->leaf_size;
  twiddle_complex_fft_inverse(fft->leaf_fft, work.re + start, work.im + start, fft->scratch.re,
                              fft->scratch.im);
  fft->kernel->untwist(fft->scratch, twiddle_split_at(fft->pass_steps ? work : signal, start),
                       twiddle_split_at(fft->twist, start), fft->leaf_size);
}

void twiddle_sliced_fft_frequencies(const TwiddleSlicedFft* fft, size_t first_bin, size_t count,
                                    float* frequencies) {
  const float turn = (float)fft->turns[inner_nodes(fft) + first_bin / fft->leaf_size];
  const int size = (int)fft->leaf_size;
  const int first = (int)(first_bin % fft->leaf_size);
  const float spacing = 1.0f / (float)size;
  for (int n = 0; n < (int)count; ++n) {
    const int bin = first + n;
    frequencies[n] = ((float)(bin > size / 2 ? bin - size : bin) - turn) * spacing;
  }
}
