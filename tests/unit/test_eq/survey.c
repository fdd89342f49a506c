// The curve that is drawn, and the length that is asked for.

#include "tests/unit/test_eq/common.h"

static void expect_curve_is_played(TwiddleEq* eq, const float* taps, size_t length) {
  float points[TWIDDLE_CURVE_POINTS];
  twiddle_eq_curve(eq, points);
  for (size_t n = 0; n < TWIDDLE_CURVE_POINTS; n += n < 128 ? 4 : 19) {
    const double played = taps_gain_db(taps, length, fmin(twiddle_curve_frequency((double)n) / RATE, 0.5));
    ck_assert_msg(fabs(points[n] - played) < (played > -40 ? 0.02 : 0.5), "point %zu: %.3f dB for %.3f", n,
                  points[n], played);
  }
}

START_TEST(draws_the_response_that_is_played) {
  isas_use(_i);
  TwiddleEq* const eq = new_eq(RATE, 1);
  set_impulse(1, 0);
  for (int round = 0; round < 4; ++round) {
    TwiddleEqSettings settings = with_band(bell(71, -8.4f, 7), round % 2);
    settings.bands[3] = pass(TWIDDLE_EQ_HIGH_PASS, 40, 24);
    settings.bands[4] = bell(19000, 9, 2);
    settings.length = round < 2 ? 1024 : DEFAULT_LENGTH;
    render(eq, &settings, settings.length);
    expect_curve_is_played(eq, out[0], settings.length);
  }
  twiddle_eq_free(eq);
  isas_use_best();
}
END_TEST

static double error_near(TwiddleEq* eq, TwiddleEqSettings settings, size_t length) {
  settings.length = length;
  render(eq, &settings, length);
  double worst = 0.0;
  for (int step = -6; step <= 6; ++step) {
    const double hz = settings.bands[0].frequency * (1.0 + step / (8.0 * settings.bands[0].q));
    worst = fmax(worst, fabs(taps_gain_db(out[0], length, hz / RATE) - band_db(settings.bands[0], hz)));
  }
  return worst;
}

START_TEST(the_needed_length_holds_a_band_and_half_of_it_does_not) {
  const TwiddleEqBand bands[] = {bell(71, -8.4f, 7), bell(100, 12, 1), bell(1000, -20, 40), bell(250, 3, 10)};
  TwiddleEq* const eq = new_eq(RATE, 1);
  const TwiddleEqSettings settings = with_band(bands[_i / 2], _i % 2);
  set_impulse(1, 0);
  twiddle_eq_set(eq, &settings);
  const size_t needed = twiddle_eq_needed_length(eq);
  ck_assert(needed > TWIDDLE_EQ_SHORTEST && needed <= TWIDDLE_EQ_LONGEST);
  ck_assert_double_lt(error_near(eq, settings, needed), 0.1);
  ck_assert_double_gt(error_near(eq, settings, needed / 2), 0.09);
  ck_assert_uint_eq(twiddle_eq_needed_length(eq), needed);
  twiddle_eq_free(eq);
}
END_TEST

START_TEST(the_needed_length_covers_every_channel_and_knows_its_limit) {
  TwiddleEq* const eq = new_eq(RATE, 2);
  TwiddleEqSettings settings = with_band(bell(71, 0, 7), false);
  twiddle_eq_set(eq, &settings);
  ck_assert_uint_eq(twiddle_eq_needed_length(eq), TWIDDLE_EQ_SHORTEST);
  for (TwiddleEqChannel channel = TWIDDLE_EQ_BOTH; channel <= TWIDDLE_EQ_SIDE; ++channel) {
    settings.bands[0] = bell(50, 12, 1);
    settings.bands[0].channel = channel;
    twiddle_eq_set(eq, &settings);
    ck_assert_uint_eq(twiddle_eq_needed_length(eq), 8192);
  }
  settings.bands[0] = bell(22, -12, 40);
  twiddle_eq_set(eq, &settings);
  ck_assert_uint_eq(twiddle_eq_needed_length(eq), 2 * TWIDDLE_EQ_LONGEST);
  twiddle_eq_free(eq);
}
END_TEST

START_TEST(both_follow_a_change_while_audio_runs) {
  TwiddleEq* const eq = new_eq(RATE, 1);
  TwiddleEqSettings settings = with_band(bell(1000, 3, 1), false);
  set_impulse(0, 0);
  render(eq, &settings, 64);
  settings.bands[0] = bell(50, 12, 1);
  twiddle_eq_set(eq, &settings);
  in[0][RATE / 2] = 1;
  run(eq, 0, RATE / 2 + DEFAULT_LENGTH);
  ck_assert_uint_eq(twiddle_eq_needed_length(eq), 8192);
  expect_curve_is_played(eq, out[0] + RATE / 2, DEFAULT_LENGTH);
  twiddle_eq_free(eq);
}
END_TEST

START_TEST(a_watched_curve_follows_a_sweep) {
  enum { BLOCK = 256 };
  TwiddleEq* const eq = new_eq(RATE, 1);
  TwiddleEqSettings settings = with_band(bell(1000, 0, 1), true);
  render(eq, &settings, BLOCK);
  float points[TWIDDLE_CURVE_POINTS];
  for (size_t done = 0; done < RATE; done += BLOCK) {
    settings.bands[0].gain = 12.0f * (float)done / RATE;
    twiddle_eq_set(eq, &settings);
    run(eq, done, BLOCK);
    twiddle_eq_curve(eq, points);
    ck_assert_float_eq_tol(points[lround(twiddle_curve_point(1000))], settings.bands[0].gain, 1.8f); // 0.15 s
  }
  twiddle_eq_free(eq);
}
END_TEST

void add_survey_tests(Suite* suite) {
  TCase* const tests = add_case(suite, "survey");
  tcase_add_loop_test(tests, draws_the_response_that_is_played, 0, isas_count());
  tcase_add_loop_test(tests, the_needed_length_holds_a_band_and_half_of_it_does_not, 0, 8);
  tcase_add_test(tests, the_needed_length_covers_every_channel_and_knows_its_limit);
  tcase_add_test(tests, both_follow_a_change_while_audio_runs);
  tcase_add_test(tests, a_watched_curve_follows_a_sweep);
}
