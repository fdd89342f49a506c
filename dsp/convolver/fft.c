#include "dsp/convolver/fft.h"

#include "dsp/simd/memory.h"

#include <math.h>
#include <stdlib.h>

enum {
  RADIX = 4,
  MAX_LEAF = 1024, ///< Under a microsecond of work, within the first cache
  SPLIT_GAP = 80,  ///< Keeps real and imaginary parts out of each other's cache sets
};

static const double two_pi = 6.283185307179586477;

// Nodes are numbered breadth first, so this many come before a depth that has `width` of them.
static size_t nodes_above(size_t width) {
  return (width - 1) / (RADIX - 1);
}

static void fill_tree(TwiddleSlicedFft* fft, size_t inner_nodes) {
  fft->turns[0] = 0.25; // z^size = i, since the second half of the signal is the imaginary part
  for (size_t node = 0; node < inner_nodes; ++node) {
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

// In double precision, so few steps of a recurrence are as exact as a sine for each, and far cheaper.
static void fill_twist(TwiddleSplit twist, size_t count, double angle) {
  const double step_re = cos(angle);
  const double step_im = sin(angle);
  double re = 1.0;
  double im = 0.0;
  for (size_t n = 0; n < count; ++n) {
    twist.re[n] = (float)re;
    twist.im[n] = (float)im;
    const double next_re = re * step_re - im * step_im;
    im = re * step_im + im * step_re;
    re = next_re;
  }
}

static void fill_roots(TwiddleTwigs* twigs) {
  for (size_t row = 0; row < TWIDDLE_TWIG_STAGES; ++row) {
    const size_t half = (size_t)2 << row;
    for (size_t n = 0; n < TWIDDLE_MAX_TWIG / 2; ++n) {
      const double angle = -two_pi * (double)((half == 2 ? n / 2 : n) % half) / (double)(2 * half);
      twigs->roots[row][0][n] = (float)cos(angle);
      twigs->roots[row][1][n] = (float)sin(angle);
    }
  }
}

// Each kernel leaves a twig's bins in an order of its own. A delay of one sample shows which is where.
static void find_bins(TwiddleSlicedFft* fft) {
  const size_t size = fft->twigs->size;
  float re[TWIDDLE_MAX_TWIG] = {0.0f, 1.0f};
  float im[TWIDDLE_MAX_TWIG] = {0.0f};
  float twist[2][TWIDDLE_MAX_TWIG] = {{0.0f, 1.0f}};
  const TwiddleSplit bins = {re, im};
  fft->kernel->forward_twigs(bins, bins, (TwiddleSplit){twist[0], twist[1]}, fft->twigs, TWIDDLE_MAX_TWIG);
  for (size_t n = 0; n < size; ++n) {
    const double bin = round(-atan2f(im[n], re[n]) * (double)size / two_pi);
    fft->bins[n] = (float)(2.0 * bin == -(double)size ? -bin : bin);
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
  size_t twig = fft->leaf_size;
  while (twig > TWIDDLE_MAX_TWIG) {
    twig /= RADIX;
  }
  const size_t inner_nodes = nodes_above(size / twig);
  fft->kernel = TWIDDLE_PICK_KERNEL(twiddle_convolver_kernel, twiddle_isa_choose());
  fft->turns = twiddle_alloc(inner_nodes + size / twig, sizeof(double));
  fft->factors = twiddle_alloc(inner_nodes + 1, sizeof(TwiddleRadix4));
  fft->twigs = twiddle_alloc(1, sizeof(TwiddleTwigs));
  fft->twist = twiddle_split_new(size);
  if (!fft->turns || !fft->factors || !fft->twigs || !fft->twist.re) {
    return false;
  }
  fft->twigs->size = twig;
  fill_tree(fft, inner_nodes);
  fill_roots(fft->twigs);
  find_bins(fft);
  for (size_t n = 0; n < size / twig; ++n) {
    fill_twist(twiddle_split_at(fft->twist, n * twig), twig,
               two_pi * fft->turns[inner_nodes + n] / (double)twig);
  }
  return true;
}

void twiddle_sliced_fft_destroy(TwiddleSlicedFft* fft) {
  free(fft->turns);
  free(fft->factors);
  free(fft->twigs);
  free(fft->twist.re);
}

// Every pass has one step for each leaf, and every step as many samples as a leaf.
static void run_pass_step(const TwiddleSlicedFft* fft, size_t step, TwiddlePass pass,
                          const TwiddleSplit* from, const TwiddleSplit* to) {
  size_t width = 1;
  size_t length = fft->size;
  for (; step >= fft->leaves; step -= fft->leaves) {
    width *= RADIX;
    length /= RADIX;
  }
  const size_t node = step * width / fft->leaves;
  const size_t start = node * length + (step * fft->leaf_size - node * length) / RADIX;
  pass(twiddle_split_at(*from, start), twiddle_split_at(*to, start), &fft->factors[nodes_above(width) + node],
       1, length / RADIX, fft->leaf_size / RADIX);
}

void twiddle_sliced_fft_split(const TwiddleSlicedFft* fft, size_t step, const TwiddleSplit* signal,
                              const TwiddleSplit* work) {
  run_pass_step(fft, step, fft->kernel->split, step < fft->leaves ? signal : work, work);
}

void twiddle_sliced_fft_merge(const TwiddleSlicedFft* fft, size_t step, const TwiddleSplit* work,
                              const TwiddleSplit* signal) {
  const size_t undone = fft->pass_steps - fft->leaves + 2 * (step & (fft->leaves - 1)) - step;
  run_pass_step(fft, undone, fft->kernel->merge, work, undone < fft->leaves ? signal : work);
}

// The factors of a leaf's nodes at the depth where it has `nodes` of them.
static const TwiddleRadix4* leaf_factors(const TwiddleSlicedFft* fft, size_t leaf, size_t nodes) {
  return &fft->factors[nodes_above(fft->leaves * nodes) + leaf * nodes];
}

void twiddle_sliced_fft_forward_leaf(const TwiddleSlicedFft* fft, size_t leaf, const TwiddleSplit* signal,
                                     const TwiddleSplit* work) {
  const size_t start = leaf * fft->leaf_size;
  const TwiddleSplit to = twiddle_split_at(*work, start);
  TwiddleSplit from = fft->pass_steps ? to : *signal;
  for (size_t nodes = 1, stride = fft->leaf_size / RADIX; stride >= fft->twigs->size;
       nodes *= RADIX, stride /= RADIX) {
    fft->kernel->split(from, to, leaf_factors(fft, leaf, nodes), nodes, stride, stride);
    from = to;
  }
  fft->kernel->forward_twigs(from, to, twiddle_split_at(fft->twist, start), fft->twigs, fft->leaf_size);
}

void twiddle_sliced_fft_inverse_leaf(const TwiddleSlicedFft* fft, size_t leaf, const TwiddleSplit* work,
                                     const TwiddleSplit* signal) {
  const size_t start = leaf * fft->leaf_size;
  const TwiddleSplit from = twiddle_split_at(*work, start);
  const TwiddleSplit last = fft->pass_steps ? from : *signal;
  size_t nodes = fft->leaf_size / TWIDDLE_MAX_TWIG << (fft->twigs->size < TWIDDLE_MAX_TWIG);
  fft->kernel->inverse_twigs(from, nodes > 1 ? from : last, twiddle_split_at(fft->twist, start), fft->twigs,
                             fft->leaf_size);
  for (size_t stride = fft->twigs->size; nodes > 1; stride *= RADIX) {
    nodes /= RADIX;
    fft->kernel->merge(from, nodes > 1 ? from : last, leaf_factors(fft, leaf, nodes), nodes, stride, stride);
  }
}

void twiddle_sliced_fft_frequencies(const TwiddleSlicedFft* fft, size_t first_bin, size_t count,
                                    float* restrict frequencies) {
  const size_t size = fft->twigs->size;
  const double* turn = fft->turns + nodes_above(fft->size / size) + first_bin / size;
  const float spacing = 1.0f / (float)size;
  for (size_t start = 0; start < count; start += size) {
    const float offset = (float)*turn++;
    for (size_t n = 0; n < twiddle_padded(size); ++n) {
      frequencies[start + n] = (fft->bins[n] - offset) * spacing;
    }
  }
}
