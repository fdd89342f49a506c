// Every kernel, in both layouts, against the transform in double precision.

#include "tests/support/isas.h"
#include "tests/support/runner.h"
#include "tests/unit/test_fft/signals.h"

#include <stdlib.h>

enum {
  MAX_DENSE_SIZE = 5000, ///< Up to here all sizes are tried
  MIN_BOUNDED_SIZE = 64,
  MIN_SAMPLES = 4096,         ///< Short transforms are repeated, as the error of one scatters widely
  MAX_COMPLEX_SIZE = 1 << 16, ///< Longer ones add nothing to the real column passes that they are made of
  LONGEST_SIZES = 3,          ///< A smoke test leaves these out, as they are most of the work
};

/// All powers of two, and for each width of vector, rows that are odd, twice odd, and a multiple of four.
static const size_t LONG_SIZES[] = {9600,    12500,   15000,   15625,   19683,   20000,   34992,   48000,
                                    1 << 13, 1 << 14, 1 << 15, 1 << 16, 1 << 17, 1 << 18, 1 << 19, 1 << 20};

static const double ERROR_PER_ROOT_BIT = 0.45e-7;

// Decimation in time by the least factor. `roots` holds those of size * stride.
static void exact_transform(const TwiddleComplex* in, TwiddleComplex* out, size_t size, size_t stride,
                            const TwiddleComplex* roots) {
  const size_t radix = size % 2 == 0 ? 2 : size % 3 == 0 ? 3 : 5;
  const size_t part = size / radix;
  for (size_t j = 0; j < radix; ++j) {
    out[j * part] = in[j * stride];
    if (part > 1) {
      exact_transform(in + j * stride, out + j * part, part, stride * radix, roots);
    }
  }
  for (size_t k = 0; k < part; ++k) {
    TwiddleComplex sums[5] = {0};
    for (size_t j = 0; j < radix; ++j) {
      const TwiddleComplex term = complex_multiply(out[k + j * part], roots[j * k * stride]);
      for (size_t q = 0, turns = 0; q < radix; ++q, turns += turns + j < radix ? j : j - radix) {
        sums[q] = complex_add(sums[q], complex_multiply(term, roots[turns * part * stride]));
      }
    }
    for (size_t q = 0; q < radix; ++q) {
      out[k + q * part] = sums[q];
    }
  }
}

static void exact_transforms(const TwiddleComplex* in, TwiddleComplex* out, size_t size, size_t count) {
  TwiddleComplex* roots = signal_new(size);
  for (size_t n = 0; n < size; ++n) {
    roots[n] = root_of_unity(n, size, TWIDDLE_FORWARD);
  }
  for (size_t i = 0; i < count; ++i) {
    exact_transform(in + i * size, out + i * size, size, 1, roots);
  }
  free(roots);
}

static void check_errors(Kind kind, size_t size) {
  const size_t count = (MIN_SAMPLES + size - 1) / size;
  const size_t total = count * size;
  TwiddleComplex* signal = signal_new(total);
  TwiddleComplex* spectrum = signal_new(total);
  TwiddleComplex* got = signal_new(total);
  signal_fill(signal, total, kind, &(Random){size});
  exact_transforms(signal, spectrum, size, count);
  const double bound =
      ERROR_PER_ROOT_BIT * sqrt(log2((double)(size < MIN_BOUNDED_SIZE ? MIN_BOUNDED_SIZE : size)));
  for (int index = 0; index < isas_count(); ++index) {
    const char* isa = isas_use(index);
    for (Layout layout = 0; layout < (size > MAX_COMPLEX_SIZE ? 1 : LAYOUT_COUNT); ++layout) {
      fast_transforms(kind, layout, TWIDDLE_FORWARD, signal, got, size, count);
      const double forward = signal_error(got, spectrum, 1, total);
      fast_transforms(kind, layout, TWIDDLE_INVERSE, spectrum, got, size, count);
      const double inverse = signal_error(got, signal, (double)size, total);
      ck_assert_msg(forward <= bound && inverse <= bound,
                    "%s, kind %d, layout %d, size %zu: errors %g forward and %g inverse, but the bound is %g",
                    isa, kind, layout, size, forward, inverse, bound);
    }
  }
  free(signal);
  free(spectrum);
  free(got);
}

START_TEST(the_oracle_agrees_with_the_direct_dft) {
  enum { SIZE = 2 * 2 * 3 * 3 * 5 * 5 };
  TwiddleComplex signal[SIZE];
  TwiddleComplex direct[SIZE];
  TwiddleComplex got[SIZE];
  signal_fill(signal, SIZE, KIND_COMPLEX, &(Random){1});
  twiddle_dft(signal, direct, SIZE, TWIDDLE_FORWARD);
  exact_transforms(signal, got, SIZE, 1);
  ck_assert_double_le(signal_error(got, direct, 1, SIZE), 1e-12);
}
END_TEST

START_TEST(the_error_is_bounded_at_every_short_size) {
  for (size_t size = 2; size <= MAX_DENSE_SIZE; ++size) {
    if (size_suits(_i, size)) {
      check_errors(_i, size);
    }
  }
}
END_TEST

START_TEST(the_error_is_bounded_at_long_sizes) {
  if (size_suits(KIND_REAL, LONG_SIZES[_i])) {
    check_errors(KIND_REAL, LONG_SIZES[_i]);
  }
  if (LONG_SIZES[_i] <= MAX_COMPLEX_SIZE) {
    check_errors(KIND_COMPLEX, LONG_SIZES[_i]);
  }
}
END_TEST

void add_accuracy_tests(Suite* suite) {
  TCase* tests = add_case(suite, "accuracy");
  tcase_add_test(tests, the_oracle_agrees_with_the_direct_dft);
  tcase_add_loop_test(tests, the_error_is_bounded_at_every_short_size, 0, KIND_COUNT);
  const int count = sizeof LONG_SIZES / sizeof *LONG_SIZES;
  tcase_add_loop_test(tests, the_error_is_bounded_at_long_sizes, 0, count - LONGEST_SIZES);
  TCase* longest = add_case(suite, "longest");
  tcase_set_tags(longest, "long");
  tcase_add_loop_test(longest, the_error_is_bounded_at_long_sizes, count - LONGEST_SIZES, count);
}
