// What a file sounds like: exactness, routing, sample rates and controls.

#include "tests/host/test_convolve_plugin/common.h"
#include "tests/support/convolution.h"
#include "tests/support/random.h"

#include <math.h>
#include <stdlib.h>

static const int rates[] = {8000, 22050, 44100, 48000, 88200, 96000, 192000, 384000};
enum { RATES = sizeof rates / sizeof *rates };

static size_t peak_of(const float* samples, size_t count) {
  size_t peak = 0;
  for (size_t n = 0; n < count; ++n) {
    peak = fabsf(samples[n]) > fabsf(samples[peak]) ? n : peak;
  }
  return peak;
}

START_TEST(a_restored_file_is_exact_from_the_first_sample) {
  enum { LENGTH = 10 * RATE, FRAMES = 11 * RATE };
  static float taps[LENGTH];
  static float in[FRAMES];
  Random random = {1};
  random_fill_uniform(&random, taps, LENGTH, 0.01);
  random_fill_uniform(&random, in, FRAMES, 0.5);
  HostInstance* const instance = fixture_instance("convolve", RATE);
  HostError error;
  ck_assert(host_restore_path(instance, IR_KEY, write_sound(FLOAT_WAV, RATE, 1, taps, LENGTH).text,
                              HOST_RESTORE_WITH_WORKER, &error));
  float* const out = fixture_render_mono(instance, in, FRAMES);
  ck_assert_uint_eq(host_latency(instance), 0);
  ck_assert_double_lt(convolution_error_db(taps, LENGTH, in, out, FRAMES), -125);
  ck_assert_str_eq(status_label(instance), "Ready");
  ck_assert_int_eq(lroundf(host_get(instance, "tail") * RATE), LENGTH - 1);
  free(out);
  host_instance_free(instance);
}
END_TEST

START_TEST(routes_1_2_and_4_channels) {
  static const float file[] = {0.1f, 0.2f, 0.4f, 0.8f};
  static const struct {
    int channels;
    float mono;
    float stereo[2][2]; // From, to
  } routes[] = {{1, 0.1f, {{0.1f, 0}, {0, 0.1f}}},
                {2, 0.15f, {{0.1f, 0}, {0, 0.2f}}},
                {4, 0.75f, {{0.1f, 0.2f}, {0.4f, 0.8f}}}};
  const Text path = write_sound(FLOAT_WAV, RATE, routes[_i].channels, file, 1);
  HostInstance* const mono = fixture_instance("convolve", RATE);
  restore(mono, path.text);
  ck_assert_float_eq_tol(gain_after(mono, 1), routes[_i].mono, 1e-6f);
  host_instance_free(mono);

  HostInstance* const stereo = fixture_instance("convolve-stereo", RATE);
  restore(stereo, path.text);
  float audio[2][2] = {{1, 0}, {0, 1}}; // An impulse on the left, and then one on the right
  fixture_run(stereo, (const float* const[]){audio[0], audio[1]}, (float* const[]){audio[0], audio[1]}, 2);
  for (int n = 0; n < 4; ++n) {
    ck_assert_float_eq_tol(audio[n % 2][n / 2], routes[_i].stereo[n / 2][n % 2], 1e-6f);
  }
  host_instance_free(stereo);
}
END_TEST

// An impulse at the very start is the hard case, since a resampler rings before it.
START_TEST(keeps_gain_and_time_at_any_pair_of_rates) {
  enum { LENGTH = 4000 };
  const double rate = rates[_i];
  HostInstance* const instance = fixture_instance("convolve", rate);
  for (size_t r = 0; r < RATES; ++r) {
    const double lower = fmin(rate, rates[r]);
    const size_t places[] = {0, 1, (size_t)(9 * rates[r] / lower), (size_t)(80 * rates[r] / lower)};
    for (size_t p = 0; p < sizeof places / sizeof *places; ++p) {
      float taps[LENGTH] = {0};
      taps[places[p]] = 0.5f;
      const Text path = write_sound(FLOAT_WAV, rates[r], 1, taps, places[p] + 1);
      const size_t frames = (size_t)(300 * rate / lower);
      float* const out = impulse_response(instance, path.text, frames);
      for (int step = 0; step <= 14; ++step) {
        const double hz = 0.91 * lower / 2 * step / 14;
        const double error = taps_gain_db(out, frames, hz / rate) - 20 * log10(0.5);
        ck_assert_msg(fabs(error) < 0.05, "%d to %g Hz, tap %zu: %.3f dB at %g Hz", rates[r], rate, places[p],
                      error, hz);
      }
      const double late = (double)peak_of(out, frames) - (double)places[p] * rate / rates[r];
      ck_assert_msg(fabs(late) < (p == 3 ? 0.51 : (p == 2 ? 1.5 : 4.0) * rate / lower),
                    "%d to %g Hz, tap %zu: %.1f late", rates[r], rate, places[p], late);
      free(out);
    }
  }
  host_instance_free(instance);
}
END_TEST

START_TEST(controls_shape_the_response) {
  enum { LENGTH = 500, ONSET = 300, PREDELAY = RATE / 100, FRAMES = 1000 };
  float taps[LENGTH] = {0};
  taps[ONSET] = 0.01f;
  HostInstance* const instance = fixture_instance("convolve", RATE);
  fixture_set(instance, "gain", -20);
  fixture_set(instance, "predelay", 10);
  fixture_set(instance, "trim", 1);
  fixture_set(instance, "normalize", 1);
  fixture_set(instance, "mix", 75);
  float* const out = impulse_response(instance, write_sound(FLOAT_WAV, RATE, 1, taps, LENGTH).text, FRAMES);
  ck_assert_float_eq_tol(out[0], 0.25f, 1e-6f);
  ck_assert_float_eq_tol(host_get(instance, "normalize_gain"), 40, 0.01f);
  ck_assert_float_eq_tol(out[PREDELAY], 0.075f, 1e-6f);
  ck_assert_int_eq(lroundf(host_get(instance, "tail") * RATE), PREDELAY + LENGTH - ONSET - 1);
  fixture_set(instance, "normalize", 0);
  host_run_empty(instance);
  ck_assert_float_eq(host_get(instance, "normalize_gain"), 0);
  free(out);
  host_instance_free(instance);
}
END_TEST

START_TEST(align_reports_a_files_delay_and_lines_the_dry_sound_up) {
  enum { PEAK = 8192, SHORTER = 100, FRAMES = PEAK + 1 };
  static float taps[2 * PEAK + 1] = {[PEAK - 1] = 0.125f, [PEAK] = 0.5f, [PEAK + 1] = 0.125f};
  HostInstance* const instance = fixture_instance("convolve", RATE);
  fixture_set(instance, "align", 1);
  fixture_set(instance, "mix", 50);
  host_run_empty(instance);
  ck_assert_uint_eq(host_latency(instance), 0);
  float* const out =
      impulse_response(instance, write_sound(FLOAT_WAV, RATE, 1, taps, 2 * PEAK + 1).text, FRAMES);
  ck_assert_uint_eq(host_latency(instance), PEAK);
  ck_assert_float_eq(out[0], 0);
  ck_assert_float_eq_tol(out[PEAK], 0.75f, 1e-6f);
  ck_assert_int_eq(lroundf(host_get(instance, "tail") * RATE), PEAK);
  free(out);

  ck_assert(
      host_send_path(instance, IR_KEY, write_sound(FLOAT_WAV, RATE, 1, taps + PEAK - SHORTER, PEAK).text));
  settled_gain(instance);
  ck_assert_uint_eq(host_latency(instance), SHORTER);
  fixture_set(instance, "trim", 1);
  host_run_empty(instance);
  ck_assert_uint_eq(host_latency(instance), 1);
  fixture_set(instance, "align", 0);
  host_run_empty(instance);
  ck_assert_uint_eq(host_latency(instance), 0);
  host_instance_free(instance);
}
END_TEST

START_TEST(reads_the_usual_formats) {
  static const int formats[] = {SF_FORMAT_WAV | SF_FORMAT_PCM_16, SF_FORMAT_WAVEX | SF_FORMAT_PCM_24,
                                SF_FORMAT_WAV | SF_FORMAT_DOUBLE, SF_FORMAT_RF64 | SF_FORMAT_PCM_32,
                                SF_FORMAT_W64 | SF_FORMAT_FLOAT,  SF_FORMAT_AIFF | SF_FORMAT_PCM_24,
                                SF_FORMAT_CAF | SF_FORMAT_PCM_16, SF_FORMAT_FLAC | SF_FORMAT_PCM_24,
                                SF_FORMAT_AU | SF_FORMAT_PCM_16};
  enum { LENGTH = 101 };
  const float taps[LENGTH] = {0.5f, [LENGTH - 1] = -0.25f};
  HostInstance* const instance = fixture_instance("convolve", RATE);
  for (size_t f = 0; f < sizeof formats / sizeof *formats; ++f) {
    float* const out =
        impulse_response(instance, write_sound(formats[f], RATE, 1, taps, LENGTH).text, LENGTH);
    ck_assert_msg(convolution_error_db(taps, LENGTH, (float[LENGTH]){1}, out, LENGTH) < -80, "%x",
                  formats[f]);
    free(out);
  }
  host_instance_free(instance);
}
END_TEST

void add_sound_tests(Suite* suite) {
  TCase* const tests = add_case(suite, "sound");
  tcase_set_tags(tests, "long");
  tcase_add_test(tests, a_restored_file_is_exact_from_the_first_sample);
  tcase_add_loop_test(tests, routes_1_2_and_4_channels, 0, 3);
  tcase_add_loop_test(tests, keeps_gain_and_time_at_any_pair_of_rates, 0, RATES);
  tcase_add_test(tests, controls_shape_the_response);
  tcase_add_test(tests, align_reports_a_files_delay_and_lines_the_dry_sound_up);
  tcase_add_test(tests, reads_the_usual_formats);
}
