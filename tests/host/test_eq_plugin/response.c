// A filter file sounds like its biquads, here made from the Cookbook's own sines and cosines.

#include "tests/host/test_eq_plugin/common.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum { PK, LS, HS, LP, HP, BP, NO, AP } Type;

typedef struct {
  Type type;
  double hz, gain, q;
} Filter;

static double complex cookbook(Filter filter, double hz, double rate) {
  const double a = pow(10, filter.gain / 40);
  const double c = cos(2 * M_PI * filter.hz / rate);
  const double alpha = sin(2 * M_PI * filter.hz / rate) / (2 * filter.q);
  const double s = filter.type == HS ? -1 : 1;
  const double beta = 2 * sqrt(a) * alpha;
  const double zeros[][3] = {[PK] = {1 + alpha * a, -2 * c, 1 - alpha * a},
                             [LS] = {a * (a + 1 - s * (a - 1) * c + beta),
                                     2 * s * a * (a - 1 - s * (a + 1) * c),
                                     a * (a + 1 - s * (a - 1) * c - beta)},
                             [LP] = {(1 - c) / 2, 1 - c, (1 - c) / 2},
                             [HP] = {(1 + c) / 2, -1 - c, (1 + c) / 2},
                             [BP] = {alpha, 0, -alpha},
                             [NO] = {1, -2 * c, 1},
                             [AP] = {1 - alpha, -2 * c, 1 + alpha}};
  const double shelf_poles[] = {a + 1 + s * (a - 1) * c + beta, -2 * s * (a - 1 + s * (a + 1) * c),
                                a + 1 + s * (a - 1) * c - beta};
  const double other_poles[] = {1 + alpha / a, -2 * c, 1 - alpha / a};
  const bool is_shelf = filter.type == LS || filter.type == HS;
  const double* const b = zeros[is_shelf ? LS : filter.type];
  const double* const p = is_shelf ? shelf_poles : other_poles;
  const double complex z = cexp(-2 * M_PI * I * hz / rate);
  return (b[0] + z * (b[1] + z * b[2])) / (p[0] + z * (p[1] + z * p[2]));
}

// Returns the impulse response of the left channel, and after it the right's, for free().
static float* take_response(HostInstance* instance, size_t frames) {
  float* const audio = calloc(2 * frames, sizeof(float));
  ck_assert_ptr_nonnull(audio);
  audio[0] = audio[frames] = 1;
  fixture_run(instance, (const float* const[]){audio, audio + frames},
              (float* const[]){audio, audio + frames}, frames);
  return audio;
}

static double slope_q(double slope, double gain) {
  const double a = pow(10, gain / 40);
  return 1 / sqrt((a + 1 / a) * (1 / slope - 1) + 2);
}

START_TEST(each_form_of_filter_has_the_cookbooks_gain_and_phase) {
  enum { FRAMES = 2048 };
  const double flat = sqrt(0.5);
  const double angle = 2 * M_PI * 9000 / RATE;
  const struct {
    const char* text;
    Filter filter;
  } cases[] = {
      {"Filter 1: ON PK Fc 13000 Hz Gain -7.5 dB Q 1.41", {PK, 13000, -7.5, 1.41}},
      {"Filter: ON PEQ Fc 9000 Hz Gain 6 dB BW Oct 0.5",
       {PK, 9000, 6, 0.5 / sinh(log(2) / 4 * angle / sin(angle))}},
      {"Filter: ON Modal Fc 900 Hz Gain -6 dB Q 2 T60 target 300 ms", {PK, 900, -6, 2}},
      {"Filter: ON LP Fc 3000 Hz", {LP, 3000, 0, flat}},
      {"Filter: ON LPQ Fc 3000 Hz Gain 3 dB Q 2", {LP, 3000, 0, 2}},
      {"Filter: ON HP Fc 500 Hz", {HP, 500, 0, flat}},
      {"Filter: ON HPQ Fc 500 Hz Q 0.5", {HP, 500, 0, 0.5}},
      {"Filter: ON BP Fc 2000 Hz", {BP, 2000, 0, flat}},
      {"Filter: ON NO Fc 6500 Hz", {NO, 6500, 0, 30}},
      {"Filter: ON AP Fc 900 Hz Q 0.9", {AP, 900, 0, 0.9}},
      {"Filter: ON LSC Fc 500 Hz Gain 6 dB Q 0.6", {LS, 500, 6, 0.6}},
      {"Filter: ON HSC 6 dB Fc 9000 Hz Gain -6 dB", {HS, 9000, -6, slope_q(0.5, -6)}},
      {"Filter: ON LS Fc 500 Hz Gain 10 dB", {LS, 500, 10, slope_q(0.9, 10)}},
      {"Filter: ON HS Fc 5000 Hz Gain 10 dB", {HS, 5000, 10, slope_q(0.9, 10)}},
      {"Filter: ON LS 6dB Fc 500 Hz Gain -8 dB", {LS, 500 * pow(10, 0.2), -8, slope_q(0.5, -8)}},
      {"Filter: ON HS 12dB Fc 5000 Hz Gain 8 dB", {HS, 5000 / pow(10, 0.1), 8, flat}},
      {"Filter: ON HS Fc 5000 Hz Gain 8 dB Q 0.7071068", {HS, 5000 / pow(10, 0.1), 8, flat}},
      {"Filter: ON HS Q Fc 5000 Hz Gain 8 dB Q 0.8", {HS, 5000, 8, 0.8}},
      {"1\tTrue\tAuto\tPK\t700.0\t-5.0\t2.00\t350", {PK, 700, -5, 2}},
      {"2 True Manual LS_Q 700 4 0.7", {LS, 700, 4, 0.7}},
      {"Filter: ON LS Fc 30000 Hz Gain 0 dB\nFilter: ON PK Fc 30000 Hz Gain 9 dB Q 1", {PK, 100, 0, 1}},
  };
  HostInstance* const instance = fixture_instance("eq", RATE);
  fixture_set(instance, "phase", 1);
  for (size_t n = 0; n < sizeof cases / sizeof *cases; ++n) {
    load_text(instance, cases[n].text);
    ck_assert_uint_eq(host_latency(instance), 0);
    float* const out = take_response(instance, FRAMES);
    for (int hz = 25; hz < 20000; hz *= 2) {
      const double error =
          cabs(taps_response(out, FRAMES, (double)hz / RATE) - cookbook(cases[n].filter, hz, RATE));
      ck_assert_msg(error < 1e-4, "%s: off by %g at %d Hz", cases[n].text, error, hz);
    }
    free(out);
  }
  host_instance_free(instance);
}
END_TEST

START_TEST(sixty_four_narrow_bells_are_exact_at_default_settings) {
  enum { COUNT = 64, LINE_SIZE = 80, SECONDS = 8 };
  const double rate = _i ? 192000 : 44100;
  Filter filters[COUNT];
  char text[COUNT * LINE_SIZE] = "Preamp: -4 dB\nPreamp: -2.5 dB\n";
  for (int n = 0; n < COUNT; ++n) {
    filters[n] = (Filter){PK, round(22 * pow(1.113, n)), n % 2 ? -12 : 6, 48};
    snprintf(text + strlen(text), LINE_SIZE, "Filter %d: ON PK Fc %g Hz Gain %g dB Q 48\n", n + 1,
             filters[n].hz, filters[n].gain);
  }
  HostInstance* const instance = fixture_instance("eq", rate);
  host_run_empty(instance);
  const size_t latency = host_latency(instance);
  load_text(instance, text);
  ck_assert_uint_eq(host_latency(instance), latency);
  const size_t frames = SECONDS * (size_t)rate;
  float* const out = take_response(instance, frames);
  const double probes[] = {20, 22, 22.2, 24, filters[31].hz, filters[62].hz, 20000};
  for (size_t k = 0; k < sizeof probes / sizeof *probes; ++k) {
    double wanted = -6.5;
    for (int n = 0; n < COUNT; ++n) {
      wanted += 20 * log10(cabs(cookbook(filters[n], probes[k], rate)));
    }
    ck_assert_double_eq_tol(taps_gain_db(out, frames, probes[k] / rate), wanted, 0.01);
  }
  free(out);
  host_instance_free(instance);
}
END_TEST

static void expect_gains(HostInstance* instance, double hz, double left, double right) {
  enum { FRAMES = 16384 };
  float* const out = take_response(instance, FRAMES);
  ck_assert_double_eq_tol(taps_gain_db(out, FRAMES, hz / RATE), left, 0.06);
  ck_assert_double_eq_tol(taps_gain_db(out + FRAMES, FRAMES, hz / RATE), right, 0.06);
  free(out);
}

START_TEST(channels_curves_and_bands_add_up) {
  static const char text[] = "Preamp: -1 dB\n"
                             "Channel: L\nFilter: ON PK Fc 800 Hz Gain -4 dB Q 3\n"
                             "Channel: 2 LFE\nGraphicEQ: 1600 6; 400 0;\nPreamp: -0.5 dB\n"
                             "Channel: C SL\nPreamp: -40 dB\n"
                             "Channel: all\nGraphicEQ: 100 0,25\n";
  HostInstance* const stereo = fixture_instance("eq-stereo", RATE);
  fixture_set(stereo, "b4_gain", 2);
  load_text(stereo, text);
  ck_assert_ptr_nonnull(strstr(host_log(stereo), "only its filters for the left and right channels"));
  expect_gains(stereo, 800, -2.75, 3.75);
  host_instance_free(stereo);

  HostInstance* const mono = fixture_instance("eq", RATE);
  load_text(mono, text);
  ck_assert_ptr_nonnull(strstr(host_log(mono), "only its filters for the left channel"));
  expect_gains(mono, 800, -4.75, 0);
  host_instance_free(mono);
}
END_TEST

// The preset's folder holds a link to the main file alone.
START_TEST(an_include_is_beside_its_file_and_keeps_its_channels_to_itself) {
  const Text folder = scratch_folder();
  const Text inner = scratch_folder();
  write_in(inner.text, "bass – left.txt", "Preamp: -1 dB\nInclude: deeper.txt\nInclude: empty.txt");
  write_in(inner.text, "deeper.txt", "Channel: R\nPreamp: -2 dB\n");
  write_in(inner.text, "empty.txt", "");
  const Text text = text_format("Channel: L\r\nInclude: ..\\%s\\bass – left.txt \r\nPreamp: -4 dB",
                                strrchr(inner.text, '/') + 1);
  HostInstance* const first = fixture_instance("eq-stereo", RATE);
  ck_assert_str_eq(load_path(first, write_in(folder.text, "config.txt", text.text).text), "Ready");
  expect_gains(first, 1000, -5, -2);

  const Text preset = text_format("%s/saved.lv2", folder.text);
  ck_assert(host_preset_save(first, preset.text, "Saved", NULL));
  LilvState* const state = host_preset_load(fixture_world(), preset.text, NULL);
  HostInstance* const second = fixture_instance("eq-stereo", RATE);
  ck_assert(state && host_state_restore(second, state, HOST_RESTORE_AT_ONCE, NULL));
  expect_gains(second, 1000, -5, -2);
  host_state_free(fixture_world(), state);
  host_instance_free(first);
  host_instance_free(second);
}
END_TEST

START_TEST(the_environment_gives_a_host_with_no_features_a_file) {
  setenv("TWIDDLE_EQ_FILTERS", write_in(scratch_folder().text, "eq.txt", "Preamp: -3 dB").text, 1);
  HostInstance* const instance =
      host_instance_new(fixture_plugin("eq-stereo"), &(HostOptions){.rate = RATE}, NULL);
  unsetenv("TWIDDLE_EQ_FILTERS");
  ck_assert_ptr_nonnull(instance);
  host_activate(instance);
  expect_gains(instance, 1000, -3, -3);
  host_instance_free(instance);
}
END_TEST

void add_response_tests(Suite* suite) {
  TCase* const tests = add_case(suite, "response");
  tcase_set_tags(tests, "long");
  tcase_add_test(tests, each_form_of_filter_has_the_cookbooks_gain_and_phase);
  tcase_add_loop_test(tests, sixty_four_narrow_bells_are_exact_at_default_settings, 0, 2);
  tcase_add_test(tests, channels_curves_and_bands_add_up);
  tcase_add_test(tests, an_include_is_beside_its_file_and_keeps_its_channels_to_itself);
  tcase_add_test(tests, the_environment_gives_a_host_with_no_features_a_file);
}
