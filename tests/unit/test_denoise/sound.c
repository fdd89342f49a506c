// What people complain of in other noise reducers. Tests that loop twice run with `live` off and on.

#include "tests/support/isas.h"
#include "tests/unit/test_denoise/scene.h"

#include <math.h>

static void assert_cleans_a_voice(double rate, TwiddleDenoiseSettings settings) {
  Scene scene = scene_new(rate, 3.5);
  scene_add_hiss(&scene, (Span){0.0, 3.5}, 2.0 * HISS, 1);
  scene_add_voice(&scene, (Span){2.0, 3.5});
  scene_denoise(&scene, settings);
  ck_assert_double_gt(scene_reduction(&scene, (Span){1.0, 1.6}), PAUSE_DB);
  ck_assert_double_lt(scene_loss(&scene, (Span){2.0, 3.5}), 0.3);
  scene_free(&scene);
}

START_TEST(every_rate_loses_the_noise_and_keeps_the_voice) {
  const double rates[] = {8000.0, 22050.0, 44100.0, 96000.0, 192000.0};
  assert_cleans_a_voice(rates[_i], usual_settings());
}
END_TEST

START_TEST(every_size_and_live_mode_do_too) {
  TwiddleDenoiseSettings settings = settings_with(_i >= 6);
  settings.size = 256U << _i % 6;
  assert_cleans_a_voice(CHEAP_RATE, settings);
}
END_TEST

START_TEST(every_kernel_does_too) {
  isas_use(_i);
  assert_cleans_a_voice(CHEAP_RATE, usual_settings());
  isas_use_best();
}
END_TEST

START_TEST(what_is_left_of_noise_does_not_twitter) {
  Scene scene = scene_new(CHEAP_RATE, 8.0);
  scene_add_hiss(&scene, (Span){0.0, 8.0}, HISS, 2);
  scene_denoise(&scene, settings_with(_i));
  // Twitter is what differs from the same noise turned down evenly.
  const float floor = powf(10.0f, -usual_settings().reduction / 20.0f);
  for (size_t n = 0; n < scene.frames; ++n) {
    scene.out[n] = scene.out[n] / floor - scene.noisy[n];
  }
  ck_assert_double_gt(scene_reduction(&scene, (Span){2.0, 7.5}), 12.0);
  scene_free(&scene);
}
END_TEST

START_TEST(the_start_of_an_s_survives_after_silence) {
  const double floors[] = {0.0, 1e-5, HISS};
  Scene scene = scene_new(USUAL_RATE, 1.5);
  scene_add_hiss(&scene, (Span){0.0, 1.5}, floors[_i / 2], 3);
  scene_add_s(&scene, (Span){1.0, 1.2}, 0.02);
  scene_denoise(&scene, settings_with(_i % 2));
  ck_assert_double_lt(scene_loss(&scene, (Span){1.0, 1.05}), 1.5);
  scene_free(&scene);
}
END_TEST

START_TEST(noise_does_not_swell_around_a_click) {
  const double heights[] = {0.3, 1.0};
  Scene scene = scene_new(USUAL_RATE, 4.0);
  scene_add_hiss(&scene, (Span){0.0, 4.0}, 0.4 * HISS, 4);
  for (int click = 0; click < 4; ++click) {
    scene.noisy[(size_t)((2.0 + 0.503 * click) * USUAL_RATE)] += (float)heights[_i / 2];
  }
  scene_denoise(&scene, settings_with(_i % 2));
  for (int click = 0; click < 4; ++click) {
    const double at = 2.0 + 0.503 * click;
    ck_assert_double_gt(scene_reduction(&scene, (Span){at - 0.025, at - 0.005}), PAUSE_DB - 1.0);
    ck_assert_double_gt(scene_reduction(&scene, (Span){at + 0.005, at + 0.025}), PAUSE_DB - 1.0);
    ck_assert_double_gt(scene_reduction(&scene, (Span){at + 0.025, at + 0.1}), PAUSE_DB - 1.0);
    ck_assert_double_lt(scene_reduction(&scene, (Span){at - 0.001, at + 0.001}), 3.0);
  }
  scene_free(&scene);
}
END_TEST

START_TEST(it_recovers_from_silence_and_from_jumps) {
  const double levels[][3] = {{0.0, 0.0, HISS},
                              {HISS, 0.0, HISS},
                              {HISS, 0.0, 10.0 * HISS},
                              {HISS, HISS, 2.0 * HISS},
                              {1e-5, 1e-5, 10.0 * HISS},
                              {HISS, HISS, 10.0 * HISS},
                              {10.0 * HISS, 10.0 * HISS, HISS}};
  Scene scene = scene_new(CHEAP_RATE, 6.5);
  scene_add_hiss(&scene, (Span){0.0, 1.5}, levels[_i][0], 5);
  scene_add_hiss(&scene, (Span){1.5, 2.5}, levels[_i][1], 6);
  scene_add_hiss(&scene, (Span){2.5, 6.5}, levels[_i][2], 7);
  scene_add_note(&scene, (Span){5.5, 6.5}, 1000.0, levels[_i][2], 0.0);
  scene_denoise(&scene, usual_settings());
  ck_assert_double_gt(scene_reduction(&scene, (Span){5.0, 5.4}), PAUSE_DB);
  ck_assert_double_lt(scene_loss(&scene, (Span){5.7, 6.3}), 1.0);
  scene_free(&scene);
}
END_TEST

START_TEST(it_follows_a_jump_under_a_voice) {
  Scene scene = scene_new(CHEAP_RATE, 9.0);
  scene_add_hiss(&scene, (Span){0.0, 9.0}, 0.2 * HISS, 8);
  scene_add_hiss(&scene, (Span){2.0, 9.0}, 2.0 * HISS, 9);
  scene_add_voice(&scene, (Span){1.0, 9.0});
  scene_denoise(&scene, usual_settings());
  ck_assert_double_gt(scene_reduction(&scene, (Span){7.2, 7.45}), PAUSE_DB - 2.0);
  scene_free(&scene);
}
END_TEST

START_TEST(hum_goes_and_the_voice_stays_whole) {
  const double mains = _i / 2 ? 60.0 : 50.0;
  Scene scene = scene_new(CHEAP_RATE, 6.0);
  scene_add_hiss(&scene, (Span){0.0, 6.0}, 0.1 * HISS, 10);
  scene_add_hum(&scene, (Span){0.0, 6.0}, mains, 0.01);
  scene_add_voice(&scene, (Span){0.5, 4.4});
  scene_denoise(&scene, settings_with(_i % 2));
  ck_assert_double_gt(scene_reduction(&scene, (Span){4.6, 5.8}), PAUSE_DB);
  ck_assert_double_gt(scene_reduction_at(&scene, (Span){0.5, 4.4}, mains, false), _i % 2 ? 6.0 : 10.0);
  ck_assert_double_lt(scene_loss(&scene, (Span){0.5, 4.4}), 0.5);
  scene_free(&scene);
}
END_TEST

START_TEST(a_hum_that_starts_later_goes_too) {
  Scene scene = scene_new(8000.0, 13.0);
  scene_add_hiss(&scene, (Span){0.0, 13.0}, 0.2 * HISS, 11);
  scene_add_hum(&scene, (Span){2.0, 13.0}, _i ? 60.0 : 50.0, 0.01);
  scene_denoise(&scene, usual_settings());
  ck_assert_double_gt(scene_reduction(&scene, (Span){11.5, 12.5}), PAUSE_DB);
  scene_free(&scene);
}
END_TEST

START_TEST(a_held_chord_is_not_eaten) {
  const double chord[] = {110.0, 164.8, 220.0, 277.2, 329.6, 440.0, 1318.5};
  const double start = _i ? 0.0 : 1.0; // From the first sample, only their decay tells notes from hum.
  Scene scene = scene_new(CHEAP_RATE, 7.0);
  scene_add_hiss(&scene, (Span){0.0, 7.0}, 0.4 * HISS, 12);
  for (size_t i = 0; i < sizeof(chord) / sizeof(*chord); ++i) {
    scene_add_note(&scene, (Span){start, 7.0}, chord[i], 0.05, _i ? 4.0 : 0.0);
  }
  scene_denoise(&scene, usual_settings());
  ck_assert_double_lt(scene_loss(&scene, (Span){2.0, 4.0}), 0.5);
  ck_assert_double_lt(scene_loss(&scene, (Span){5.0, 6.5}), 0.5);
  ck_assert_double_gt(scene_reduction_at(&scene, (Span){5.0, 6.0}, 4000.0, true), PAUSE_DB - 2.0);
  scene_free(&scene);
}
END_TEST

START_TEST(stereo_keeps_its_image) {
  Scene left = scene_new(CHEAP_RATE, 3.0);
  Scene right = scene_new(CHEAP_RATE, 3.0);
  scene_add_voice(&left, (Span){1.0, 3.0});
  for (size_t n = 0; n < left.frames; ++n) {
    right.noisy[n] = right.clean[n] = -0.1f * left.clean[n];
  }
  scene_add_hiss(&left, (Span){0.0, 3.0}, HISS, 13);
  scene_add_hiss(&right, (Span){0.0, 3.0}, 4.0 * HISS, 14);
  TwiddleDenoise* denoise = twiddle_denoise_new(CHEAP_RATE, 2);
  const TwiddleDenoiseSettings settings = settings_with(_i);
  twiddle_denoise_configure(denoise, &settings);
  scene_render(denoise, &left, &right);
  ck_assert_double_eq_tol(scene_loss(&left, (Span){1.0, 3.0}), scene_loss(&right, (Span){1.0, 3.0}), 0.2);
  ck_assert_double_lt(scene_loss(&left, (Span){1.0, 3.0}), 0.3);
  ck_assert_double_gt(scene_reduction(&right, (Span){0.5, 0.9}), PAUSE_DB);
  twiddle_denoise_free(denoise);
  scene_free(&left);
  scene_free(&right);
}
END_TEST

void add_sound_tests(Suite* suite) {
  tcase_add_loop_test(add_case(suite, "kernels"), every_kernel_does_too, 0, isas_count());
  TCase* tests = add_case(suite, "sound");
  tcase_set_tags(tests, "long");
  tcase_add_loop_test(tests, every_rate_loses_the_noise_and_keeps_the_voice, 0, 5);
  tcase_add_loop_test(tests, every_size_and_live_mode_do_too, 0, 12);
  tcase_add_loop_test(tests, what_is_left_of_noise_does_not_twitter, 0, 2);
  tcase_add_loop_test(tests, the_start_of_an_s_survives_after_silence, 0, 6);
  tcase_add_loop_test(tests, noise_does_not_swell_around_a_click, 0, 4);
  tcase_add_loop_test(tests, it_recovers_from_silence_and_from_jumps, 0, 7);
  tcase_add_test(tests, it_follows_a_jump_under_a_voice);
  tcase_add_loop_test(tests, hum_goes_and_the_voice_stays_whole, 0, 4);
  tcase_add_loop_test(tests, a_hum_that_starts_later_goes_too, 0, 2);
  tcase_add_loop_test(tests, a_held_chord_is_not_eaten, 0, 2);
  tcase_add_loop_test(tests, stereo_keeps_its_image, 0, 2);
}
