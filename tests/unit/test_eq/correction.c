// The filters under the bands. That files give the right ones is for the plugin's test.

#include "tests/unit/test_eq/common.h"

#include <stdlib.h>
#include <string.h>

static TwiddleFilterChain chain;

static void set_bells(size_t count) {
  Random random = {1};
  chain = (TwiddleFilterChain){.preamp = -3, .biquad_count = count};
  for (size_t n = 0; n < count; ++n) {
    chain.biquads[n] =
        twiddle_biquad(TWIDDLE_BIQUAD_BELL, 22.0 * pow(1.11, (double)n) / RATE,
                       random_uniform(&random, -12, 12), n ? random_uniform(&random, 2, 48) : 48);
  }
}

static void* new_correction(const void* chains) {
  return twiddle_correction_new(chains, 1, RATE);
}

static void filter_plainly(double* samples, size_t frames) {
  for (const TwiddleBiquad* own = chain.biquads; own < chain.biquads + chain.biquad_count; ++own) {
    double first = 0.0;
    double second = 0.0;
    for (size_t n = 0; n < frames; ++n) {
      const double x = samples[n];
      samples[n] = own->b0 * x + first;
      first = own->b1 * x - own->a1 * samples[n] + second;
      second = own->b2 * x - own->a2 * samples[n];
    }
  }
}

START_TEST(the_cascade_is_its_biquads_in_any_blocks) {
  enum { SPAN = 3000 };
  static const size_t counts[] = {0, 1, 3, 4, 5, 20, 64};
  static double wanted[SPAN];
  const char* const isa = isas_use(_i);
  random_fill_uniform(&(Random){2}, in[0], SPAN, 1.0);
  for (size_t k = 0; k < sizeof counts / sizeof *counts; ++k) {
    set_bells(counts[k]);
    TwiddleCorrection* const correction = new_correction(&chain);
    twiddle_correction_run(correction, 0, memcpy(out[0], in[0], sizeof in[0]), SPAN);
    for (size_t n = 0; n < SPAN; ++n) {
      wanted[n] = in[0][n] * pow(10, chain.preamp / 20);
    }
    filter_plainly(wanted, SPAN);
    float worst = 0.0f;
    for (size_t n = 0; n < SPAN; ++n) {
      worst = fmaxf(worst, (float)fabs(out[0][n] - wanted[n]));
    }
    ck_assert_msg(worst < 3e-7, "%s, %zu biquads: off by %g", isa, counts[k], worst);

    twiddle_correction_reset(correction);
    memcpy(out[1], in[0], sizeof in[0]);
    for (size_t done = 0, block = 0; done < SPAN; done += block, block = (block + 1) % 17) {
      twiddle_correction_run(correction, 0, out[1] + done, block);
    }
    ck_assert_mem_eq(out[0], out[1], SPAN * sizeof(float));
    twiddle_correction_free(correction);
  }
  isas_use_best();
}
END_TEST

START_TEST(a_graphic_curve_is_followed_in_minimum_phase) {
  static const TwiddleGraphicPoint points[] = {{40, 0}, {80, -6}, {1000, -6}, {4000, 6}, {16000, -10}};
  static const TwiddleGraphicPoint checks[] = {{20, 0},   {40, 0},   {56.57, -3}, {80, -6},    {300, -6},
                                               {2000, 0}, {4000, 6}, {8000, -2},  {20000, -10}};
  const double rate = _i ? 44100 : 96000;
  TwiddleGraphicFilter filter;
  ck_assert(twiddle_graphic_design(&filter, &(TwiddleGraphicCurve){points, 5}, 1, rate));
  double mean_log = 0.0;
  for (size_t n = 0; n < sizeof checks / sizeof *checks; ++n) {
    ck_assert_double_eq_tol(taps_gain_db(filter.taps, filter.length, checks[n].frequency / rate),
                            checks[n].gain, 0.06);
  }
  // Only in minimum phase is the first tap the geometric mean of the gains.
  for (int n = 0; n < 500; ++n) {
    mean_log += filter.curve[lround(fmin(twiddle_curve_point((n + 0.5) * rate / 1000), 511))] / 500.0;
  }
  ck_assert_double_eq_tol(20 * log10f(filter.taps[0]), mean_log, 0.05);
  free(filter.taps);
}
END_TEST

START_TEST(a_swap_is_smooth_and_hands_the_old_filters_back) {
  enum { CHANGE = 20000 };
  TwiddleEq* const eq = new_eq(RATE, 1);
  const TwiddleEqSettings settings = with_band(TWIDDLE_EQ_NO_BAND, true);
  chain =
      (TwiddleFilterChain){.biquad_count = 1, .biquads = {twiddle_biquad(TWIDDLE_BIQUAD_BELL, 0.01, 9, 2)}};
  TwiddleCorrection* const old = _i == 0 ? NULL : new_correction(&chain);
  chain.biquads[0] = twiddle_biquad(TWIDDLE_BIQUAD_BELL, 300.0 / RATE, -12, 2);
  set_sine(300);
  twiddle_eq_set(eq, &settings);
  ck_assert(twiddle_eq_install(eq, old));
  run(eq, 0, CHANGE);
  ck_assert(twiddle_eq_install(eq, _i == 1 ? NULL : new_correction(&chain)));
  ck_assert(!twiddle_eq_install(eq, NULL) && !twiddle_eq_retire(eq));
  run(eq, CHANGE, FRAMES - CHANGE);
  ck_assert_double_lt(tone_roughness(out[0] + CHANGE - 10, FRAMES - CHANGE, 300.0 / RATE), 3e-4);
  ck_assert(twiddle_eq_retire(eq) == old);

  const double wanted = _i == 1 ? 0 : -12;
  ck_assert_double_eq_tol(taps_gain_db(out[0] + FRAMES - 640, 640, 300.0 / RATE) - 20 * log10(160), wanted,
                          0.01);
  float points[TWIDDLE_CURVE_POINTS];
  twiddle_eq_curve(eq, points);
  ck_assert_double_eq_tol(points[lround(twiddle_curve_point(300))], wanted, 0.05);
  twiddle_correction_free(old);
  twiddle_eq_free(eq);
}
END_TEST

static void release_correction(void* correction) {
  twiddle_correction_free(correction);
}

START_TEST(a_correction_survives_each_failed_allocation) {
  set_bells(5);
  chain.curves[chain.curve_count++] = (TwiddleGraphicCurve){(TwiddleGraphicPoint[]){{1000, 0}, {2000, 3}}, 2};
  failing_alloc_check(new_correction, release_correction, &chain);
}
END_TEST

void add_correction_tests(Suite* suite) {
  TCase* const tests = add_case(suite, "correction");
  tcase_add_loop_test(tests, the_cascade_is_its_biquads_in_any_blocks, 0, isas_count());
  tcase_add_loop_test(tests, a_graphic_curve_is_followed_in_minimum_phase, 0, 2);
  tcase_add_loop_test(tests, a_swap_is_smooth_and_hands_the_old_filters_back, 0, 3);
  tcase_add_test(tests, a_correction_survives_each_failed_allocation);
}
