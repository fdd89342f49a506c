#include "dsp/analyser/analyser.h"
#include "dsp/stream/curve.h"
#include "dsp/stream/window_terms.h"
#include "tests/support/random.h"
#include "tests/support/runner.h"

#include <math.h>

#define RATE 48000.0

enum { SMALLEST = 1024, LARGEST = 65536, LENGTH = 2 * LARGEST };

static float left[LENGTH];
static float right[LENGTH];
static float curve[TWIDDLE_CURVE_POINTS];

static void add_sine(float* to, size_t frames, double cycles_per_sample, double amplitude, double phase) {
  const double turn[2] = {cos(2.0 * TWIDDLE_PI * cycles_per_sample),
                          sin(2.0 * TWIDDLE_PI * cycles_per_sample)};
  double re = amplitude * cos(phase);
  double im = amplitude * sin(phase);
  for (size_t n = 0; n < frames; ++n) {
    to[n] += (float)im;
    const double next = re * turn[0] - im * turn[1];
    im = re * turn[1] + im * turn[0];
    re = next;
  }
}

static void silence(size_t frames) {
  for (size_t n = 0; n < frames; ++n) {
    left[n] = right[n] = 0.0f;
  }
}

static void feed(TwiddleAnalyser* analyser, size_t frames) {
  twiddle_analyser_feed(analyser, (const float*[]){left, right}, frames);
  twiddle_analyser_levels(analyser, curve);
}

static float curve_at(double frequency) {
  return curve[lround(twiddle_curve_point(frequency))];
}

static float curve_top(void) {
  float top = TWIDDLE_CURVE_FLOOR_DB;
  for (size_t i = 0; i < TWIDDLE_CURVE_POINTS; ++i) {
    top = fmaxf(top, curve[i]);
  }
  return top;
}

static TwiddleAnalyser* make(double rate, size_t channels, TwiddleAnalyserSettings settings) {
  TwiddleAnalyser* analyser = twiddle_analyser_new(rate, channels, settings.size, settings.size);
  twiddle_analyser_configure(analyser, &settings);
  return analyser;
}

static void assert_reads_sine(TwiddleAnalyser* analyser, double rate, size_t frames, double frequency,
                              double phase) {
  twiddle_analyser_reset(analyser);
  silence(frames);
  add_sine(left, frames, frequency / rate, 1.0, phase);
  feed(analyser, frames);
  float found = 0.0f;
  float level = 0.0f;
  twiddle_analyser_peak(analyser, &found, &level);
  const bool is_drawn = frequency <= TWIDDLE_CURVE_HIGH_HZ;
  ck_assert_msg(fabsf(level) < 0.1f && fabs(found - frequency) < 0.05 * rate / (double)frames &&
                    (!is_drawn || (fabsf(curve_top()) < 0.1f && fabsf(curve_at(frequency)) < 0.1f)),
                "%g Hz in %zu frames reads %g Hz at %g dB, and the curve %g dB", frequency, frames, found,
                level, curve_top());
}

START_TEST(a_full_scale_sine_reads_0_db_at_any_frequency_size_and_window) {
  Random random = {(uint64_t)_i};
  for (size_t size = SMALLEST; size <= LARGEST; size *= 2) {
    TwiddleAnalyser* analyser =
        make(RATE, 1, (TwiddleAnalyserSettings){size, (TwiddleWindow)_i, 0.0f, false});
    const size_t tries = LARGEST / size + 2;
    for (size_t i = 0; i < tries; ++i) {
      // Evenly in octaves from either end, where the mirror image interferes.
      const double distance = i < 2 ? 20.0 : 20.0 * pow(600.0, random_uniform(&random, 0.0, 1.0));
      const double frequency = i % 2 ? RATE / 2 - distance : distance;
      assert_reads_sine(analyser, RATE, size + 1600 + size / 16, frequency,
                        random_uniform(&random, 0.0, 7.0));
    }
    twiddle_analyser_free(analyser);
  }
}
END_TEST

START_TEST(other_rates_read_the_same_also_beyond_the_picture) {
  const double rates[] = {8000.0, 44100.0, 192000.0};
  TwiddleAnalyser* analyser = make(rates[_i], 1, (TwiddleAnalyserSettings){.size = 4096, .averaging = 0.15f});
  assert_reads_sine(analyser, rates[_i], (size_t)(rates[_i] / 4), 997.0, 1.0);
  assert_reads_sine(analyser, rates[_i], (size_t)(rates[_i] / 4), 0.4321 * rates[_i], 2.0);
  twiddle_analyser_free(analyser);
}
END_TEST

START_TEST(two_bass_notes_a_semitone_apart_are_two_peaks) {
  const double upper = 55.0 * pow(2.0, 1.0 / 12.0);
  TwiddleAnalyser* analyser = make(RATE, 1, (TwiddleAnalyserSettings){.size = LARGEST});
  silence(LARGEST);
  add_sine(left, LARGEST, 55.0 / RATE, 0.5, 0.0);
  add_sine(left, LARGEST, upper / RATE, 0.5, _i * TWIDDLE_PI / 2);
  feed(analyser, LARGEST);
  ck_assert_float_eq_tol(curve_at(55.0), -6.02f, 0.2f);
  ck_assert_float_eq_tol(curve_at(upper), -6.02f, 0.2f);
  ck_assert_float_lt(curve_at(sqrt(55.0 * upper)), -18.0f);
  twiddle_analyser_free(analyser);
}
END_TEST

START_TEST(stereo_shows_the_louder_channel_and_nothing_cancels) {
  TwiddleAnalyser* analyser = make(RATE, 2, (TwiddleAnalyserSettings){.size = 4096});
  silence(8000);
  add_sine(left, 8000, 500.0 / RATE, 0.1, 0.0);
  add_sine(right, 8000, 500.0 / RATE, -0.1, 0.0);
  add_sine(right, 8000, 5000.0 / RATE, 0.01, 0.0);
  feed(analyser, 8000);
  ck_assert_float_eq_tol(curve_at(500.0), -20.0f, 0.1f);
  ck_assert_float_eq_tol(curve_at(5000.0), -40.0f, 0.1f);
  twiddle_analyser_free(analyser);
}
END_TEST

// The channels are read at different moments, which must not shift one against the other.
START_TEST(either_channel_and_any_blocks_give_the_same_reading) {
  enum { FRAMES = 8000 };
  float expected[TWIDDLE_CURVE_POINTS];
  TwiddleAnalyser* analyser = make(RATE, 2, (TwiddleAnalyserSettings){.size = SMALLEST << _i});
  silence(FRAMES);
  random_fill_uniform(&(Random){1}, left, FRAMES, 1.0);
  feed(analyser, FRAMES);
  twiddle_analyser_levels(analyser, expected);
  twiddle_analyser_reset(analyser);
  for (size_t done = 0, block = 0; done < FRAMES; done += block) {
    block = done % 97 + 1 < FRAMES - done ? done % 97 + 1 : FRAMES - done;
    twiddle_analyser_feed(analyser, (const float*[]){right + done, left + done}, block);
  }
  twiddle_analyser_levels(analyser, curve);
  ck_assert_float_gt(curve_top(), -40.0f);
  for (size_t i = 0; i < TWIDDLE_CURVE_POINTS; ++i) {
    ck_assert_float_eq(curve[i], expected[i]);
  }
  twiddle_analyser_free(analyser);
}
END_TEST

START_TEST(the_average_decays_at_its_rate_and_the_held_peak_stays) {
  TwiddleAnalyserSettings settings = {.size = 1024, .averaging = 0.5f, .hold = true};
  TwiddleAnalyser* analyser = make(RATE, 1, settings);
  silence(48000);
  add_sine(left, 48000, 3000.0 / RATE, 1.0, 0.0);
  feed(analyser, 48000);
  silence(48000);
  feed(analyser, 48000);
  ck_assert_float_eq_tol(curve_at(3000.0), (float)(10.0 * log10(exp(-2.0))), 0.2f);
  ck_assert(twiddle_analyser_held(analyser, curve));
  ck_assert_float_eq_tol(curve_at(3000.0), 0.0f, 0.1f);

  settings.hold = false;
  twiddle_analyser_configure(analyser, &settings);
  ck_assert(!twiddle_analyser_held(analyser, curve));
  settings.hold = true;
  twiddle_analyser_configure(analyser, &settings);
  ck_assert(twiddle_analyser_held(analyser, curve));
  ck_assert_float_eq(curve_top(), TWIDDLE_CURVE_FLOOR_DB);
  twiddle_analyser_free(analyser);
}
END_TEST

START_TEST(silence_has_no_peak_and_an_offset_reads_its_own_level) {
  TwiddleAnalyser* analyser = make(RATE, 1, (TwiddleAnalyserSettings){1024, (TwiddleWindow)_i, 0.0f, false});
  float frequency = -1.0f;
  float level = 0.0f;
  silence(4096);
  feed(analyser, 4096);
  twiddle_analyser_peak(analyser, &frequency, &level);
  ck_assert_float_eq(frequency, 0.0f);
  ck_assert_float_eq(level, TWIDDLE_CURVE_FLOOR_DB);

  add_sine(left, 4096, 0.0, 0.1, TWIDDLE_PI / 2);
  feed(analyser, 4096);
  twiddle_analyser_peak(analyser, &frequency, &level);
  ck_assert_float_eq_tol(frequency, 0.0f, 0.01f);
  ck_assert_float_eq_tol(level, -20.0f, 0.1f);
  twiddle_analyser_free(analyser);
}
END_TEST

START_TEST(a_curve_keeps_a_cut_of_one_bin) {
  enum { BINS = 4097 };
  for (size_t k = 0; k < BINS; ++k) {
    left[k] = k == 3000 ? 0.1f : 1.0f;
  }
  twiddle_curve_from_gains(left, BINS, 44100.0, curve);
  ck_assert_float_eq_tol(curve_at(3000.0 * 22050.0 / (BINS - 1)), -20.0f, 1e-3f);
  ck_assert_float_eq(curve_at(1000.0), 0.0f);
  ck_assert_float_eq(curve_at(24000.0), 0.0f);
  twiddle_curve_from_powers(left, BINS, 44100.0, 0.01f, curve);
  ck_assert_float_eq_tol(curve_at(1000.0), -20.0f, 1e-3f);
  ck_assert_float_eq(curve_at(24000.0), TWIDDLE_CURVE_FLOOR_DB);
}
END_TEST

int main(void) {
  Suite* suite = suite_create("analyser");
  TCase* tests = add_case(suite, "levels");
  const int windows = TWIDDLE_WINDOW_FLAT_TOP + 1;
  tcase_add_loop_test(tests, a_full_scale_sine_reads_0_db_at_any_frequency_size_and_window, 0, windows);
  tcase_add_loop_test(tests, other_rates_read_the_same_also_beyond_the_picture, 0, 3);
  tcase_add_loop_test(tests, two_bass_notes_a_semitone_apart_are_two_peaks, 0, 4);
  tcase_add_test(tests, stereo_shows_the_louder_channel_and_nothing_cancels);
  tcase_add_loop_test(tests, either_channel_and_any_blocks_give_the_same_reading, 0, 3);
  tcase_add_test(tests, the_average_decays_at_its_rate_and_the_held_peak_stays);
  tcase_add_loop_test(tests, silence_has_no_peak_and_an_offset_reads_its_own_level, 0, windows);
  tcase_add_test(tests, a_curve_keeps_a_cut_of_one_bin);
  return run_suite(suite);
}
