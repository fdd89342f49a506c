// How a recording may begin: with noise, with words, with a note or with a hum.

#include "tests/unit/test_denoise/scene.h"

START_TEST(long_frames_spare_the_first_words) {
  TwiddleDenoiseSettings settings = usual_settings();
  settings.size = 4096U << _i;
  Scene scene = scene_new(CHEAP_RATE, 2.5);
  scene_add_hiss(&scene, (Span){0.0, 2.5}, HISS, 15);
  scene_add_voice(&scene, (Span){0.5, 2.5});
  scene_denoise(&scene, settings);
  ck_assert_double_lt(scene_loss(&scene, (Span){0.5, 2.0}), 0.3);
  scene_free(&scene);
}
END_TEST

START_TEST(a_recording_may_begin_with_a_note) {
  const double start = _i / 2 ? 0.2 : 0.0; // After digital silence, or from the first sample
  Scene scene = scene_new(CHEAP_RATE, 4.0);
  scene_add_hiss(&scene, (Span){start, 4.0}, 0.2 * HISS, 16);
  for (int partial = 1; partial <= 5; ++partial) {
    scene_add_note(&scene, (Span){start, 4.0}, 330.0 * partial, 0.02 / partial, 3.0);
  }
  scene_denoise(&scene, settings_with(_i % 2));
  ck_assert_double_lt(scene_loss(&scene, (Span){start + 0.05, start + 1.5}), 0.5);
  ck_assert_double_gt(scene_reduction_at(&scene, (Span){1.5, 3.5}, 4000.0, true), PAUSE_DB - 2.0);
  scene_free(&scene);
}
END_TEST

START_TEST(a_recording_may_begin_with_a_loud_crash) {
  Scene scene = scene_new(USUAL_RATE, 1.5);
  scene_add_hiss(&scene, (Span){0.0, 1.5}, HISS, 20);
  scene_add_s(&scene, (Span){0.0, 0.3}, 0.15);
  scene_denoise(&scene, usual_settings());
  ck_assert_double_lt(scene_loss(&scene, (Span){0.0, 0.3}), 0.5);
  ck_assert_double_gt(scene_reduction(&scene, (Span){1.0, 1.4}), PAUSE_DB);
  scene_free(&scene);
}
END_TEST

START_TEST(a_soft_close_chord_that_begins_it_comes_back) {
  Scene scene = scene_new(CHEAP_RATE, 4.0);
  scene_add_hiss(&scene, (Span){0.0, 4.0}, 0.02 * HISS, 18);
  for (int note = 0; note < 6; ++note) { // Too close to be seen as tones
    scene_add_note(&scene, (Span){0.0, 4.0}, 300.0 + 68.0 * note, 0.01, 4.0);
  }
  scene_denoise(&scene, usual_settings());
  ck_assert_double_lt(scene_loss(&scene, (Span){1.5, 3.5}), 0.5);
  scene_free(&scene);
}
END_TEST

START_TEST(a_loud_hum_that_begins_it_still_goes) {
  TwiddleDenoiseSettings settings = usual_settings();
  settings.size = _i ? 8192 : 2048;
  Scene scene = scene_new(CHEAP_RATE, 7.0);
  scene_add_hiss(&scene, (Span){0.3, 7.0}, HISS, 17);
  scene_add_hum(&scene, (Span){0.3, 7.0}, 50.0, 0.1);
  scene_denoise(&scene, settings);
  ck_assert_double_gt(scene_reduction(&scene, (Span){_i ? 3.0 : 1.0, 6.5}), PAUSE_DB);
  scene_free(&scene);
}
END_TEST

START_TEST(a_buzz_that_could_be_a_note_goes_once_someone_talks_over_it) {
  Scene scene = scene_new(CHEAP_RATE, 10.0);
  scene_add_hiss(&scene, (Span){0.0, 10.0}, 0.1 * HISS, 19);
  scene_add_hum(&scene, (Span){0.0, 10.0}, 120.0, 0.01);
  scene_add_voice(&scene, (Span){0.5, 8.0});
  scene_denoise(&scene, usual_settings());
  ck_assert_double_gt(scene_reduction(&scene, (Span){8.5, 9.5}), PAUSE_DB);
  scene_free(&scene);
}
END_TEST

void add_first_sound_tests(Suite* suite) {
  TCase* tests = add_case(suite, "first sound");
  tcase_set_tags(tests, "long");
  tcase_add_loop_test(tests, a_recording_may_begin_with_a_note, 0, 4);
  tcase_add_test(tests, a_recording_may_begin_with_a_loud_crash);
  tcase_add_test(tests, a_soft_close_chord_that_begins_it_comes_back);
  tcase_add_loop_test(tests, a_loud_hum_that_begins_it_still_goes, 0, 2);
  tcase_add_loop_test(tests, long_frames_spare_the_first_words, 0, 3);
  tcase_add_test(tests, a_buzz_that_could_be_a_note_goes_once_someone_talks_over_it);
}
