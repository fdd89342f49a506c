// The textbook forms against known values and each other. The fast transforms meet the known values too.

#include "tests/support/isas.h"
#include "tests/support/runner.h"
#include "tests/unit/test_fft/signals.h"

#include <string.h>

enum { MAX_SIZE = 512 };

static const double EXACT = 1e-12;
static const double SINGLE = 3e-7;

typedef bool (*Form)(TwiddleComplex* data, size_t size, TwiddleDirection direction);
typedef bool (*Reversal)(size_t* order, size_t size);

static bool recursive(TwiddleComplex* data, size_t size, TwiddleDirection direction) {
  TwiddleComplex in[MAX_SIZE];
  memcpy(in, data, size * sizeof *data);
  return twiddle_dit_recursive(in, data, size, direction);
}

static bool natural_input(TwiddleComplex* data, size_t size, TwiddleDirection direction) {
  return twiddle_dit_to_reversed(data, size, direction) && twiddle_bit_reverse(data, size);
}

static bool constant_geometry(TwiddleComplex* data, size_t size, TwiddleDirection direction) {
  TwiddleComplex work[MAX_SIZE];
  return twiddle_dit_constant_geometry(data, work, size, direction);
}

static const Form forms[] = {recursive, twiddle_dit, natural_input, constant_geometry, twiddle_dif};
static const Reversal reversals[] = {twiddle_bit_reversal_by_digits, twiddle_bit_reversal_by_carry,
                                     twiddle_bit_reversal_by_doubling, twiddle_bit_reversal_by_halves};
enum { FORMS = sizeof forms / sizeof *forms, REVERSALS = sizeof reversals / sizeof *reversals };

static void check_everything_gives(const TwiddleComplex* signal, const TwiddleComplex* expected,
                                   size_t size) {
  TwiddleComplex got[MAX_SIZE];
  twiddle_dft(signal, got, size, TWIDDLE_FORWARD);
  ck_assert_double_lt(signal_error(got, expected, 1, size), EXACT);
  for (size_t k = 0; k < size; ++k) {
    got[k] = twiddle_goertzel(signal, size, (double)k);
  }
  ck_assert_double_lt(signal_error(got, expected, 1, size), EXACT);
  for (size_t form = 0; form < FORMS; ++form) {
    memcpy(got, signal, size * sizeof *got);
    ck_assert(forms[form](got, size, TWIDDLE_FORWARD));
    ck_assert_double_lt(signal_error(got, expected, 1, size), EXACT);
  }
  for (int isa = 0; isa < isas_count(); ++isa) {
    isas_use(isa);
    for (Kind kind = 0; kind < KIND_COUNT; ++kind) {
      fast_transform(kind, TWIDDLE_FORWARD, signal, got, size);
      ck_assert_double_lt(signal_error(got, expected, 1, size), SINGLE);
    }
  }
}

START_TEST(known_transforms_of_four_samples) {
  check_everything_gives((TwiddleComplex[]){{1, 0}, {0, 0}, {0, 0}, {1, 0}},
                         (TwiddleComplex[]){{2, 0}, {1, 1}, {0, 0}, {1, -1}}, 4);
  check_everything_gives((TwiddleComplex[]){{0.07, 0}, {0.91, 0}, {0.32, 0}, {0.29, 0}},
                         (TwiddleComplex[]){{1.59, 0}, {-0.25, -0.62}, {-0.81, 0}, {-0.25, 0.62}}, 4);
}
END_TEST

// exp(-1.5 i w) sin(2 w) / sin(w / 2), for w = 2 pi turns
static TwiddleComplex spectrum_of_four_ones(double turns) {
  return complex_scale(rotation(-1.5 * turns),
                       turns == 0 ? 4 : rotation(2 * turns).im / rotation(turns / 2).im);
}

START_TEST(known_transforms_of_padded_ones) {
  const TwiddleComplex ones[16] = {{1, 0}, {1, 0}, {1, 0}, {1, 0}};
  for (size_t size = 4; size <= 16; size *= 2) {
    TwiddleComplex expected[16];
    for (size_t k = 0; k < size; ++k) {
      expected[k] = spectrum_of_four_ones((double)k / (double)size);
    }
    check_everything_gives(ones, expected, size);
  }
  const TwiddleComplex between = twiddle_goertzel(ones, 7, 1.3);
  const TwiddleComplex expected = spectrum_of_four_ones(1.3 / 7);
  ck_assert_double_lt(signal_error(&between, &expected, 1, 1), EXACT);
}
END_TEST

START_TEST(known_bit_reversals) {
  static const size_t of_16[] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};
  static const size_t swaps_of_32[][2] = {{13, 22}, {23, 29}, {11, 26}, {12, 6}};
  size_t order[32];
  ck_assert(reversals[_i](order, 16));
  ck_assert_mem_eq(order, of_16, sizeof of_16);
  ck_assert(reversals[_i](order, 32));
  for (size_t i = 0; i < sizeof swaps_of_32 / sizeof *swaps_of_32; ++i) {
    ck_assert_uint_eq(order[swaps_of_32[i][0]], swaps_of_32[i][1]);
    ck_assert_uint_eq(order[swaps_of_32[i][1]], swaps_of_32[i][0]);
  }
}
END_TEST

START_TEST(bit_reversals_agree) {
  for (size_t size = 1; size <= MAX_SIZE; size *= 2) {
    size_t order[MAX_SIZE];
    size_t expected[MAX_SIZE];
    ck_assert(reversals[_i](order, size) && reversals[(_i + 1) % REVERSALS](expected, size));
    ck_assert_mem_eq(order, expected, size * sizeof *order);
  }
  ck_assert(!reversals[_i](NULL, 0) && !reversals[_i](NULL, 12));
}
END_TEST

START_TEST(known_twiddle_exponents) {
  ck_assert_uint_eq(twiddle_dit_exponent(16, 2, 8), 4);
  ck_assert_uint_eq(twiddle_dit_exponent(16, 3, 12), 6);
  ck_assert_uint_eq(twiddle_dit_exponent(16, 5, 12), 0);
}
END_TEST

START_TEST(forms_agree_with_the_dft) {
  Random random = {1};
  TwiddleComplex data[MAX_SIZE];
  TwiddleComplex expected[MAX_SIZE];
  for (size_t size = 1; size <= MAX_SIZE; size *= 2) {
    for (int direction = TWIDDLE_FORWARD; direction <= TWIDDLE_INVERSE; direction += 2) {
      signal_fill(data, size, KIND_COMPLEX, &random);
      twiddle_dft(data, expected, size, direction);
      ck_assert(forms[_i](data, size, direction));
      ck_assert_double_lt(signal_error(data, expected, 1, size), EXACT);
    }
  }
  memcpy(expected, data, sizeof data);
  ck_assert(!forms[_i](data, 0, TWIDDLE_FORWARD) && !forms[_i](data, 12, TWIDDLE_FORWARD));
  ck_assert_double_eq(signal_error(data, expected, 1, MAX_SIZE), 0);
}
END_TEST

START_TEST(the_dft_inverts_at_any_size) {
  const size_t size = (size_t)_i;
  TwiddleComplex signal[MAX_SIZE];
  TwiddleComplex spectrum[MAX_SIZE];
  TwiddleComplex back[MAX_SIZE];
  signal_fill(signal, size, KIND_COMPLEX, &(Random){size});
  twiddle_dft(signal, spectrum, size, TWIDDLE_FORWARD);
  twiddle_dft(spectrum, back, size, TWIDDLE_INVERSE);
  ck_assert_double_lt(signal_error(back, signal, (double)size, size), EXACT);
}
END_TEST

START_TEST(convolution_needs_no_permutation) {
  enum { SIZE = 8 };
  TwiddleComplex a[SIZE] = {{1, 0}, {2, 0}, {3, 0}};
  TwiddleComplex b[SIZE] = {{4, 0}, {5, 0}};
  const TwiddleComplex expected[SIZE] = {{4, 0}, {13, 0}, {22, 0}, {15, 0}};
  ck_assert(twiddle_dif_to_reversed(a, SIZE, TWIDDLE_FORWARD) &&
            twiddle_dif_to_reversed(b, SIZE, TWIDDLE_FORWARD));
  for (size_t k = 0; k < SIZE; ++k) {
    a[k] = complex_multiply(a[k], b[k]);
  }
  ck_assert(twiddle_dit_from_reversed(a, SIZE, TWIDDLE_INVERSE));
  ck_assert_double_lt(signal_error(a, expected, SIZE, SIZE), EXACT);
}
END_TEST

void add_reference_tests(Suite* suite) {
  TCase* tests = add_case(suite, "reference");
  tcase_add_test(tests, known_transforms_of_four_samples);
  tcase_add_test(tests, known_transforms_of_padded_ones);
  tcase_add_loop_test(tests, known_bit_reversals, 0, REVERSALS);
  tcase_add_loop_test(tests, bit_reversals_agree, 0, REVERSALS);
  tcase_add_test(tests, known_twiddle_exponents);
  tcase_add_loop_test(tests, forms_agree_with_the_dft, 0, FORMS);
  tcase_add_loop_test(tests, the_dft_inverts_at_any_size, 1, 8);
  tcase_add_test(tests, convolution_needs_no_permutation);
}
