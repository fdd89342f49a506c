#include "dsp/fft/plan.h"

#include "dsp/fft/powers.h"
#include "dsp/fft/schedule.h"
#include "dsp/simd/memory.h"

#include <stdlib.h>

enum { MIN_SIZE = 2, MAX_SIZE = 1 << 20 };

size_t twiddle_fft_next_size(FftKind kind, size_t size) {
  if (size > MAX_SIZE) {
    return 0;
  }
  size_t best = MAX_SIZE;
  for (size_t fives = kind == FFT_REAL ? 2 : 1; fives < best; fives *= 5) {
    for (size_t threes = fives; threes < best; threes *= 3) {
      size_t candidate = threes;
      while (candidate < size || candidate < MIN_SIZE) {
        candidate *= 2;
      }
      best = candidate < best ? candidate : best;
    }
  }
  return best;
}

/// The columns' bins below rows / 2.
static size_t lower_bins(size_t rows) {
  return (rows + 1) / 2;
}

// The lanes must divide the size, and the row pass needs a square matrix or enough bins to fill them.
static const FftKernel* choose_kernel(size_t size) {
  for (TwiddleIsa isa = twiddle_isa_choose();; --isa) {
    const FftKernel* kernel = TWIDDLE_PICK_KERNEL(twiddle_fft_kernel, isa);
    const size_t rows = size / kernel->lanes;
    if (twiddle_isa_supported(isa) && size % kernel->lanes == 0 &&
        (rows == kernel->lanes || rows / 2 >= kernel->lanes)) {
      return kernel;
    }
  }
}

static size_t row_twiddle_count(const FftPlan* plan, FftKind kind) {
  const size_t lanes = plan->kernel->lanes;
  if (lanes == 1 || plan->rows == lanes) {
    return lanes == 1 ? 0 : lanes;
  }
  return kind == FFT_COMPLEX ? plan->rows / 2 + 1 : (lower_bins(plan->rows) + lanes - 1) / lanes * lanes;
}

// A real plan has them group by group. A complex one has them bin by bin, as it also reads them backwards.
static void fill_row_twiddles(const FftPlan* plan, FftKind kind) {
  const size_t lanes = plan->kernel->lanes;
  const size_t count = row_twiddle_count(plan, kind);
  const size_t bins = kind == FFT_COMPLEX || plan->rows == lanes ? count : lower_bins(plan->rows);
  for (size_t i = 0; i < count; ++i) {
    const size_t bin = kind == FFT_COMPLEX ? i : fft_group_start(i - i % lanes, bins, lanes) + i % lanes;
    float* item = plan->row_twiddles + i * 2 * lanes;
    write_powers((double)bin / (double)(plan->rows * lanes), 0, lanes, item, item + lanes, 1);
  }
  if (kind == FFT_REAL) {
    plan->kernel->prepare(plan, count);
  }
}

// The matrix, then its transpose for the inverse. Each pair of outputs is the `re` and `im` of one bin.
// The row pass of a square matrix leaves over bin 0 of the columns instead of bin rows / 2.
static void fill_middle_matrix(const FftPlan* plan) {
  const size_t lanes = plan->kernel->lanes;
  float* transpose = plan->middle_matrix + lanes * lanes;
  for (size_t out = 0; out < lanes; out += 2) {
    const double turns = (double)(out + 1) / (double)(plan->rows == lanes ? lanes : 2 * lanes);
    write_powers(turns, 0, lanes, plan->middle_matrix + out, plan->middle_matrix + out + 1, lanes);
    write_powers(turns, 0, lanes, transpose + out * lanes, transpose + (out + 1) * lanes, 1);
  }
}

bool twiddle_fft_plan_init(FftPlan* plan, FftKind kind, size_t size) {
  if (size < MIN_SIZE || twiddle_fft_next_size(kind, size) != size) {
    return false;
  }
  const FftKernel* kernel = choose_kernel(size);
  const size_t item = 2 * kernel->lanes;
  *plan = (FftPlan){.kernel = kernel, .rows = size / kernel->lanes};
  const FftColumnMemory columns = twiddle_fft_schedule_measure(plan);
  const size_t part_floats = columns.scratch + item; // The complex row pass gives bin rows / 2 its own item
  const size_t scratch_floats = kind == FFT_COMPLEX ? 2 * part_floats : columns.scratch;
  const size_t row_floats = row_twiddle_count(plan, kind) * item;
  const size_t matrix_floats = kind == FFT_REAL && kernel->lanes > 1 ? kernel->lanes * item : 0;

  plan->scratch =
      twiddle_alloc(scratch_floats + row_floats + matrix_floats + columns.twiddles, sizeof(float));
  plan->passes = twiddle_alloc(plan->pass_count, sizeof(FftPass));
  plan->places = twiddle_alloc(plan->rows / 2 + 1, sizeof(uint32_t));
  if (!plan->scratch || !plan->passes || !plan->places) {
    twiddle_fft_plan_release(plan);
    return false;
  }
  plan->row_twiddles = plan->scratch + scratch_floats;
  plan->middle_matrix = plan->row_twiddles + row_floats;
  if (kind == FFT_COMPLEX) {
    plan->scratch_im = plan->scratch + part_floats;
    plan->places[plan->rows / 2] = (uint32_t)columns.scratch;
  }
  twiddle_fft_schedule_write(plan, plan->middle_matrix + matrix_floats);
  fill_row_twiddles(plan, kind);
  if (matrix_floats > 0) {
    fill_middle_matrix(plan);
  }
  return true;
}

void twiddle_fft_plan_release(FftPlan* plan) {
  free(plan->scratch);
  free(plan->passes);
  free(plan->places);
}
