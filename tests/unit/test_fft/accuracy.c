// Every kernel, at every size, against the transform in double precision.

#include "tests/support/isas.h"
#include "tests/support/runner.h"
#include "tests/unit/test_fft/signals.h"

#include <stdlib.h>
#include <string.h>

enum {
  MAX_BITS = 20,
  MAX_COMPLEX_BITS = 16,  ///< Longer ones add nothing to the real transforms that they are made of
  MAX_DIRECT_SIZE = 1024, ///< Beyond it the oracle is the textbook FFT, which the direct DFT vouches for
  MIN_BOUNDED_SIZE = 64,
  MIN_SAMPLES = 4096, ///< Short transforms are repeated, as the error of one scatters widely
};

static const double ERROR_PER_ROOT_BIT = 0.45e-7;

static void exact_transform(const TwiddleComplex* in, TwiddleComplex* out, size_t size) {
  if (size <= MAX_DIRECT_SIZE) {
    twiddle_dft(in, out, size, TWIDDLE_FORWARD);
  } else {
    memcpy(out, in, size * sizeof *in);
    ck_assert(twiddle_dit_to_reversed(out, size, TWIDDLE_FORWARD) && twiddle_bit_reverse(out, size));
  }
}

static void check_errors(Kind kind, int bits) {
  const size_t size = (size_t)1 << bits;
  const size_t total = size < MIN_SAMPLES ? MIN_SAMPLES : size;
  TwiddleComplex* signal = signal_new(total);
  TwiddleComplex* spectrum = signal_new(total);
  TwiddleComplex* got = signal_new(total);
  signal_fill(signal, total, kind, &(Random){(uint64_t)bits});
  for (size_t start = 0; start < total; start += size) {
    exact_transform(signal + start, spectrum + start, size);
  }
  const double bound =
      ERROR_PER_ROOT_BIT * sqrt(log2((double)(size < MIN_BOUNDED_SIZE ? MIN_BOUNDED_SIZE : size)));
  for (int index = 0; index < isas_count(); ++index) {
    const char* isa = isas_use(index);
    for (size_t start = 0; start < total; start += size) {
      fast_transform(kind, TWIDDLE_FORWARD, signal + start, got + start, size);
    }
    const double forward = signal_error(got, spectrum, 1, total);
    ck_assert_msg(forward <= bound, "%s, size %zu, forward: error %g is over %g", isa, size, forward, bound);

    for (size_t start = 0; start < total; start += size) {
      fast_transform(kind, TWIDDLE_INVERSE, spectrum + start, got + start, size);
    }
    const double inverse = signal_error(got, signal, (double)size, total);
    ck_assert_msg(inverse <= bound, "%s, size %zu, inverse: error %g is over %g", isa, size, inverse, bound);
  }
  free(signal);
  free(spectrum);
  free(got);
}

START_TEST(real_error_is_bounded) {
  check_errors(KIND_REAL, _i);
}
END_TEST

START_TEST(complex_error_is_bounded) {
  check_errors(KIND_COMPLEX, _i);
}
END_TEST

void add_accuracy_tests(Suite* suite) {
  TCase* tests = add_case(suite, "accuracy");
  tcase_add_loop_test(tests, real_error_is_bounded, 1, MAX_BITS + 1);
  tcase_add_loop_test(tests, complex_error_is_bounded, 1, MAX_COMPLEX_BITS + 1);
}
