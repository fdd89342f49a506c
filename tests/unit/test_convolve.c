#include "dsp/effects/convolve/convolve.h"
#include "tests/support/convolution.h"
#include "tests/support/random.h"
#include "tests/support/runner.h"
#include "tests/unit/support/failing_alloc.h"

#include <math.h>
#include <string.h>

enum { RATE = 16000, LENGTH = 3000, FRAMES = 16000, ONSET = 700, CHANGE = 6000, TONE_HZ = 130 };

static const double two_pi = 6.283185307179586477;

static float taps[LENGTH];
static float in[FRAMES];
static float out[FRAMES];

static void* new_response(const void* samples) {
  return twiddle_response_new(&(TwiddleTaps){RATE, 1, LENGTH, {samples}});
}

static TwiddleResponse* new_echo(size_t delay, float gain) {
  float echo[LENGTH] = {0};
  echo[delay] = gain;
  return new_response(echo);
}

static TwiddleConvolve* new_convolve(TwiddleResponse* response, TwiddleConvolveSettings settings) {
  TwiddleConvolve* const convolve = twiddle_convolve_new(RATE, 1);
  ck_assert_ptr_nonnull(convolve);
  twiddle_convolve_set(convolve, &settings);
  ck_assert(twiddle_convolve_install(convolve, response));
  return convolve;
}

static void run(TwiddleConvolve* convolve, size_t start, size_t end, size_t block) {
  for (size_t n = start; n < end; n += block) {
    twiddle_convolve_run(convolve, (const float* const[]){in + n}, (float* const[]){out + n},
                         block < end - n ? block : end - n);
  }
}

// A room that was recorded from afar: faint noise, then a decay.
static void set_room(void) {
  Random random = {1};
  random_fill_uniform(&random, taps, LENGTH, 0.1);
  for (size_t n = 0; n < LENGTH; ++n) {
    taps[n] *= n < ONSET ? 1e-3f : expf(-(float)(n - ONSET) / 400.0f);
  }
  taps[ONSET] = 0.5f;
  random_fill_uniform(&random, in, FRAMES, 0.5);
}

static void set_tone(void) {
  for (size_t n = 0; n < FRAMES; ++n) {
    in[n] = (float)sin(two_pi * TONE_HZ * (double)n / RATE);
  }
}

static double roughness(void) {
  enum { START = CHANGE - 10 };
  return tone_roughness(out + START, FRAMES - START, (double)TONE_HZ / RATE);
}

START_TEST(is_the_plain_convolution_with_its_faint_start) {
  set_room();
  TwiddleConvolve* const convolve = new_convolve(new_response(taps), (TwiddleConvolveSettings){0});
  run(convolve, 0, FRAMES, 100);
  ck_assert_double_lt(convolution_error_db(taps, LENGTH, in, out, FRAMES), -125);
  ck_assert_double_eq_tol(twiddle_convolve_tail(convolve) * RATE, LENGTH - 1, 1e-6);
  twiddle_convolve_free(convolve);
}
END_TEST

START_TEST(trims_delays_and_scales_from_the_first_sample) {
  enum { PREDELAY = 160 };
  set_room();
  const TwiddleConvolveSettings settings = {.gain = -20, .predelay = (double)PREDELAY / RATE, .trim = true};
  TwiddleConvolve* const convolve = new_convolve(new_response(taps), settings);
  run(convolve, 0, FRAMES, 256);
  float wanted[LENGTH] = {0};
  for (size_t n = ONSET; n < LENGTH; ++n) {
    wanted[n - ONSET + PREDELAY] = taps[n] / 10;
  }
  ck_assert_double_lt(convolution_error_db(wanted, LENGTH, in, out, FRAMES), -120);
  ck_assert_double_eq_tol(twiddle_convolve_tail(convolve) * RATE, LENGTH - 1 - ONSET + PREDELAY, 1e-6);
  twiddle_convolve_free(convolve);
}
END_TEST

START_TEST(normalizing_keeps_the_level_of_white_noise) {
  set_room();
  for (size_t n = 0; n < LENGTH; ++n) {
    taps[n] *= _i ? 1e4f : 1e-4f;
  }
  TwiddleConvolve* const convolve =
      new_convolve(new_response(taps), (TwiddleConvolveSettings){.normalize = true});
  memset(in, 0, sizeof in);
  in[0] = 1;
  run(convolve, 0, LENGTH, 256);
  double energy = 0;
  for (size_t n = 0; n < LENGTH; ++n) {
    energy += (double)out[n] * out[n];
  }
  ck_assert_double_eq_tol(energy, 1, 0.002);
  twiddle_convolve_free(convolve);
}
END_TEST

START_TEST(without_a_response_no_setting_touches_the_audio) {
  set_room();
  TwiddleConvolve* const convolve = new_convolve(NULL, (TwiddleConvolveSettings){-12, 0.1, true, true, true});
  run(convolve, 0, FRAMES, 256);
  ck_assert_mem_eq(out, in, sizeof in);
  ck_assert(!twiddle_convolve_gain_curve(convolve, out) && !twiddle_convolve_envelope(convolve, out));
  ck_assert_double_eq(twiddle_convolve_tail(convolve), 0);
  twiddle_convolve_free(convolve);
}
END_TEST

START_TEST(a_swap_to_the_same_late_echo_leaves_no_gap) {
  enum { DELAY = 2000 };
  set_room();
  TwiddleConvolve* const convolve = new_convolve(new_echo(DELAY, 1), (TwiddleConvolveSettings){0});
  run(convolve, 0, CHANGE, 256);
  ck_assert(twiddle_convolve_install(convolve, new_echo(DELAY, 1)));
  run(convolve, CHANGE, FRAMES, 77);
  float worst = 0;
  for (size_t n = DELAY; n < FRAMES; ++n) {
    worst = fmaxf(worst, fabsf(out[n] - in[n - DELAY]));
  }
  ck_assert_float_lt(worst, 1e-6f);
  twiddle_convolve_free(convolve);
}
END_TEST

START_TEST(swaps_are_smooth_and_alike_for_any_blocks) {
  static float first[FRAMES];
  set_room();
  set_tone();
  for (size_t block = 250; block; block /= 250) {
    TwiddleResponse* const old = _i == 0 ? NULL : new_echo(30, -1);
    TwiddleConvolve* const convolve = new_convolve(old, (TwiddleConvolveSettings){0});
    run(convolve, 0, CHANGE, block);
    ck_assert(twiddle_convolve_install(convolve, _i == 1 ? NULL : new_response(taps)));
    ck_assert(!twiddle_convolve_install(convolve, NULL));
    ck_assert_ptr_null(twiddle_convolve_retire(convolve));
    run(convolve, CHANGE, FRAMES, block);
    ck_assert_double_lt(roughness(), 1e-3);
    ck_assert(twiddle_convolve_retire(convolve) == old);
    twiddle_response_free(old);
    twiddle_convolve_free(convolve);
    if (block > 1) {
      memcpy(first, out, sizeof out);
    }
  }
  ck_assert_mem_eq(first, out, sizeof out);
}
END_TEST

START_TEST(each_setting_changes_smoothly_and_arrives) {
  static const TwiddleConvolveSettings changes[] = {
      {.gain = -12}, {.predelay = 0.0123}, {.trim = true}, {.normalize = true}};
  set_room();
  set_tone();
  TwiddleConvolve* const convolve = new_convolve(new_response(taps), (TwiddleConvolveSettings){0});
  run(convolve, 0, CHANGE, 256);
  twiddle_convolve_set(convolve, &changes[_i]);
  run(convolve, CHANGE, FRAMES, 256);
  ck_assert_double_lt(roughness(), 2e-3);
  const float arrived = out[FRAMES - 1];
  twiddle_convolve_reset(convolve);
  twiddle_convolve_set(convolve, &changes[_i]);
  run(convolve, 0, FRAMES, 256);
  ck_assert_float_eq_tol(out[FRAMES - 1], arrived, 1e-5f);
  twiddle_convolve_free(convolve);
}
END_TEST

START_TEST(draws_its_gain_and_its_envelope) {
  memset(taps, 0, sizeof taps);
  taps[LENGTH / 2] = taps[LENGTH / 2 + 1] = 0.25f;
  taps[LENGTH - 1] = 0.25e-3f;
  TwiddleConvolve* const convolve = new_convolve(new_response(taps), (TwiddleConvolveSettings){.gain = 3});
  float points[TWIDDLE_CURVE_POINTS];
  ck_assert(twiddle_convolve_gain_curve(convolve, points));
  for (size_t n = 0; twiddle_curve_frequency((double)n) < 5000; n += 7) {
    const double wanted = taps_gain_db(taps, LENGTH, twiddle_curve_frequency((double)n) / RATE) + 3;
    ck_assert_double_eq_tol(points[n], wanted, 0.15);
  }
  ck_assert(twiddle_convolve_envelope(convolve, points));
  ck_assert_float_eq(points[0], TWIDDLE_CURVE_FLOOR_DB);
  ck_assert_float_eq(points[TWIDDLE_CURVE_POINTS / 2], 0);
  ck_assert_float_eq_tol(points[TWIDDLE_CURVE_POINTS - 1], -60, 1e-3f);
  twiddle_convolve_free(convolve);
}
END_TEST

static void release_response(void* response) {
  twiddle_response_free(response);
}

static void* make_stereo(const void* rate) {
  return twiddle_convolve_new(*(const double*)rate, 2);
}

static void release_convolve(void* convolve) {
  twiddle_convolve_free(convolve);
}

START_TEST(survives_each_failed_allocation) {
  set_room();
  failing_alloc_check(new_response, release_response, taps);
  failing_alloc_check(make_stereo, release_convolve, &(double){RATE});
}
END_TEST

int main(void) {
  Suite* const suite = suite_create("convolve");
  TCase* const tests = add_case(suite, "convolve");
  tcase_add_test(tests, is_the_plain_convolution_with_its_faint_start);
  tcase_add_test(tests, trims_delays_and_scales_from_the_first_sample);
  tcase_add_loop_test(tests, normalizing_keeps_the_level_of_white_noise, 0, 2);
  tcase_add_test(tests, without_a_response_no_setting_touches_the_audio);
  tcase_add_test(tests, a_swap_to_the_same_late_echo_leaves_no_gap);
  tcase_add_loop_test(tests, swaps_are_smooth_and_alike_for_any_blocks, 0, 3);
  tcase_add_loop_test(tests, each_setting_changes_smoothly_and_arrives, 0, 4);
  tcase_add_test(tests, draws_its_gain_and_its_envelope);
  tcase_add_test(tests, survives_each_failed_allocation);
  return run_suite(suite);
}
