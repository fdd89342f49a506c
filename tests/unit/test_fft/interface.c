// What <twiddle/fft.h> promises about sizes, buffers and memory.

#include <twiddle/fft.h>

#include "dsp/simd/memory.h"
#include "tests/support/isas.h"
#include "tests/support/runner.h"
#include "tests/unit/support/failing_alloc.h"
#include "tests/unit/test_fft/signals.h"

#include <stdlib.h>
#include <string.h>

enum {
  MAX_SIZE = 1 << 20,
  MAX_BUFFER = 8192,
  MAX_DENSE_SIZE = 1024,         ///< Up to here all sizes are tried
  GUARD = 2 * TWIDDLE_MAX_LANES, ///< Floats on each side of a buffer
  BYTES_PER_SAMPLE = 16,
  FIXED_BYTES = 4096, ///< Half of it is the widest kernel's matrix for the middle bins
};

typedef enum {
  REAL_FORWARD,
  REAL_INVERSE,
  COMPLEX_FORWARD,
  COMPLEX_INVERSE,
  REAL_FORWARD_PAIRS,
  REAL_INVERSE_PAIRS,
  COMPLEX_FORWARD_PAIRS,
  COMPLEX_INVERSE_PAIRS,
  CALLS
} Call;
enum { IN_RE, IN_IM, OUT_RE, OUT_IM, BUFFERS };

/// Buffers amid NaNs, which show both a stray write and a stray read.
typedef struct {
  _Alignas(TWIDDLE_ALIGNMENT) float memory[BUFFERS][2 * MAX_BUFFER + 2 * GUARD];
} Arena;

static Kind kind_of(Call call) {
  return call % REAL_FORWARD_PAIRS < COMPLEX_FORWARD ? KIND_REAL : KIND_COMPLEX;
}

static size_t next_to_try(Kind kind, size_t size) {
  return size >= MAX_DENSE_SIZE ? 2 * size
         : kind == KIND_REAL    ? twiddle_real_fft_next_size(size + 1)
                                : twiddle_complex_fft_next_size(size + 1);
}

static size_t length_of(Call call, int buffer, size_t size) {
  const size_t bins = size / 2 + 1;
  const size_t lengths[CALLS][BUFFERS] = {
      {size, 0, bins, bins},  {bins, bins, size, 0},  {size, size, size, size},   {size, size, size, size},
      {size, 0, 2 * bins, 0}, {2 * bins, 0, size, 0}, {2 * size, 0, 2 * size, 0}, {2 * size, 0, 2 * size, 0}};
  return lengths[call][buffer];
}

static void arena_place(Arena* arena, Call call, size_t size, const size_t* offsets, float** buffers) {
  memset(arena, 0xFF, sizeof *arena);
  Random random = {size};
  for (int i = 0; i < BUFFERS; ++i) {
    buffers[i] = arena->memory[i] + GUARD + offsets[i];
    random_fill_uniform(&random, buffers[i], i < OUT_RE ? length_of(call, i, size) : 0, 1);
  }
}

// Runs the call `times` times on one plan.
static void run(Call call, size_t size, float* const* b, int times) {
  TwiddleRealFft* real = twiddle_real_fft_new(size);
  TwiddleComplexFft* both = twiddle_complex_fft_new(size);
  failing_alloc_start(FAILING_ALLOC_NEVER);
  for (int i = 0; i < times; ++i) {
    if (call == REAL_FORWARD) {
      twiddle_real_fft_forward(real, b[IN_RE], b[OUT_RE], b[OUT_IM]);
    } else if (call == REAL_INVERSE) {
      twiddle_real_fft_inverse(real, b[IN_RE], b[IN_IM], b[OUT_RE]);
    } else if (call == COMPLEX_FORWARD) {
      twiddle_complex_fft_forward(both, b[IN_RE], b[IN_IM], b[OUT_RE], b[OUT_IM]);
    } else if (call == COMPLEX_INVERSE) {
      twiddle_complex_fft_inverse(both, b[IN_RE], b[IN_IM], b[OUT_RE], b[OUT_IM]);
    } else if (call == REAL_FORWARD_PAIRS) {
      twiddle_real_fft_forward_interleaved(real, b[IN_RE], b[OUT_RE]);
    } else if (call == REAL_INVERSE_PAIRS) {
      twiddle_real_fft_inverse_interleaved(real, b[IN_RE], b[OUT_RE]);
    } else if (call == COMPLEX_FORWARD_PAIRS) {
      twiddle_complex_fft_forward_interleaved(both, b[IN_RE], b[OUT_RE]);
    } else {
      twiddle_complex_fft_inverse_interleaved(both, b[IN_RE], b[OUT_RE]);
    }
  }
  const AllocReport report = failing_alloc_stop();
  ck_assert_uint_eq(report.calls, 0);
  twiddle_real_fft_free(real);
  twiddle_complex_fft_free(both);
}

static void check_buffers(Call call, size_t size, Arena* arenas) {
  float* aligned[BUFFERS];
  arena_place(&arenas[0], call, size, (size_t[BUFFERS]){0}, aligned);
  run(call, size, aligned, 1);

  // With odd alignments and a used plan, the outputs get the same bits and nothing else changes.
  const size_t offsets[BUFFERS] = {1, 6, 15, 3};
  float* odd[BUFFERS];
  float* expected[BUFFERS];
  arena_place(&arenas[1], call, size, offsets, odd);
  arena_place(&arenas[2], call, size, offsets, expected);
  for (int i = OUT_RE; i < BUFFERS; ++i) {
    memcpy(expected[i], aligned[i], length_of(call, i, size) * sizeof(float));
  }
  run(call, size, odd, 2);
  ck_assert_msg(memcmp((char*)&arenas[1], (char*)&arenas[2], sizeof(Arena)) == 0, "call %d, size %zu", call,
                size);

  // Outputs may lie over the inputs, even crosswise and shifted.
  float* const overlapping[BUFFERS] = {odd[IN_RE], odd[IN_IM], odd[IN_IM] - 1, odd[IN_RE] + 1};
  run(call, size, overlapping, 1);
  for (int i = OUT_RE; i < BUFFERS; ++i) {
    size_t wrong = 0;
    for (size_t n = 0; n < length_of(call, i, size); ++n) {
      wrong += overlapping[i][n] != aligned[i][n];
    }
    ck_assert_msg(wrong == 0, "call %d, size %zu, overlapping", call, size);
  }
}

START_TEST(any_alignment_and_overlap_give_the_same_bits) {
  isas_use(_i);
  Arena* arenas = twiddle_alloc(3, sizeof *arenas);
  for (Call call = 0; call < CALLS; ++call) {
    for (size_t size = 2; size <= MAX_BUFFER; size = next_to_try(kind_of(call), size)) {
      check_buffers(call, size, arenas);
    }
  }
  free(arenas);
}
END_TEST

START_TEST(the_outer_bins_are_real) {
  isas_use(_i);
  Arena* arena = twiddle_alloc(1, sizeof *arena);
  for (size_t size = 2; size <= MAX_BUFFER; size = next_to_try(KIND_REAL, size)) {
    float* b[BUFFERS];
    arena_place(arena, REAL_FORWARD, size, (size_t[BUFFERS]){0}, b);
    run(REAL_FORWARD, size, b, 1);
    ck_assert(b[OUT_IM][0] == 0 && b[OUT_IM][size / 2] == 0);
    run(REAL_INVERSE, size, (float*[]){b[OUT_RE], b[OUT_IM], b[IN_RE], NULL}, 1);
    b[OUT_IM][0] = NAN;
    b[OUT_IM][size / 2] = INFINITY;
    run(REAL_INVERSE, size, (float*[]){b[OUT_RE], b[OUT_IM], b[IN_IM], NULL}, 1);
    ck_assert_mem_eq(b[IN_RE], b[IN_IM], size * sizeof(float));

    run(REAL_FORWARD_PAIRS, size, b, 1);
    ck_assert(b[OUT_RE][1] == 0 && b[OUT_RE][size + 1] == 0);
    run(REAL_INVERSE_PAIRS, size, (float*[]){b[OUT_RE], NULL, b[IN_RE], NULL}, 1);
    b[OUT_RE][1] = NAN;
    b[OUT_RE][size + 1] = INFINITY;
    run(REAL_INVERSE_PAIRS, size, (float*[]){b[OUT_RE], NULL, b[IN_IM], NULL}, 1);
    ck_assert_mem_eq(b[IN_RE], b[IN_IM], size * sizeof(float));
  }
  free(arena);
}
END_TEST

START_TEST(unsupported_sizes_give_null) {
  static const size_t sizes[] = {
      0, 1, 7, 14, 882, 44100, MAX_SIZE + 1, 1049760, 2 * MAX_SIZE, SIZE_MAX / 2 + 1, SIZE_MAX};
  for (size_t i = 0; i < sizeof sizes / sizeof *sizes; ++i) {
    failing_alloc_start(FAILING_ALLOC_NEVER);
    const bool refused = !twiddle_real_fft_new(sizes[i]) && !twiddle_complex_fft_new(sizes[i]);
    const AllocReport report = failing_alloc_stop();
    ck_assert_msg(refused && report.live == 0, "size %zu", sizes[i]);
  }
  ck_assert_ptr_null(twiddle_real_fft_new(15));
  twiddle_real_fft_free(NULL);
  twiddle_complex_fft_free(NULL);
}
END_TEST

START_TEST(the_next_size_is_the_least_that_suits) {
  size_t (*const next_size)(size_t) =
      _i == KIND_REAL ? twiddle_real_fft_next_size : twiddle_complex_fft_next_size;
  for (size_t size = 0, after_last = 0; size <= MAX_SIZE; ++size) {
    if (size_suits(_i, size)) {
      ck_assert_uint_eq(next_size(after_last), size);
      ck_assert_uint_eq(next_size(size), size);
      after_last = size + 1;
    }
  }
  ck_assert_uint_eq(next_size(MAX_SIZE + 1), 0);
  ck_assert_uint_eq(next_size(SIZE_MAX), 0);
}
END_TEST

static void* make_real(const void* size) {
  return twiddle_real_fft_new(*(const size_t*)size);
}

static void release_real(void* fft) {
  twiddle_real_fft_free(fft);
}

static void* make_complex(const void* size) {
  return twiddle_complex_fft_new(*(const size_t*)size);
}

static void release_complex(void* fft) {
  twiddle_complex_fft_free(fft);
}

static void check_plans(size_t size) {
  const size_t limit = BYTES_PER_SAMPLE * size + FIXED_BYTES;
  ck_assert_uint_le(failing_alloc_check(make_complex, release_complex, &size), limit);
  if (size % 2 == 0) {
    ck_assert_uint_le(failing_alloc_check(make_real, release_real, &size), limit);
  }
}

START_TEST(plans_are_small_and_survive_any_failed_allocation) {
  static const size_t odd_rows[] = {3000, 12500, 15625, 19683, 26244, 46875, 50000};
  isas_use(_i);
  for (size_t size = 2; size <= MAX_SIZE / 8; size = next_to_try(KIND_COMPLEX, size)) {
    check_plans(size);
  }
  for (size_t i = 0; i < sizeof odd_rows / sizeof *odd_rows; ++i) {
    check_plans(odd_rows[i]);
  }
}
END_TEST

void add_interface_tests(Suite* suite) {
  TCase* tests = add_case(suite, "interface");
  tcase_add_loop_test(tests, any_alignment_and_overlap_give_the_same_bits, 0, isas_count());
  tcase_add_loop_test(tests, the_outer_bins_are_real, 0, isas_count());
  tcase_add_test(tests, unsupported_sizes_give_null);
  tcase_add_loop_test(tests, the_next_size_is_the_least_that_suits, 0, KIND_COUNT);
  tcase_add_loop_test(tests, plans_are_small_and_survive_any_failed_allocation, 0, isas_count());
}
