#include "dsp/fft/schedule.h"

#include "dsp/fft/powers.h"

enum {
  WAY_BYTES = 4096,    ///< Lines this far apart compete for one set of the level 1 cache
  CACHE_BYTES = 16384, ///< Blocks up to this size are finished while they are in the level 1 cache
  GAP_BYTES = 256,     ///< Between the first blocks, so that they fall into different cache sets
};

/// The state of laying out the passes. The first run only counts; the second also writes.
typedef struct {
  FftPlan* plan;
  uint32_t* bins; ///< At the first item of each block, the bin that it holds. NULL while counting.
  float* twiddles;
  size_t twiddle_count;
  size_t row_twiddle_count;
} Schedule;

/// Neighbouring blocks of one length. `start` counts items, without the gaps.
typedef struct {
  size_t start, blocks, length;
  FftHead head;
} Span;

static size_t item_floats(const FftPlan* plan) {
  return 2 * plan->kernel->lanes;
}

static size_t row_twiddle_floats(const FftPlan* plan) {
  return plan->kernel->lanes > 1 ? item_floats(plan) : 0;
}

static size_t first_blocks(const FftPlan* plan) {
  return (plan->first_radix + 1) / 2;
}

static bool fits_cache(const FftPlan* plan, size_t items) {
  return items * plan->parts * item_floats(plan) * sizeof(float) <= CACHE_BYTES;
}

static uint32_t place_of(const FftPlan* plan, size_t index) {
  return (
      uint32_t)((index / plan->first_count * plan->first_pitch + index % plan->first_count * plan->parts) *
                item_floats(plan) * sizeof(float));
}

// The first radix must not leave a lone factor of two, and is odd only if the rows are. Vectors need a later
// pass too, for their row twiddles.
static bool can_start_with(const FftPlan* plan, size_t radix) {
  const size_t rest = plan->rows / radix;
  return plan->rows % radix == 0 && rest % 4 != 2 && (rest > 1 || plan->kernel->lanes == 1);
}

// Radix 16 pays where it spares a pass of radix 8, and while its rows do not all share one set of the cache.
static bool gains_from_sixteen(const FftPlan* plan) {
  const size_t stride = plan->rows / 16 * plan->kernel->lanes * sizeof(float);
  return !plan->kernel->roomy && __builtin_ctzl(plan->rows) % 2 == 0 && stride % (WAY_BYTES / 2) != 0;
}

static size_t choose_first_radix(const FftPlan* plan) {
  static const size_t radices[] = {16, 12, 10, 8, 6, 4, 2, 9, 5, 3};
  const size_t* radix = gains_from_sixteen(plan) ? radices : radices + 1;
  while (!can_start_with(plan, *radix)) {
    ++radix;
  }
  return *radix;
}

// Radix 8 makes fewer passes, but without room in the registers it only serves to leave no radix 2 over, and
// waits until its block fits well into the cache.
static size_t choose_radix(const FftPlan* plan, size_t length) {
  const int twos = __builtin_ctzl(length);
  if (length % 5 == 0 || length % 3 == 0) {
    return length % 5 == 0 ? 5 : 3;
  }
  if (plan->kernel->roomy) {
    return twos == 2 || twos == 4 ? 4 : 8;
  }
  return twos % 2 == 1 && (twos == 3 || fits_cache(plan, length)) ? 8 : 4;
}

// Bin k of n splits into k, n - k, n + k, 2 n - k and so on. Two real sequences give the multiples of n / 2,
// and one gives those of n.
static void split_bin(uint32_t* bins, FftHead head, size_t n, size_t radix, size_t length) {
  const size_t k = bins[0];
  const size_t unused = fft_unused_children(head, radix);
  for (size_t child = 0; child + unused < radix; ++child) {
    const size_t bin = head == FFT_HEAD_ONE_REAL   ? child * n
                       : head == FFT_HEAD_TWO_REAL ? child * n / 2
                       : child % 2                 ? (child + 1) / 2 * n - k
                                                   : child / 2 * n + k;
    bins[(unused + child) * length] = (uint32_t)bin;
  }
}

static void write_pass(const Schedule* schedule, Span span, size_t radix) {
  const FftPlan* plan = schedule->plan;
  const size_t n = plan->rows / span.length;
  float* twiddles = schedule->twiddles + schedule->twiddle_count;
  plan->passes[plan->pass_count] = (FftPass){.twiddles = twiddles,
                                             .row_twiddles = plan->row_twiddles + schedule->row_twiddle_count,
                                             .place = place_of(plan, span.start),
                                             .radix = (uint32_t)radix,
                                             .length = (uint32_t)(span.length / radix * plan->parts),
                                             .last = span.length == radix,
                                             .blocks = (uint32_t)span.blocks,
                                             .head = span.head};
  for (size_t block = 0; block < span.blocks; ++block) {
    const FftHead head = block == 0 ? span.head : FFT_HEAD_COMPLEX;
    uint32_t* bins = schedule->bins + span.start + block * span.length;
    if (head == FFT_HEAD_COMPLEX) {
      write_powers(bins[0] / (double)(n * radix), 1, radix, twiddles, twiddles + 1, 2);
      twiddles += 2 * (radix - 1);
    }
    split_bin(bins, head, n, radix, span.length / radix);
  }
}

// The bins that a last pass leaves get their places and row twiddles.
static void add_bins(Schedule* schedule, Span span) {
  const FftPlan* plan = schedule->plan;
  for (size_t index = span.start; index < span.start + span.blocks; ++index) {
    if (schedule->bins) {
      plan->places[schedule->bins[index]] = place_of(plan, index);
    }
    if (schedule->bins && row_twiddle_floats(plan) > 0) {
      write_row_twiddles(plan->row_twiddles + schedule->row_twiddle_count, schedule->bins[index], plan->rows,
                         plan->kernel->lanes);
    }
    schedule->row_twiddle_count += row_twiddle_floats(plan);
  }
}

// Adds the passes that finish a span: level by level if it fits the cache, else depth first.
static void finish(Schedule* schedule, Span span) {
  FftPlan* plan = schedule->plan;
  if (span.length == 1) {
    add_bins(schedule, span);
  } else if (span.blocks > 1 && !fits_cache(plan, span.blocks * span.length)) {
    const size_t half = span.blocks / 2;
    finish(schedule, (Span){span.start, half, span.length, span.head});
    finish(schedule,
           (Span){span.start + half * span.length, span.blocks - half, span.length, FFT_HEAD_COMPLEX});
  } else {
    const size_t radix = choose_radix(plan, span.length);
    const size_t length = span.length / radix;
    const size_t unused = fft_unused_children(span.head, radix);
    if (schedule->bins) {
      write_pass(schedule, span, radix);
    }
    ++plan->pass_count;
    schedule->row_twiddle_count += length == 1 ? unused * row_twiddle_floats(plan) : 0;
    schedule->twiddle_count += (span.blocks - (span.head != FFT_HEAD_COMPLEX)) * 2 * (radix - 1);
    finish(schedule, (Span){span.start + unused * length, span.blocks * radix - unused, length, span.head});
  }
}

static void finish_all(Schedule* schedule) {
  FftPlan* plan = schedule->plan;
  const size_t together = fits_cache(plan, plan->rows / 2) ? first_blocks(plan) : 1;
  const FftHead head = plan->rows % 2 ? FFT_HEAD_ONE_REAL : FFT_HEAD_TWO_REAL;
  plan->pass_count = 0;
  for (size_t block = 0; block < first_blocks(plan); block += together) {
    finish(schedule, (Span){block * plan->first_count, together, plan->first_count,
                            block == 0 ? head : FFT_HEAD_COMPLEX});
  }
}

FftColumnMemory twiddle_fft_schedule_measure(FftPlan* plan) {
  plan->first_radix = choose_first_radix(plan);
  plan->first_count = plan->rows / plan->first_radix;
  plan->first_pitch = plan->first_count * plan->parts;
  if (!fits_cache(plan, plan->rows / 2)) {
    plan->first_pitch += GAP_BYTES / (item_floats(plan) * sizeof(float));
  }
  Schedule schedule = {.plan = plan};
  finish_all(&schedule);
  return (FftColumnMemory){first_blocks(plan) * plan->first_pitch * item_floats(plan), schedule.twiddle_count,
                           schedule.row_twiddle_count};
}

void twiddle_fft_schedule_write(FftPlan* plan, float* twiddles) {
  Schedule schedule = {.plan = plan, .bins = (uint32_t*)plan->scratch, .twiddles = twiddles};
  for (size_t block = 0; block < first_blocks(plan); ++block) {
    schedule.bins[block * plan->first_count] = (uint32_t)block;
  }
  finish_all(&schedule);
}
