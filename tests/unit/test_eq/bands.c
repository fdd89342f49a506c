#include "tests/unit/test_eq/common.h"

#include <stdlib.h>
#include <string.h>

// From 20 Hz to 20 kHz, wherever the prototype is above -30 dB.
static double worst_deviation(TwiddleEq* eq, double rate, TwiddleEqBand band, bool minimum_phase) {
  const TwiddleEqSettings settings = with_band(band, minimum_phase);
  const size_t length = DEFAULT_LENGTH * (size_t)ceil(rate / RATE);
  set_impulse(1, 0);
  render(eq, &settings, length);
  double worst = 0.0;
  for (int step = 0; step <= 40; ++step) {
    const double frequency = 20.0 * pow(1000.0, step / 40.0);
    const double wanted = band_db(band, frequency);
    if (frequency < rate / 2 && wanted > -30.0) {
      const double deviation = fabs(taps_gain_db(out[0], length, frequency / rate) - wanted);
      worst = deviation <= worst ? worst : deviation;
    }
  }
  return worst;
}

START_TEST(prototypes_have_the_cookbooks_values) {
  ck_assert_double_eq_tol(band_db(bell(1000, 12, 2), 1000), 12, 1e-4);
  ck_assert_double_eq_tol(band_db(bell(1000, 12, 2), 1000 * (sqrt(17) + 1) / 4), 6, 1e-4); // The band's edge
  for (TwiddleEqType type = TWIDDLE_EQ_LOW_SHELF; type <= TWIDDLE_EQ_HIGH_SHELF; ++type) {
    const TwiddleEqBand shelf = {.type = type, .frequency = 1000, .gain = -10, .q = flat_q};
    const double inward = type == TWIDDLE_EQ_LOW_SHELF ? 0.5 : 2.0;
    ck_assert_double_eq_tol(band_db(shelf, 1000), -5, 1e-4);
    ck_assert_double_eq_tol(band_db(shelf, 1000 * inward),
                            10 * log10((0.1 * 16 + 1 / sqrt(10)) / (16 + 1 / sqrt(10))), 1e-4);
    ck_assert_double_eq_tol(band_db(shelf, 1000 / pow(inward, 8)), 0, 1e-4);
  }
  for (int poles = 1; poles <= 16; ++poles) {
    const double octave_out = -10 * log10(1 + pow(4, poles));
    ck_assert_double_eq_tol(band_db(pass(TWIDDLE_EQ_LOW_PASS, 1000, 6.0f * (float)poles), 2000), octave_out,
                            1e-3);
    ck_assert_double_eq_tol(band_db(pass(TWIDDLE_EQ_HIGH_PASS, 1000, 6.0f * (float)poles), 500), octave_out,
                            1e-3);
  }
  const TwiddleEqBand resonant = {.type = TWIDDLE_EQ_LOW_PASS, .frequency = 1000, .q = 10, .slope = 12};
  ck_assert_double_eq_tol(band_db(resonant, 1000), 20, 1e-4);
  const TwiddleEqBand notch = {.type = TWIDDLE_EQ_NOTCH, .frequency = 1000, .q = 2};
  ck_assert_double_lt(twiddle_eq_band_magnitude(&notch, 1000), 1e-9);
  ck_assert_double_eq_tol(band_db(notch, 1000 * (sqrt(17) + 1) / 4), -3.0103, 1e-3);
}
END_TEST

START_TEST(bells_are_within_a_tenth_of_a_decibel_at_every_rate) {
  static const double rates[] = {44100, 48000, 64000, 96000, 192000};
  const TwiddleEqBand bands[] = {bell(80, 12, 1), bell(1000, 12, 4), bell(16000, 12, 1)};
  TwiddleEq* const eq = new_eq(rates[_i], 1);
  for (size_t n = 0; n < 2 * sizeof bands / sizeof *bands; ++n) {
    const double worst = worst_deviation(eq, rates[_i], bands[n / 2], n % 2);
    ck_assert_msg(worst < 0.1, "case %zu at %g Hz: %.3f dB", n, rates[_i], worst);
  }
  twiddle_eq_free(eq);
}
END_TEST

START_TEST(every_type_follows_its_prototype) {
  const TwiddleEqBand bands[] = {
      bell(20000, -24, 8),
      bell(24000, 12, 1),
      {.type = TWIDDLE_EQ_LOW_SHELF, .frequency = 200, .gain = 12, .q = 1},
      {.type = TWIDDLE_EQ_HIGH_SHELF, .frequency = 15000, .gain = -12, .q = flat_q},
      {.type = TWIDDLE_EQ_NOTCH, .frequency = 9000, .q = 2},
      pass(TWIDDLE_EQ_HIGH_PASS, 200, 24),
      pass(TWIDDLE_EQ_HIGH_PASS, 2000, 96),
      pass(TWIDDLE_EQ_LOW_PASS, 300, 6),
      pass(TWIDDLE_EQ_LOW_PASS, 5000, 18),
      pass(TWIDDLE_EQ_LOW_PASS, 18000, 96),
  };
  const char* const isa = isas_use(_i);
  TwiddleEq* const eq = new_eq(44100, 1);
  for (size_t n = 0; n < 2 * sizeof bands / sizeof *bands; ++n) {
    const double worst = worst_deviation(eq, 44100, bands[n / 2], n % 2);
    ck_assert_msg(worst < 0.05, "%s, case %zu: %.3f dB", isa, n, worst);
  }
  twiddle_eq_free(eq);
  isas_use_best();
}
END_TEST

START_TEST(notches_and_high_passes_keep_their_true_zero) {
  const TwiddleEqBand bands[] = {{.type = TWIDDLE_EQ_NOTCH, .frequency = 50, .q = 8},
                                 {.type = TWIDDLE_EQ_NOTCH, .frequency = 1000, .q = 10},
                                 {.type = TWIDDLE_EQ_NOTCH, .frequency = 19000, .q = 40},
                                 pass(TWIDDLE_EQ_HIGH_PASS, 20, 6)};
  const char* const isa = isas_use(_i);
  TwiddleEq* const eq = new_eq(RATE, 1);
  set_impulse(1, 0);
  for (size_t n = 0; n < 2 * sizeof bands / sizeof *bands; ++n) {
    const TwiddleEqSettings settings = with_band(bands[n / 2], n % 2);
    const double zero = settings.bands[0].type == TWIDDLE_EQ_NOTCH ? settings.bands[0].frequency : 0;
    render(eq, &settings, DEFAULT_LENGTH);
    const double depth = taps_gain_db(out[0], DEFAULT_LENGTH, zero / RATE);
    ck_assert_msg(depth < -90, "%s, case %zu: %.1f dB", isa, n, depth);
    ck_assert_double_eq_tol(taps_gain_db(out[0], DEFAULT_LENGTH, 300.0 / RATE), band_db(bands[n / 2], 300),
                            0.1);
  }
  twiddle_eq_free(eq);
  isas_use_best();
}
END_TEST

START_TEST(neutral_is_a_delay_of_half_the_length_or_none) {
  TwiddleEq* const eq = new_eq(RATE, 1);
  random_fill_uniform(&(Random){1}, in[0], FRAMES, 1.0);
  TwiddleEqSettings settings = with_band(bell(100, 0, 1), _i);
  for (settings.length = TWIDDLE_EQ_SHORTEST; settings.length <= TWIDDLE_EQ_LONGEST; settings.length *= 2) {
    render(eq, &settings, 2 * settings.length);
    const size_t latency = twiddle_eq_latency(eq);
    ck_assert_uint_eq(latency, _i ? 0 : settings.length / 2);
    float worst = 0.0f;
    for (size_t n = 0; n < 2 * settings.length; ++n) {
      worst = fmaxf(worst, fabsf(out[0][n] - (n < latency ? 0.0f : in[0][n - latency])));
    }
    ck_assert_float_lt(worst, 1e-6f);
  }
  ck_assert_uint_eq(twiddle_eq_max_latency(eq), TWIDDLE_EQ_LONGEST / 2);
  twiddle_eq_free(eq);
}
END_TEST

START_TEST(linear_phase_is_symmetric_and_minimum_phase_is_analog) {
  TwiddleEq* const eq = new_eq(RATE, 1);
  TwiddleEqSettings settings = with_band(pass(TWIDDLE_EQ_HIGH_PASS, 200, 12), false);
  set_impulse(1, 0);
  render(eq, &settings, DEFAULT_LENGTH + 1);
  float worst = 0.0f;
  for (size_t n = 0; n < DEFAULT_LENGTH / 2; ++n) {
    worst = fmaxf(worst, fabsf(out[0][n] - out[0][DEFAULT_LENGTH - n]));
  }
  ck_assert_float_lt(worst, 2e-7f);
  settings.minimum_phase = true;
  render(eq, &settings, DEFAULT_LENGTH);
  ck_assert_double_eq_tol(carg(taps_response(out[0], DEFAULT_LENGTH, 200.0 / RATE)), two_pi / 4, 0.01);
  ck_assert_float_gt(out[0][0], 0.95f);
  twiddle_eq_free(eq);
}
END_TEST

START_TEST(a_low_sine_through_a_steep_curve_has_no_spur) {
  enum { PERIOD = RATE / 40, SPAN = 32 * PERIOD };
  TwiddleEq* const eq = new_eq(RATE, 1);
  TwiddleEqSettings settings = with_band(pass(TWIDDLE_EQ_HIGH_PASS, 40, 96), _i);
  settings.bands[1] = bell(60, 24, 4);
  set_sine(40);
  render(eq, &settings, FRAMES);
  const float* const steady = out[0] + FRAMES - SPAN;
  const double complex tone = taps_response(steady, SPAN, 1.0 / PERIOD) * 2 / SPAN;
  double rest = 0.0;
  for (size_t n = 0; n < SPAN; ++n) {
    rest += pow(steady[n] - creal(tone * cexp(I * two_pi * (double)n / PERIOD)), 2);
  }
  ck_assert_double_lt(10 * log10(2 * rest / SPAN) - 20 * log10(cabs(tone)), -115); // All spurs together
  twiddle_eq_free(eq);
}
END_TEST

static void expect_matrix(TwiddleEq* eq, const TwiddleEqSettings* settings, const double wanted[2][2]) {
  for (size_t from = 0; from < 2; ++from) {
    set_impulse((float)(1 - from), (float)from);
    render(eq, settings, DEFAULT_LENGTH);
    for (size_t to = 0; to < 2; ++to) {
      // At a bell's centre the phase is 0, and the latency is a whole number of these periods.
      const double complex gain = taps_response(out[to], DEFAULT_LENGTH, 750.0 / RATE);
      ck_assert_msg(cabs(gain - wanted[from][to]) < 0.02, "%zu to %zu: %f", from, to, creal(gain));
    }
  }
}

START_TEST(bands_act_on_their_channels) {
  static const double alone[][2][2] = {[TWIDDLE_EQ_BOTH] = {{3, 0}, {0, 3}},
                                       [TWIDDLE_EQ_LEFT] = {{3, 0}, {0, 1}},
                                       [TWIDDLE_EQ_RIGHT] = {{1, 0}, {0, 3}},
                                       [TWIDDLE_EQ_MID] = {{2, 1}, {1, 2}},
                                       [TWIDDLE_EQ_SIDE] = {{2, -1}, {-1, 2}}};
  TwiddleEq* const eq = new_eq(RATE, 2);
  TwiddleEqSettings settings = with_band(bell(750, 20 * log10f(3), 1), _i);
  for (TwiddleEqChannel channel = TWIDDLE_EQ_BOTH; channel <= TWIDDLE_EQ_SIDE; ++channel) {
    settings.bands[0].channel = channel;
    expect_matrix(eq, &settings, alone[channel]);
  }
  settings.bands[7] = bell(750, 20 * log10f(2), 1);
  settings.bands[7].channel = TWIDDLE_EQ_LEFT;
  expect_matrix(eq, &settings, (const double[2][2]){{4, -2}, {-1, 2}});
  twiddle_eq_free(eq);
}
END_TEST

static double roughness(double frequency, size_t start) {
  return tone_roughness(out[0] + start, FRAMES - start, frequency / RATE);
}

START_TEST(automation_is_smooth_and_ends_on_the_last_value) {
  enum { START = 2 * DEFAULT_LENGTH, END = 45000, BLOCK = 37 };
  TwiddleEq* const eq = new_eq(RATE, 1);
  TwiddleEqSettings settings = with_band(bell(100, 12, 1), _i);
  set_sine(300);
  render(eq, &settings, START);
  size_t done = START;
  for (; done < END; done += BLOCK) {
    settings.bands[0].frequency *= 1.003f;
    settings.bands[0].gain = done / 5000 % 2 ? 12.0f : -12.0f;
    twiddle_eq_set(eq, &settings);
    run(eq, done, BLOCK);
  }
  run(eq, done, FRAMES - done);
  ck_assert_double_lt(roughness(300, START), 3e-4); // A step of 0.01 dB would make more
  const double level = cabs(taps_response(out[0] + FRAMES - 8000, 8000, 300.0 / RATE)) / 2000;
  ck_assert_double_eq_tol(20 * log10(level), band_db(settings.bands[0], 300), 0.01);
  twiddle_eq_free(eq);
}
END_TEST

static void change_everything(TwiddleEq* eq, size_t block) {
  enum { FIRST = 8192, SECOND = 32768 };
  TwiddleEqSettings settings = with_band(bell(500, 6, 1), false);
  render(eq, &settings, FIRST);
  for (size_t done = FIRST; done < FRAMES; done += block) {
    settings.length = done < SECOND ? 16384 : 2048;
    settings.minimum_phase = done >= SECOND;
    settings.bands[0].channel = done < SECOND ? TWIDDLE_EQ_MID : TWIDDLE_EQ_LEFT;
    twiddle_eq_set(eq, &settings);
    run(eq, done, block);
  }
}

START_TEST(length_phase_and_channel_change_smoothly_and_alike_for_any_blocks) {
  static float first[2][FRAMES];
  TwiddleEq* const eq = new_eq(RATE, 2);
  set_sine(300);
  change_everything(eq, 8192);
  ck_assert_double_lt(roughness(300, 8192), 3e-4);
  ck_assert_float_eq_tol(out[1][FRAMES - 1], in[1][FRAMES - 1], 1e-6f);
  memcpy(first, out, sizeof out);
  change_everything(eq, 4);
  ck_assert_mem_eq(first, out, sizeof out);
  twiddle_eq_free(eq);
}
END_TEST

START_TEST(extreme_settings_stay_finite) {
  TwiddleEq* const eq = new_eq(_i ? 96000 : 1000, 1);
  random_fill_uniform(&(Random){1}, in[0], FRAMES, 1000.0);
  for (int n = 0; n < 8 * (TWIDDLE_EQ_NOTCH + 1); ++n) {
    TwiddleEqSettings settings = {.length = TWIDDLE_EQ_SHORTEST, .minimum_phase = n & 1};
    for (size_t b = 0; b < TWIDDLE_EQ_BANDS; ++b) {
      settings.bands[b] =
          (TwiddleEqBand){n / 8, n & 2 ? 10 : 24000, 24, n & 4 ? 0.1f : 40, 96, TWIDDLE_EQ_BOTH};
    }
    render(eq, &settings, 1200);
    ck_assert_msg(isfinite(out[0][1199]), "case %d", n);
  }
  twiddle_eq_free(eq);
}
END_TEST

static void* make(const void* rate) {
  return twiddle_eq_new(*(const double*)rate, 2);
}

static void release(void* eq) {
  twiddle_eq_free(eq);
}

START_TEST(survives_each_failed_allocation) {
  failing_alloc_check(make, release, &(double){8000});
}
END_TEST

void add_band_tests(Suite* suite) {
  TCase* const tests = add_case(suite, "bands");
  tcase_add_test(tests, prototypes_have_the_cookbooks_values);
  tcase_add_loop_test(tests, bells_are_within_a_tenth_of_a_decibel_at_every_rate, 0, 5);
  tcase_add_loop_test(tests, every_type_follows_its_prototype, 0, isas_count());
  tcase_add_loop_test(tests, notches_and_high_passes_keep_their_true_zero, 0, isas_count());
  tcase_add_loop_test(tests, neutral_is_a_delay_of_half_the_length_or_none, 0, 2);
  tcase_add_test(tests, linear_phase_is_symmetric_and_minimum_phase_is_analog);
  tcase_add_loop_test(tests, a_low_sine_through_a_steep_curve_has_no_spur, 0, 2);
  tcase_add_loop_test(tests, bands_act_on_their_channels, 0, 2);
  tcase_add_loop_test(tests, automation_is_smooth_and_ends_on_the_last_value, 0, 2);
  tcase_add_test(tests, length_phase_and_channel_change_smoothly_and_alike_for_any_blocks);
  tcase_add_loop_test(tests, extreme_settings_stay_finite, 0, 2);
  tcase_add_test(tests, survives_each_failed_allocation);
}
