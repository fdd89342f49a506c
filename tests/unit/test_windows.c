#include "dsp/stream/window_terms.h"
#include "tests/support/runner.h"

#include <math.h>

enum { SIZE = 512 };

/// From Harris's tables of windows, and the flat top's from its five terms.
static const struct {
  TwiddleWindow window;
  double coherent_gain;
  double noise_bandwidth;
  double side_lobe_db;
  double main_lobe_bins;
} known[] = {
    {TWIDDLE_WINDOW_HANN, 0.5, 1.5, -31.0, 2.0},
    {TWIDDLE_WINDOW_HAMMING, 0.54, 1.363, -42.5, 2.0},
    {TWIDDLE_WINDOW_BLACKMAN_HARRIS, 0.35875, 2.004, -91.9, 4.0},
    {TWIDDLE_WINDOW_FLAT_TOP, 0.21558, 3.770, -91.0, 5.0},
    {TWIDDLE_WINDOW_SINE, 0.63662, 1.234, -22.9, 1.5},
};

static double measured_response(TwiddleWindow window, double offset) {
  float samples[SIZE];
  twiddle_window_fill(window, samples, SIZE);
  double sum = 0.0;
  for (size_t n = 0; n < SIZE; ++n) {
    sum += samples[n] * cos(2.0 * TWIDDLE_PI * offset * ((double)n / SIZE - 0.5));
  }
  return sum / SIZE / twiddle_window_coherent_gain(window);
}

START_TEST(gains_match_the_tables_and_the_samples) {
  const TwiddleWindow window = known[_i].window;
  float samples[SIZE];
  twiddle_window_fill(window, samples, SIZE);
  double squares = 0.0;
  for (size_t n = 0; n < SIZE; ++n) {
    squares += (double)samples[n] * samples[n];
  }
  ck_assert_double_eq_tol(samples[SIZE / 2], 1.0, 1e-6);
  ck_assert_double_eq_tol(measured_response(window, 0.0), 1.0, 1e-5);
  ck_assert_double_eq_tol(twiddle_window_power_gain(window), squares / SIZE, 1e-6);
  ck_assert_double_eq_tol(twiddle_window_coherent_gain(window), known[_i].coherent_gain, 1e-5);
  ck_assert_double_eq_tol(twiddle_window_noise_bandwidth(window), known[_i].noise_bandwidth, 1e-3);
}
END_TEST

START_TEST(side_lobes_are_low) {
  for (size_t step = 0; step < 100; ++step) {
    const double offset = known[_i].main_lobe_bins + 0.1 * (double)step;
    ck_assert_double_lt(20.0 * log10(fabs(measured_response(known[_i].window, offset))),
                        known[_i].side_lobe_db);
  }
}
END_TEST

START_TEST(the_formula_for_the_response_matches_the_samples) {
  for (size_t step = 0; step < 60; ++step) {
    const double offset = 0.125 * (double)step;
    const TwiddleWindow window = (TwiddleWindow)_i;
    ck_assert_double_eq_tol(twiddle_window_response(window, offset), measured_response(window, offset), 1e-5);
  }
}
END_TEST

START_TEST(the_flat_top_is_flat) {
  for (size_t step = 0; step <= 10; ++step) {
    ck_assert_double_lt(fabs(20.0 * log10(measured_response(TWIDDLE_WINDOW_FLAT_TOP, 0.05 * (double)step))),
                        0.01);
  }
}
END_TEST

int main(void) {
  Suite* suite = suite_create("windows");
  TCase* tests = add_case(suite, "shapes");
  tcase_add_loop_test(tests, gains_match_the_tables_and_the_samples, 0, TWIDDLE_WINDOW_SINE + 1);
  tcase_add_loop_test(tests, side_lobes_are_low, 0, TWIDDLE_WINDOW_SINE + 1);
  tcase_add_loop_test(tests, the_formula_for_the_response_matches_the_samples, 0, TWIDDLE_WINDOW_SINE);
  tcase_add_test(tests, the_flat_top_is_flat);
  return run_suite(suite);
}
