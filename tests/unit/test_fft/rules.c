// The ten rules of the DFT, and Parseval's, as properties of the fast transforms.

#include "tests/support/isas.h"
#include "tests/support/runner.h"
#include "tests/unit/test_fft/signals.h"

enum { MAX_SIZE = 1024 };

static const double TOLERANCE = 1e-6;

/// Two noises and their transforms. A rule makes `signal` from them, and says what its transform must be.
typedef struct {
  Kind kind;
  size_t size;
  size_t shift;
  TwiddleComplex x[MAX_SIZE], y[MAX_SIZE], of_x[MAX_SIZE], of_y[MAX_SIZE];
  TwiddleComplex signal[2 * MAX_SIZE], expected[2 * MAX_SIZE];
} Trial;

/// Fills in entry n, and returns the size of the new signal.
typedef size_t (*Rule)(Trial* t, size_t n);

static TwiddleComplex conjugate(TwiddleComplex a) {
  return (TwiddleComplex){a.re, -a.im};
}

static size_t wrap(const Trial* t, size_t n) {
  return n & (t->size - 1);
}

static TwiddleComplex convolved(const Trial* t, const TwiddleComplex* a, const TwiddleComplex* b, size_t n) {
  TwiddleComplex sum = {0, 0};
  for (size_t m = 0; m < t->size; ++m) {
    sum = complex_add(sum, complex_multiply(a[m], b[wrap(t, n - m)]));
  }
  return sum;
}

static size_t linearity(Trial* t, size_t n) {
  const TwiddleComplex factor = {0.7, t->kind == KIND_REAL ? 0 : -1.9};
  t->signal[n] = complex_add(complex_multiply(factor, t->x[n]), t->y[n]);
  t->expected[n] = complex_add(complex_multiply(factor, t->of_x[n]), t->of_y[n]);
  return t->size;
}

static size_t reflection(Trial* t, size_t n) {
  t->signal[n] = t->x[wrap(t, -n)];
  t->expected[n] = t->of_x[wrap(t, -n)];
  return t->size;
}

static size_t conjugation(Trial* t, size_t n) {
  t->signal[n] = conjugate(t->x[wrap(t, -n)]);
  t->expected[n] = conjugate(t->of_x[n]);
  return t->size;
}

static size_t translation(Trial* t, size_t n) {
  t->signal[n] = t->x[wrap(t, n - t->shift)];
  t->expected[n] = complex_multiply(t->of_x[n], root_of_unity(n * t->shift, t->size, TWIDDLE_FORWARD));
  return t->size;
}

// A real signal takes only the carrier's cosine, which shifts half of it each way.
static size_t modulation(Trial* t, size_t n) {
  const TwiddleComplex carrier = root_of_unity(n * t->shift, t->size, TWIDDLE_INVERSE);
  const TwiddleComplex up = t->of_x[wrap(t, n - t->shift)];
  const TwiddleComplex down = t->of_x[wrap(t, n + t->shift)];
  t->signal[n] =
      t->kind == KIND_REAL ? complex_scale(t->x[n], 2 * carrier.re) : complex_multiply(t->x[n], carrier);
  t->expected[n] = t->kind == KIND_REAL ? complex_add(up, down) : up;
  return t->size;
}

static size_t convolution(Trial* t, size_t n) {
  t->signal[n] = convolved(t, t->x, t->y, n);
  t->expected[n] = complex_multiply(t->of_x[n], t->of_y[n]);
  return t->size;
}

static size_t multiplication(Trial* t, size_t n) {
  t->signal[n] = complex_multiply(t->x[n], t->y[n]);
  t->expected[n] = complex_scale(convolved(t, t->of_x, t->of_y, n), 1 / (double)t->size);
  return t->size;
}

// Transforming twice reflects the signal. To stay real, a real one goes by its Hartley transform, re - im.
static size_t inversion(Trial* t, size_t n) {
  const TwiddleComplex ahead = t->x[n];
  const TwiddleComplex back = t->x[wrap(t, -n)];
  const TwiddleComplex halves = {(ahead.re + back.re) / 2, (back.re - ahead.re) / 2};
  t->signal[n] = t->kind == KIND_REAL ? (TwiddleComplex){t->of_x[n].re - t->of_x[n].im, 0} : t->of_x[n];
  t->expected[n] = complex_scale(t->kind == KIND_REAL ? halves : back, (double)t->size);
  return t->size;
}

static size_t zero_packing(Trial* t, size_t n) {
  t->signal[2 * n] = t->x[n];
  t->signal[2 * n + 1] = (TwiddleComplex){0, 0};
  t->expected[n] = t->expected[n + t->size] = t->of_x[n];
  return 2 * t->size;
}

static size_t summation(Trial* t, size_t n) {
  t->signal[n] = complex_add(t->x[n], t->x[wrap(t, n + t->size / 2)]);
  t->expected[n] = t->of_x[wrap(t, 2 * n)];
  return t->size / 2;
}

static const struct {
  const char* name;
  Rule apply;
} rules[] = {
    {"linearity", linearity},           {"reflection", reflection}, {"conjugation", conjugation},
    {"translation", translation},       {"modulation", modulation}, {"convolution", convolution},
    {"multiplication", multiplication}, {"inversion", inversion},   {"zero packing", zero_packing},
    {"summation", summation},
};

static double energy(const TwiddleComplex* signal, size_t size) {
  double sum = 0;
  for (size_t n = 0; n < size; ++n) {
    sum += complex_multiply(signal[n], conjugate(signal[n])).re;
  }
  return sum;
}

static void check_rules(Kind kind, size_t size, Random* random) {
  Trial t = {.kind = kind, .size = size, .shift = 1 + random_below(random, size - 1)};
  TwiddleComplex got[2 * MAX_SIZE];
  signal_fill(t.x, size, kind, random);
  signal_fill(t.y, size, kind, random);
  fast_transform(kind, TWIDDLE_FORWARD, t.x, t.of_x, size);
  fast_transform(kind, TWIDDLE_FORWARD, t.y, t.of_y, size);
  for (size_t rule = 0; rule < sizeof rules / sizeof *rules; ++rule) {
    size_t new_size = size;
    for (size_t n = 0; n < size; ++n) {
      new_size = rules[rule].apply(&t, n);
    }
    fast_transform(kind, TWIDDLE_FORWARD, t.signal, got, new_size);
    const double forward = signal_error(got, t.expected, 1, new_size);
    fast_transform(kind, TWIDDLE_INVERSE, t.expected, got, new_size);
    const double inverse = signal_error(got, t.signal, (double)new_size, new_size);
    ck_assert_msg(forward < TOLERANCE && inverse < TOLERANCE, "%s, kind %d, size %zu: errors %g and %g",
                  rules[rule].name, kind, size, forward, inverse);
  }
  const double parseval = energy(t.of_x, size) / energy(t.x, size) / (double)size;
  ck_assert_double_eq_tol(parseval, 1, TOLERANCE);
}

START_TEST(the_rules_hold) {
  isas_use(_i);
  Random random = {1};
  for (size_t size = 4; size <= MAX_SIZE; size *= 4) {
    check_rules(KIND_REAL, size, &random);
    check_rules(KIND_COMPLEX, size, &random);
  }
}
END_TEST

void add_rule_tests(Suite* suite) {
  tcase_add_loop_test(add_case(suite, "rules"), the_rules_hold, 0, isas_count());
}
