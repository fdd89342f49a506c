#include "dsp/fft/plan.h"

#include "dsp/simd/memory.h"

#include <math.h>
#include <stdlib.h>

enum {
  MAX_SIZE = 1 << 20,
  MAX_LEVELS = 10,     ///< Column passes after the first; each has a radix of 4 or more
  CACHE_BYTES = 16384, ///< Blocks up to this size are finished while they are in the level 1 cache
  GAP_BYTES = 256,     ///< Between the first blocks, so that they fall into different cache sets
};

static const double TURN = 6.283185307179586476925;

/// The state of laying out the column passes. The first run only counts; the second also writes.
typedef struct {
  FftPlan* plan;
  size_t item;                ///< Floats in a complex vector
  size_t gap;                 ///< Items between the first blocks
  size_t radices[MAX_LEVELS]; ///< Ends with 0
  const uint32_t* bins;       ///< For each item, the bin that it ends up holding. NULL while counting.
  float* twiddles;
  size_t twiddle_count;
} Layout;

// The row pass needs as many rows as lanes, so short transforms take narrower vectors.
static const FftKernel* choose_kernel(size_t size) {
  for (TwiddleIsa isa = twiddle_isa_choose();; --isa) {
    const FftKernel* kernel = TWIDDLE_PICK_KERNEL(twiddle_fft_kernel, isa);
    if (twiddle_isa_supported(isa) && kernel->lanes * kernel->lanes <= size) {
      return kernel;
    }
  }
}

// Radix 8 makes fewer passes, but without room for it radix 4 is faster. Neither may leave a radix 2 over.
static void choose_radices(Layout* layout) {
  FftPlan* plan = layout->plan;
  size_t rest = plan->rows;
  plan->first_radix = rest <= FFT_SHORT_ROWS ? rest : FFT_FIRST_RADIX;
  rest /= plan->first_radix;
  for (size_t level = 0; rest > 1; ++level) {
    const bool power_of_four = rest % 3 == 1;
    layout->radices[level] = power_of_four && (rest <= 16 || !plan->kernel->roomy) ? 4 : 8;
    rest /= layout->radices[level];
  }
}

// Writes w^first to w^(count - 1), for w = exp(-2 pi i turns). The few products are exact to 1e-15, so that
// each twiddle is in effect rounded once.
static void write_powers(double turns, size_t first, size_t count, float* re, float* im, size_t stride) {
  const double w_re = cos(TURN * turns);
  const double w_im = -sin(TURN * turns);
  double power_re = 1;
  double power_im = 0;
  for (size_t n = 0; n < count; ++n) {
    if (n >= first) {
      re[(n - first) * stride] = (float)power_re;
      im[(n - first) * stride] = (float)power_im;
    }
    const double next_re = power_re * w_re - power_im * w_im;
    power_im = power_re * w_im + power_im * w_re;
    power_re = next_re;
  }
}

// Each halving splits the block for bin k of n into those for k and n - k of 2n. Block 0 also holds bin n
// / 2.
static void list_bins(uint32_t* bins, size_t items) {
  for (size_t n = 2, half = items / 2; half > 0; n *= 2, half /= 2) {
    bins[half] = (uint32_t)(n / 2);
    for (size_t start = 2 * half; start < items; start += 2 * half) {
      bins[start + half] = (uint32_t)n - bins[start];
    }
  }
}

static size_t place_of(const Layout* layout, size_t index) {
  const size_t gaps = index * layout->plan->first_radix / layout->plan->rows;
  return (index + gaps * layout->gap) * layout->item;
}

static void add_pass(Layout* layout, size_t radix, size_t start, size_t blocks, size_t length) {
  FftPlan* plan = layout->plan;
  const size_t per_block = 2 * (radix - 1);
  if (layout->bins) {
    float* twiddles = layout->twiddles + layout->twiddle_count;
    plan->passes[plan->pass_count] = (FftPass){plan->scratch + place_of(layout, start),
                                               twiddles,
                                               (uint32_t)radix,
                                               (uint32_t)(length / radix),
                                               (uint32_t)blocks,
                                               start == 0};
    for (size_t block = 0; block < blocks; ++block, twiddles += per_block) {
      const double bin = layout->bins[start + block * length];
      write_powers(bin * (double)length / (double)(plan->rows * radix), 1, radix, twiddles, twiddles + 1, 2);
    }
  }
  ++plan->pass_count;
  layout->twiddle_count += blocks * per_block;
}

static bool fits_cache(const Layout* layout, size_t items) {
  return items * layout->item * sizeof(float) <= CACHE_BYTES;
}

// Adds the passes that finish some neighbouring blocks: level by level if they fit the cache, else depth
// first.
static void add_passes(Layout* layout, const size_t* radix, size_t start, size_t blocks, size_t length) {
  if (*radix == 0) {
    return;
  }
  if (blocks > 1 && !fits_cache(layout, blocks * length)) {
    add_passes(layout, radix, start, blocks / 2, length);
    add_passes(layout, radix, start + blocks / 2 * length, blocks / 2, length);
  } else {
    add_pass(layout, *radix, start, blocks, length);
    add_passes(layout, radix + 1, start, blocks * *radix, length / *radix);
  }
}

static void add_all_passes(Layout* layout) {
  FftPlan* plan = layout->plan;
  const size_t length = plan->rows / plan->first_radix;
  const size_t together = layout->gap == 0 ? plan->first_radix / 2 : 1;
  plan->pass_count = 0;
  layout->twiddle_count = 0;
  for (size_t start = 0; start < plan->rows / 2; start += together * length) {
    add_passes(layout, layout->radices, start, together, length);
  }
}

// The row pass of a square matrix also takes the bins' mirror images.
static size_t row_bins(const FftPlan* plan) {
  return plan->rows == plan->kernel->lanes ? plan->rows : plan->rows / 2;
}

static void fill_row_tables(const FftPlan* plan) {
  const size_t lanes = plan->kernel->lanes;
  for (size_t bin = 0; bin < row_bins(plan); ++bin) {
    float* item = plan->row_twiddles + bin * 2 * lanes;
    write_powers((double)bin / (double)plan->size, 0, lanes, item, item + lanes, 1);
  }
  // The matrix, then its transpose for the inverse. Each pair of outputs is the `re` and `im` of one bin.
  float* transpose = plan->middle_matrix + lanes * lanes;
  for (size_t out = 0; out < lanes; out += 2) {
    const double turns = (double)((out + 1) * row_bins(plan)) / (double)plan->size;
    write_powers(turns, 0, lanes, plan->middle_matrix + out, plan->middle_matrix + out + 1, lanes);
    write_powers(turns, 0, lanes, transpose + out * lanes, transpose + (out + 1) * lanes, 1);
  }
  plan->kernel->prepare(plan);
}

bool twiddle_fft_plan_init(FftPlan* plan, size_t size) {
  if (size < 2 || size > MAX_SIZE || (size & (size - 1)) != 0) {
    return false;
  }
  const FftKernel* kernel = choose_kernel(size);
  const size_t lanes = kernel->lanes;
  *plan = (FftPlan){.kernel = kernel, .size = size, .rows = size / lanes};
  Layout layout = {.plan = plan, .item = 2 * lanes};
  choose_radices(&layout);
  const size_t items = plan->rows / 2;
  layout.gap = fits_cache(&layout, items) ? 0 : GAP_BYTES / (layout.item * sizeof(float));
  plan->first_pitch = plan->rows / plan->first_radix + layout.gap;
  add_all_passes(&layout);

  const size_t scratch_floats = place_of(&layout, items);
  const size_t row_floats = lanes > 1 ? (row_bins(plan) + lanes) * layout.item : 0;
  plan->scratch = twiddle_alloc(scratch_floats + row_floats + layout.twiddle_count, sizeof(float));
  plan->passes = twiddle_alloc(plan->pass_count, sizeof(FftPass));
  plan->places = twiddle_alloc(items, sizeof(uint32_t));
  if (!plan->scratch || !plan->passes || !plan->places) {
    twiddle_fft_plan_release(plan);
    return false;
  }

  uint32_t* bins = (uint32_t*)plan->scratch; // Free until the first transform
  list_bins(bins, items);
  for (size_t index = 0; index < items; ++index) {
    plan->places[bins[index]] = (uint32_t)place_of(&layout, index);
  }
  layout.bins = bins;
  layout.twiddles = plan->scratch + scratch_floats + row_floats;
  add_all_passes(&layout);
  if (lanes > 1) {
    plan->row_twiddles = plan->scratch + scratch_floats;
    plan->middle_matrix = plan->row_twiddles + row_bins(plan) * layout.item;
    fill_row_tables(plan);
  }
  return true;
}

void twiddle_fft_plan_release(FftPlan* plan) {
  free(plan->scratch);
  free(plan->passes);
  free(plan->places);
}
