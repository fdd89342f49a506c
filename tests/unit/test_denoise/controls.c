#include "dsp/effects/denoise/profile_internal.h"
#include "tests/unit/test_denoise/scene.h"

#include <math.h>
#include <string.h>

static const Span whole = {0.0, 2.0};
static const Span settled = {1.0, 1.8};

static Scene hiss_and_hum(double rate, double level, unsigned seed) {
  Scene scene = scene_new(rate, whole.end);
  scene_add_hiss(&scene, whole, level, seed);
  scene_add_hum(&scene, whole, 50.0, 2.0 * level);
  return scene;
}

START_TEST(reduction_lows_and_highs_set_the_depth) {
  const float cases[][5] = {{6, 1, 1, 6, 6}, {30, 1, 1, 30, 30}, {12, 0, 2, 0, 23}, {12, 2, 0, 24, 1}};
  Scene scene = hiss_and_hum(USUAL_RATE, HISS, 1);
  TwiddleDenoiseSettings settings = usual_settings();
  settings.reduction = cases[_i][0];
  settings.lows = cases[_i][1];
  settings.highs = cases[_i][2];
  scene_denoise(&scene, settings);
  ck_assert_double_eq_tol(scene_reduction_at(&scene, settled, 50.0, false), cases[_i][3], 1.0);
  ck_assert_double_eq_tol(scene_reduction_at(&scene, settled, 12000.0, true), cases[_i][4], 1.0);
  scene_free(&scene);
}
END_TEST

START_TEST(sensitivity_decides_what_counts_as_noise) {
  Scene scene = scene_new(CHEAP_RATE, whole.end);
  scene_add_hiss(&scene, whole, HISS, 2);
  scene_add_note(&scene, (Span){0.8, 2.0}, 2000.0, 0.3 * HISS, 0.0);
  TwiddleDenoiseSettings settings = usual_settings();
  scene_denoise(&scene, settings);
  ck_assert_double_lt(scene_loss(&scene, settled), 3.0);
  settings.sensitivity = 12.0f;
  scene_denoise(&scene, settings);
  ck_assert_double_gt(scene_loss(&scene, settled), 9.0);
  scene_free(&scene);
}
END_TEST

START_TEST(listen_plays_exactly_what_is_removed) {
  Scene scene = hiss_and_hum(CHEAP_RATE, HISS, 3);
  scene_add_voice(&scene, (Span){0.5, 2.0});
  TwiddleDenoiseSettings settings = usual_settings();
  scene_denoise(&scene, settings);
  memcpy(scene.clean, scene.out, scene.frames * sizeof(float));
  settings.listen = true;
  scene_denoise(&scene, settings);
  float worst = 0.0f;
  for (size_t n = 0; n < scene.frames; ++n) {
    worst = fmaxf(worst, fabsf(scene.clean[n] + scene.out[n] - scene.noisy[n]));
  }
  ck_assert_float_lt(worst, 1e-6f);
  ck_assert_double_gt(scene_reduction(&scene, settled), 6.0);
  scene_free(&scene);
}
END_TEST

static TwiddleDenoise* learn(Scene* left, Scene* right) {
  TwiddleDenoise* denoise = twiddle_denoise_new(left->rate, right ? 2 : 1);
  TwiddleDenoiseSettings settings = usual_settings();
  settings.learn = true;
  twiddle_denoise_configure(denoise, &settings);
  scene_render(denoise, left, right);
  return denoise;
}

static void restart(TwiddleDenoise* denoise, TwiddleDenoiseSettings settings) {
  twiddle_denoise_reset(denoise);
  twiddle_denoise_configure(denoise, &settings);
}

START_TEST(a_profile_serves_every_size_rate_and_mode) {
  const double rates[] = {8000.0, 44100.0, 96000.0};
  Scene lesson = hiss_and_hum(USUAL_RATE, HISS, 4);
  TwiddleDenoise* teacher = learn(&lesson, NULL);
  TwiddleDenoise* denoise = twiddle_denoise_new(rates[_i], 1);
  twiddle_profile_set(twiddle_denoise_profile(denoise),
                      twiddle_profile_get(twiddle_denoise_profile(teacher)));
  Scene scene = hiss_and_hum(rates[_i], HISS, 5);
  scene_add_note(&scene, whole, 2500.0, 2.0 * HISS, 0.0); // Which a tracker without a profile would remove
  for (size_t mode = 0; mode < (_i ? 1U : 9U); ++mode) {
    TwiddleDenoiseSettings settings = usual_settings();
    settings.size = _i || mode >= 7 ? 2048 : 256U << mode;
    settings.live = mode == 7;
    settings.adaptive = mode == 8;
    restart(denoise, settings);
    scene_render(denoise, &scene, NULL);
    ck_assert_double_gt(scene_reduction_at(&scene, settled, 50.0, false), 14.0);
    ck_assert_double_gt(scene_reduction_at(&scene, settled, _i ? 0.4 * rates[_i] : 1200.0, true), 13.0);
    ck_assert_double_lt(scene_loss(&scene, settled), 1.0);
  }
  twiddle_denoise_free(teacher);
  twiddle_denoise_free(denoise);
  scene_free(&lesson);
  scene_free(&scene);
}
END_TEST

START_TEST(a_profile_holds_each_channels_power_per_hertz) {
  Scene left = hiss_and_hum(CHEAP_RATE, HISS, 6);
  Scene right = hiss_and_hum(CHEAP_RATE, 0.1 * HISS, 7);
  TwiddleDenoise* stereo = learn(&left, &right);
  const TwiddleProfileData data = twiddle_profile_get(twiddle_denoise_profile(stereo));
  const double expected = 10.0 * log10(HISS * HISS / (USUAL_RATE / 2));
  ck_assert_double_eq_tol(mean_density_db(data, 0), expected, 0.3);
  ck_assert_double_eq_tol(mean_density_db(data, 1), expected - 20.0, 0.3);

  TwiddleProfile* mono = twiddle_profile_new(USUAL_RATE, 1);
  twiddle_profile_set(mono, data);
  ck_assert_double_eq_tol(mean_density_db(twiddle_profile_get(mono), 0), expected - 3.0, 1.0);
  twiddle_profile_set(twiddle_denoise_profile(stereo), twiddle_profile_get(mono));
  ck_assert_double_eq_tol(mean_density_db(data, 1), expected - 3.0, 0.3);
  twiddle_profile_free(mono);
  twiddle_denoise_free(stereo);
  scene_free(&left);
  scene_free(&right);
}
END_TEST

START_TEST(learning_adds_a_stretch_or_replaces_the_profile) {
  Scene loud = hiss_and_hum(CHEAP_RATE, HISS, 10);
  Scene quiet = hiss_and_hum(CHEAP_RATE, 0.1 * HISS, 11);
  TwiddleDenoise* denoise = learn(&loud, NULL);
  TwiddleProfile* profile = twiddle_denoise_profile(denoise);
  const double first = mean_density_db(twiddle_profile_get(profile), 0);
  if (_i == 2) { // As when a project is opened again
    TwiddleDenoise* teacher = learn(&loud, NULL);
    twiddle_profile_set(profile, twiddle_profile_get(twiddle_denoise_profile(teacher)));
    twiddle_denoise_free(teacher);
  }
  TwiddleDenoiseSettings settings = usual_settings();
  restart(denoise, settings);
  settings.learn = true;
  settings.add = _i > 0;
  restart(denoise, settings);
  scene_render(denoise, &quiet, NULL);
  ck_assert_double_eq_tol(mean_density_db(twiddle_profile_get(profile), 0) - first, _i ? -3.0 : -20.0, 0.3);
  twiddle_denoise_free(denoise);
  scene_free(&loud);
  scene_free(&quiet);
}
END_TEST

START_TEST(weeks_of_learning_still_give_a_frame_a_weight_that_a_float_can_hold) {
  Scene quiet = hiss_and_hum(CHEAP_RATE, 0.1 * HISS, 10);
  Scene loud = hiss_and_hum(CHEAP_RATE, HISS, 11);
  TwiddleDenoise* denoise = learn(&quiet, NULL);
  TwiddleProfile* profile = twiddle_denoise_profile(denoise);
  const double first = mean_density_db(twiddle_profile_get(profile), 0);
  const double share = (double)profile->measured / TWIDDLE_PROFILE_LONGEST_MEAN;
  profile->measured = 1 << 25;
  twiddle_profile_begin(profile, true);
  twiddle_profile_learn(profile, (const float*[]){loud.noisy}, loud.frames);
  ck_assert_double_eq_tol(mean_density_db(twiddle_profile_get(profile), 0) - first,
                          10.0 * log10(1.0 + 99.0 * share), 0.05);
  twiddle_denoise_free(denoise);
  scene_free(&loud);
  scene_free(&quiet);
}
END_TEST

START_TEST(with_adaptive_off_only_the_profile_counts) {
  Scene quiet = hiss_and_hum(CHEAP_RATE, 0.03 * HISS, 8);
  Scene loud = hiss_and_hum(CHEAP_RATE, HISS, 9);
  TwiddleDenoise* denoise = learn(&quiet, NULL);
  TwiddleDenoiseSettings settings = usual_settings();
  settings.adaptive = false;
  restart(denoise, settings);
  scene_render(denoise, &loud, NULL);
  ck_assert_double_lt(scene_reduction(&loud, (Span){1.6, 1.9}), 0.2);
  restart(denoise, usual_settings());
  scene_render(denoise, &loud, NULL);
  ck_assert_double_gt(scene_reduction(&loud, (Span){1.6, 1.9}), 10.0);

  twiddle_profile_set(twiddle_denoise_profile(denoise), (TwiddleProfileData){0});
  restart(denoise, settings);
  scene_render(denoise, &quiet, NULL);
  ck_assert_double_eq_tol(scene_reduction(&quiet, whole), 0.0, 1e-4);
  twiddle_denoise_free(denoise);
  scene_free(&quiet);
  scene_free(&loud);
}
END_TEST

void add_control_tests(Suite* suite) {
  TCase* tests = add_case(suite, "controls");
  tcase_add_loop_test(tests, reduction_lows_and_highs_set_the_depth, 0, 4);
  tcase_add_test(tests, sensitivity_decides_what_counts_as_noise);
  tcase_add_test(tests, listen_plays_exactly_what_is_removed);
  tcase_add_loop_test(tests, a_profile_serves_every_size_rate_and_mode, 0, 3);
  tcase_add_test(tests, a_profile_holds_each_channels_power_per_hertz);
  tcase_add_loop_test(tests, learning_adds_a_stretch_or_replaces_the_profile, 0, 3);
  tcase_add_test(tests, weeks_of_learning_still_give_a_frame_a_weight_that_a_float_can_hold);
  tcase_add_test(tests, with_adaptive_off_only_the_profile_counts);
}
