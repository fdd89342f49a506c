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

// The matrix, then its transpose for the inverse. Each pair of outputs is the `re` and `im` of one bin.
// The row pass of a square matrix leaves over bin 0 of the columns instead of bin rows / 2.
static void write_middle_matrix(float* matrix, size_t rows, size_t lanes) {
  float* transpose = matrix + lanes * lanes;
  for (size_t out = 0; out < lanes; out += 2) {
    const double turns = (double)(out + 1) / (double)(rows == lanes ? lanes : 2 * lanes);
    write_powers(turns, 0, lanes, matrix + out, matrix + out + 1, lanes);
    write_powers(turns, 0, lanes, transpose + out * lanes, transpose + (out + 1) * lanes, 1);
  }
}

bool twiddle_fft_plan_init(FftPlan* plan, FftKind kind, size_t size) {
  if (size < MIN_SIZE || twiddle_fft_next_size(kind, size) != size) {
    return false;
  }
  const FftKernel* kernel = choose_kernel(size);
  const size_t lanes = kernel->lanes;
  const size_t rows = size / lanes;
  const size_t item = 2 * lanes;
  const bool is_short = fft_is_short(rows, lanes);
  *plan = (FftPlan){.kernel = kernel, .rows = rows, .parts = kind == FFT_COMPLEX ? 2 : 1};
  const FftColumnMemory columns =
      is_short ? (FftColumnMemory){.row_twiddles = rows * item} : twiddle_fft_schedule_measure(plan);
  const size_t scratch_floats =
      columns.scratch + 2 * item; // A complex plan gives bin rows / 2 items of its own
  const size_t middle_floats = kind == FFT_REAL ? lanes * item : item;

  plan->scratch =
      twiddle_alloc(scratch_floats + columns.row_twiddles + middle_floats + columns.twiddles, sizeof(float));
  plan->passes = twiddle_alloc(plan->pass_count, sizeof(FftPass));
  plan->places = twiddle_alloc(rows / 2 + 1, sizeof(uint32_t));
  if (!plan->scratch || !plan->passes || !plan->places) {
    twiddle_fft_plan_release(plan);
    return false;
  }
  plan->row_twiddles = plan->scratch + scratch_floats;
  plan->middle_twiddles = plan->row_twiddles + columns.row_twiddles;
  if (is_short) {
    for (size_t row = 0; row < rows; ++row) {
      write_row_twiddles(plan->row_twiddles + row * item, row, rows, lanes);
    }
  } else {
    plan->places[rows / 2] = (uint32_t)(columns.scratch * sizeof(float));
    twiddle_fft_schedule_write(plan, plan->middle_twiddles + middle_floats);
  }
  if (kind == FFT_COMPLEX) {
    write_row_twiddles(plan->middle_twiddles, rows / 2, rows, lanes);
  } else if (lanes > 1) {
    write_middle_matrix(plan->middle_twiddles, rows, lanes);
  }
  return true;
}

void twiddle_fft_plan_release(FftPlan* plan) {
  free(plan->scratch);
  free(plan->passes);
  free(plan->places);
}
