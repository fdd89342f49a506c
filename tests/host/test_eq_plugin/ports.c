// The EQ's ports reach its filter. How well that follows the curves is for the unit test.

#include "dsp/effects/eq_curve.h"
#include "tests/host/test_eq_plugin/common.h"

#include <math.h>
#include <string.h>

enum { LENGTH = 4096, LONGEST = 32768 };

static float audio[2][LONGEST];

static void set_band(HostInstance* instance, int number, const char* name, float value) {
  fixture_set(instance, text_format("b%d_%s", number, name).text, value);
}

static void take_response(HostInstance* instance, size_t frames, size_t block) {
  memset(audio, 0, sizeof audio);
  audio[0][0] = 1;
  for (size_t n = 0; n < frames; n += block) {
    float* const ports[] = {audio[0] + n, audio[1] + n};
    host_run(instance, (const float* const*)ports, ports, block);
  }
}

START_TEST(each_band_works_from_the_first_sample_with_no_features) {
  const TwiddleEqBand band = {_i % (TWIDDLE_EQ_NOTCH + 1), 2000, -9, 1.5f, 24, TWIDDLE_EQ_BOTH};
  HostError error;
  HostInstance* const instance =
      host_instance_new(fixture_plugin("eq"), &(HostOptions){.rate = RATE}, &error);
  ck_assert_msg(instance, "%s", error.message);
  host_activate(instance);
  set_band(instance, _i + 1, "type", (float)band.type);
  set_band(instance, _i + 1, "freq", band.frequency);
  set_band(instance, _i + 1, "gain", band.gain);
  set_band(instance, _i + 1, "q", band.q);
  set_band(instance, _i + 1, "slope", band.slope);
  take_response(instance, LENGTH, 1);
  for (int hz = 700; hz < 6000; hz *= 2) {
    ck_assert_double_eq_tol(taps_gain_db(audio[0], LENGTH, (double)hz / RATE),
                            20 * log10(twiddle_eq_band_magnitude(&band, hz)), 0.02);
  }
  host_instance_free(instance);
}
END_TEST

START_TEST(latency_is_half_the_filter_or_none) {
  static const struct {
    double rate;
    size_t latency;
  } cases[] = {{8000, 512}, {44100, 2048}, {48000, 2048}, {96000, 4096}, {192000, 8192}, {384000, 16384}};
  HostInstance* const instance = fixture_instance("eq", cases[_i].rate);
  host_run_empty(instance);
  ck_assert_uint_eq(host_latency(instance), cases[_i].latency);
  fixture_set(instance, "length", 1024);
  host_run_empty(instance);
  ck_assert_uint_eq(host_latency(instance), cases[_i].latency / 4);
  fixture_set(instance, "phase", 1);
  host_run_empty(instance);
  ck_assert_uint_eq(host_latency(instance), 0);
  host_instance_free(instance);
}
END_TEST

START_TEST(a_high_pass_on_the_side_makes_the_bass_mono) {
  HostInstance* const instance = fixture_instance("eq-stereo", RATE);
  set_band(instance, 2, "type", TWIDDLE_EQ_HIGH_PASS);
  set_band(instance, 2, "freq", 1000);
  set_band(instance, 2, "channel", TWIDDLE_EQ_SIDE);
  take_response(instance, LENGTH, LENGTH);
  for (size_t c = 0; c < 2; ++c) {
    ck_assert_double_eq_tol(taps_gain_db(audio[c], LENGTH, 50.0 / RATE), -6.02, 0.05);
  }
  ck_assert_double_lt(taps_gain_db(audio[1], LENGTH, 10000.0 / RATE), -60);
  host_instance_free(instance);
}
END_TEST

static void expect_gains(HostInstance* instance, double first, double last) {
  host_deactivate(instance);
  host_activate(instance);
  take_response(instance, LENGTH, LENGTH);
  ck_assert_double_eq_tol(taps_gain_db(audio[0], LENGTH, 500.0 / RATE), first, 0.05);
  ck_assert_double_eq_tol(taps_gain_db(audio[0], LENGTH, 14000.0 / RATE), last, 0.05);
}

START_TEST(mute_and_solo_choose_the_bands_that_play) {
  HostInstance* const instance = fixture_instance("eq", RATE);
  set_band(instance, 1, "freq", 500);
  set_band(instance, 1, "gain", 6);
  set_band(instance, 8, "gain", -9);
  expect_gains(instance, 6, -9);
  set_band(instance, 8, "mute", 1);
  expect_gains(instance, 6, 0);
  fixture_set(instance, "solo", 8);
  expect_gains(instance, 0, -9);
  fixture_set(instance, "solo", 0);
  set_band(instance, 1, "type", TWIDDLE_EQ_NOTCH);
  set_band(instance, 1, "mute", 1);
  expect_gains(instance, 0, 0);
  host_instance_free(instance);
}
END_TEST

START_TEST(the_needed_length_is_reported_from_the_first_run) {
  HostInstance* const instance = fixture_instance("eq", RATE);
  set_band(instance, 1, "freq", 71);
  set_band(instance, 1, "gain", -8.4f);
  set_band(instance, 1, "q", 7);
  host_run_empty(instance);
  ck_assert_float_eq(host_get(instance, "needed_length"), LONGEST);
  fixture_set(instance, "length", LONGEST);
  take_response(instance, LONGEST, LENGTH);
  ck_assert_double_eq_tol(taps_gain_db(audio[0], LONGEST, 71.0 / RATE), -8.4, 0.1);
  host_instance_free(instance);
}
END_TEST

START_TEST(presets_do_their_jobs) {
  static const struct {
    const char* name;
    double cut_hz;
    double cut_db;
    double kept_hz;
  } jobs[] = {
      {"rumble-filter", 15, -20, 100}, {"voice-clarity", 30, -20, 1000}, {"master-polish", 320, -0.9, 2000},
      {"telephone", 100, -50, 450},    {"hum-50", 50, -40, 75},          {"hum-60", 180, -40, 90}};
  HostInstance* const instance = fixture_instance("eq", RATE);
  HostError error;
  LilvState* const state =
      host_preset_open(fixture_world(), text_format("urn:twiddle:eq#%s", jobs[_i].name).text, &error);
  ck_assert_msg(state && host_state_restore(instance, state, HOST_RESTORE_WITH_WORKER, &error), "%s",
                error.message);
  take_response(instance, LONGEST, LENGTH);
  ck_assert_double_lt(taps_gain_db(audio[0], LONGEST, jobs[_i].cut_hz / RATE), jobs[_i].cut_db);
  ck_assert_double_eq_tol(taps_gain_db(audio[0], LONGEST, jobs[_i].kept_hz / RATE), 0, 0.7);
  ck_assert_float_le(host_get(instance, "needed_length"), host_get(instance, "length"));
  host_state_free(fixture_world(), state);
  host_instance_free(instance);
}
END_TEST

void add_port_tests(Suite* suite) {
  TCase* const tests = add_case(suite, "ports");
  tcase_add_loop_test(tests, each_band_works_from_the_first_sample_with_no_features, 0, TWIDDLE_EQ_BANDS);
  tcase_add_loop_test(tests, latency_is_half_the_filter_or_none, 0, 6);
  tcase_add_test(tests, a_high_pass_on_the_side_makes_the_bass_mono);
  tcase_add_loop_test(tests, presets_do_their_jobs, 0, 6);
  tcase_add_test(tests, mute_and_solo_choose_the_bands_that_play);
  tcase_add_test(tests, the_needed_length_is_reported_from_the_first_run);
}
