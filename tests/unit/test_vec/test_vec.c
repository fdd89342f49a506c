// The vector operations of every instruction set, and the choice between the sets.

#include "dsp/simd/memory.h"
#include "tests/support/isas.h"
#include "tests/support/random.h"
#include "tests/support/runner.h"
#include "tests/unit/test_vec/probe_kernel.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { TRIALS = 20000 };

static const ProbeKernel* kernel_for(int index) {
  isas_use(index);
  return TWIDDLE_PICK_KERNEL(probe_kernel, twiddle_isa_choose());
}

// Puts the operands in the last lane, and zeros in the others.
static float probe(const ProbeKernel* kernel, Probe operation, float a, float b) {
  float as[TWIDDLE_MAX_LANES] = {0};
  float bs[TWIDDLE_MAX_LANES] = {0};
  float result[TWIDDLE_MAX_LANES];
  const size_t last = kernel->lanes - 1;
  as[last] = a;
  bs[last] = b;
  kernel->apply(operation, as, bs, result);
  return result[last];
}

START_TEST(known_values) {
  static const struct {
    Probe operation;
    float a, b, expected;
  } cases[] = {
      {PROBE_FMA, 2, 3, 7},
      {PROBE_FMS, 2, 3, 5},
      {PROBE_FNMA, 2, 3, -5},
      {PROBE_MIN, 2, 3, 2},
      {PROBE_MIN, NAN, 3, 3},
      {PROBE_MAX, 4, 3, 4},
      {PROBE_MAX, NAN, 3, 3},
      {PROBE_LESS, 2, 3, 1},
      {PROBE_LESS, 3, 3, 0},
      {PROBE_LESS, NAN, 3, 0},
      {PROBE_LESS_EQUAL, 3, 3, 1},
      {PROBE_LESS_EQUAL, 4, 3, 0},
      {PROBE_ANY_GREATER, 4, 3, 1},
      {PROBE_ANY_GREATER, 2, 3, 0},
      {PROBE_ABS, -2, 0, 2},
      {PROBE_SQRT, 9, 0, 3},
      {PROBE_GREATEST, 5, 0, 5},
      {PROBE_LOG2, 1, 0, 0},
      {PROBE_LOG2, 0.125F, 0, -3},
      {PROBE_LOG2, 0, 0, -127},
      {PROBE_LOG2, INFINITY, 0, 128},
      {PROBE_EXP2, 0, 0, 1},
      {PROBE_EXP2, -3, 0, 0.125F},
      {PROBE_EXP2, INFINITY, 0, 0x1p127F},
      {PROBE_EXP2, -1000, 0, 0x1p-125F},
      {PROBE_EXP2, NAN, 0, 0x1p-125F},
  };
  const ProbeKernel* kernel = kernel_for(_i);
  for (size_t i = 0; i < sizeof cases / sizeof *cases; ++i) {
    const float got = probe(kernel, cases[i].operation, cases[i].a, cases[i].b);
    ck_assert_msg(got == cases[i].expected, "case %zu gives %g", i, got);
  }
}
END_TEST

START_TEST(sum_counts_each_lane_once) {
  const ProbeKernel* kernel = kernel_for(_i);
  float bits[TWIDDLE_MAX_LANES];
  for (int lane = 0; lane < TWIDDLE_MAX_LANES; ++lane) {
    bits[lane] = ldexpf(1, lane);
  }
  kernel->apply(PROBE_SUM, bits, bits, bits);
  ck_assert_float_eq(bits[0], ldexpf(1, (int)kernel->lanes) - 1);
}
END_TEST

START_TEST(approximations_keep_their_bounds) {
  const ProbeKernel* kernel = kernel_for(_i);
  Random random = {1};
  double worst_log2 = 0, worst_exp2 = 0, worst_reciprocal = 0;
  for (int trial = 0; trial < TRIALS; ++trial) {
    const double range = trial % 2 ? 120 : 1;
    const float exponent = (float)random_uniform(&random, -range, range);
    const double power = exp2((double)exponent);
    const float x = (float)power;
    const double logarithm = log2((double)x);
    const double rounding = fabs(logarithm) * FLT_EPSILON / 2;
    worst_log2 = fmax(worst_log2, fabs(probe(kernel, PROBE_LOG2, x, 0) - logarithm) - rounding);
    worst_exp2 = fmax(worst_exp2, fabs(probe(kernel, PROBE_EXP2, exponent, 0) / power - 1));
    worst_reciprocal = fmax(worst_reciprocal, fabs((double)probe(kernel, PROBE_RECIPROCAL, x, 0) * x - 1));
  }
  ck_assert_double_lt(worst_log2, 5e-7);
  ck_assert_double_lt(worst_exp2, 3e-7);
  ck_assert_double_lt(worst_reciprocal, 3e-7);
}
END_TEST

START_TEST(rough_approximations_keep_theirs) {
  const ProbeKernel* kernel = kernel_for(_i);
  Random random = {2};
  for (int trial = 0; trial < TRIALS; ++trial) {
    const float exponent = (float)random_uniform(&random, -100, 100);
    ck_assert_float_eq_tol(probe(kernel, PROBE_ROUGH_LOG2, exp2f(exponent), 0), exponent, 0.06F);
    ck_assert_float_eq_tol(probe(kernel, PROBE_ROUGH_EXP2, exponent, 0) / exp2f(exponent), 1, 0.04F);
  }
  ck_assert_float_eq_tol(probe(kernel, PROBE_ROUGH_EXP2, INFINITY, 0) / 0x1p100F, 1, 0.04F);
  ck_assert_float_eq_tol(probe(kernel, PROBE_ROUGH_EXP2, NAN, 0) / 0x1p-100F, 1, 0.04F);
}
END_TEST

START_TEST(the_environment_caps_the_set) {
  const char* name = isas_use(_i);
  ck_assert_str_eq(twiddle_isa_name(twiddle_isa_choose()), name);
}
END_TEST

START_TEST(the_widest_set_is_the_default) {
  const char* widest = isas_use(isas_count() - 1);
  isas_use_best();
  ck_assert_str_eq(twiddle_isa_name(twiddle_isa_choose()), widest);
  setenv("TWIDDLE_ISA", "unknown", 1);
  ck_assert_str_eq(twiddle_isa_name(twiddle_isa_choose()), widest);
  for (TwiddleIsa cap = 0; cap < TWIDDLE_ISA_COUNT; ++cap) {
    setenv("TWIDDLE_ISA", twiddle_isa_name(cap), 1);
    ck_assert(twiddle_isa_supported(twiddle_isa_choose()));
  }
}
END_TEST

int main(void) {
  Suite* suite = suite_create("vec");
  TCase* tests = add_case(suite, "vec");
  tcase_add_loop_test(tests, known_values, 0, isas_count());
  tcase_add_loop_test(tests, sum_counts_each_lane_once, 0, isas_count());
  tcase_add_loop_test(tests, approximations_keep_their_bounds, 0, isas_count());
  tcase_add_loop_test(tests, rough_approximations_keep_theirs, 0, isas_count());
  tcase_add_loop_test(tests, the_environment_caps_the_set, 0, isas_count());
  tcase_add_test(tests, the_widest_set_is_the_default);
  return run_suite(suite);
}
