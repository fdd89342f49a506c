// Denoise on what happens in real recordings. Tests that loop twice run with `live` off and on.

#include "tests/host/support/recording.h"
#include "tests/support/runner.h"

#include <math.h>
#include <string.h>

#define NOISE 0.008

static Recording noisy_talk(double seconds, double noise) {
  Recording take = recording_new(seconds);
  recording_add_talk(&take, 0.0, 0);
  recording_add_noise(&take, 0.0, seconds, noise, 400.0, 1);
  return take;
}

static void assert_removes(Recording* take, int live, double start, double least_db) {
  recording_render(take, "denoise", "live", (float)live);
  ck_assert_double_gt(recording_removed(take, start), least_db);
  ck_assert_double_gt(recording_kept(take, start, (double)take->frames / RECORDING_RATE), -0.5);
  recording_free(take);
}

START_TEST(a_mute_changes_nothing_after_it) {
  Recording take = noisy_talk(10.0, NOISE);
  recording_scale(&take, 4.5, 5.5, _i / 2 ? 0.0 : 0.002, _i / 2 ? 0.0 : 0.002);
  assert_removes(&take, _i % 2, 6.0, 13.0);
}
END_TEST

START_TEST(a_fridge_that_starts_is_removed) {
  Recording take = noisy_talk(16.0, 0.3 * NOISE);
  recording_add_noise(&take, 4.0, 16.0, 2.0 * NOISE, 70.0, 2);
  assert_removes(&take, _i, 10.0, 12.0);
}
END_TEST

START_TEST(a_take_may_fade_in) {
  Recording take = noisy_talk(12.0, NOISE);
  recording_scale(&take, 0.0, 3.0, 0.0, 1.0);
  assert_removes(&take, _i, 6.0, 12.0);
}
END_TEST

START_TEST(a_gate_may_come_first) {
  Recording take = noisy_talk(16.0, 2.0 * NOISE);
  recording_render(&take, "denoise", NULL, 0.0f);
  const double ungated = recording_gained(&take, 8.0, 16.0);
  for (int turn = 0; turn < 8; ++turn) {
    recording_scale(&take, turn * RECORDING_TURN + 0.15, turn * RECORDING_TURN + 0.68, 0.001, 0.001);
  }
  recording_render(&take, "denoise", NULL, 0.0f);
  ck_assert_double_gt(recording_gained(&take, 8.0, 16.0), 0.7 * ungated);
  recording_free(&take);
}
END_TEST

START_TEST(a_clip_may_start_on_its_first_word) {
  Recording take = recording_new(1.0);
  recording_add_phrase(&take, 0.0, (size_t)_i);
  recording_add_noise(&take, 0.0, 1.0, NOISE, 400.0, 3);
  recording_render(&take, "denoise", NULL, 0.0f);
  ck_assert_double_gt(recording_kept(&take, 0.0, 0.2), -3.0);
  recording_free(&take);
}
END_TEST

static const char* const songs[] = {"guit_em9", "loop_garzul", "loop_amen_full", "loop_tabla", "ambi_piano"};

START_TEST(a_song_may_start_on_the_first_sample) {
  Recording take = recording_new(8.0);
  recording_add_sample(&take, 0.0, 8.0, songs[_i], 0.0);
  recording_add_noise(&take, 0.0, 8.0, 0.003, 3000.0, 4);
  recording_render(&take, "denoise", NULL, 0.0f);
  ck_assert_double_gt(recording_gained(&take, 0.0, 8.0), -1.0);
  recording_free(&take);
}
END_TEST

START_TEST(long_music_wears_away_neither_a_profile_nor_what_was_found) {
  Recording take = recording_new(66.0);
  for (int pass = 0; pass < 8; ++pass) {
    recording_add_sample(&take, 2.0 + 8.0 * pass, 10.0 + 8.0 * pass, "loop_garzul", 0.0);
  }
  recording_add_noise(&take, 0.0, 66.0, 0.003, 3000.0, 5);
  HostInstance* instance = fixture_instance("denoise", RECORDING_RATE);
  fixture_set(instance, "learn", (float)_i);
  fixture_run(instance, (const float*[]){take.noisy}, &take.out, _i ? recording_frame(2.0) : 0);
  fixture_set(instance, "learn", 0.0f);
  fixture_render(instance, (const float*[]){take.noisy}, &take.out, take.frames);
  ck_assert_double_gt(recording_gained(&take, 58.0, 66.0), recording_gained(&take, 2.0, 10.0) - 1.0);
  host_instance_free(instance);
  recording_free(&take);
}
END_TEST

START_TEST(a_held_note_does_not_sink) {
  Recording take = recording_new(14.0);
  for (size_t n = recording_frame(2.0); n < take.frames; ++n) {
    const double time = (double)n / RECORDING_RATE;
    const double phase = 2.0 * M_PI * (_i ? 392.0 : 147.0) * time + 0.2 * sin(35.0 * time);
    take.noisy[n] = take.clean[n] =
        (float)(0.1 * sin(phase) + 0.04 * sin(2.0 * phase) + 0.03 * sin(3.0 * phase));
  }
  recording_add_noise(&take, 0.0, 14.0, 0.3 * NOISE, 400.0, 6);
  recording_render(&take, "denoise", NULL, 0.0f);
  ck_assert_double_gt(recording_kept(&take, 12.0, 13.8), -1.0);
  recording_free(&take);
}
END_TEST

START_TEST(a_whine_that_drifts_is_removed) {
  Recording take = noisy_talk(16.0, 0.1 * NOISE);
  for (size_t n = 0; n < take.frames; ++n) {
    const double time = (double)n / RECORDING_RATE;
    take.noisy[n] +=
        (float)(NOISE * sin(2.0 * M_PI * (_i ? 5200.0 : 1900.0) * (time + 0.02 * sin(0.5 * time))));
  }
  assert_removes(&take, 0, 6.0, 13.0);
}
END_TEST

START_TEST(an_offset_adds_no_rumble) {
  Recording plain = noisy_talk(8.0, 0.01 * NOISE);
  Recording shifted = noisy_talk(8.0, 0.01 * NOISE);
  for (size_t n = 0; n < shifted.frames; ++n) {
    shifted.noisy[n] += 0.05f;
  }
  recording_render(&plain, "denoise", "live", (float)_i);
  recording_render(&shifted, "denoise", "live", (float)_i);
  // The difference of two samples 5 ms apart hears the bass, and no constant.
  for (size_t n = shifted.frames; n-- > 240;) {
    shifted.noisy[n] = plain.out[n] - plain.out[n - 240];
    shifted.out[n] -= shifted.out[n - 240];
  }
  ck_assert_double_gt(recording_removed(&shifted, 4.0), -1.0);
  recording_free(&plain);
  recording_free(&shifted);
}
END_TEST

START_TEST(an_offset_that_ends_leaves_no_trace) {
  Recording take = noisy_talk(6.0, 0.1 * NOISE);
  for (size_t n = 0; n < recording_frame(4.0); ++n) {
    take.noisy[n] += 0.2f;
  }
  recording_render(&take, _i / 2 ? "voice" : "denoise", "live", (float)(_i % 2));
  double sum = 0.0;
  for (size_t n = recording_frame(4.5); n < recording_frame(5.5); ++n) {
    sum += take.out[n];
  }
  ck_assert_double_lt(fabs(sum) / RECORDING_RATE, 0.1 * NOISE);
  recording_free(&take);
}
END_TEST

static void render_stereo(Recording* left, Recording* right, float stereo) {
  HostInstance* instance = fixture_instance("denoise-stereo", RECORDING_RATE);
  fixture_set(instance, "stereo", stereo);
  fixture_render(instance, (const float*[]){left->noisy, right->noisy}, (float*[]){left->out, right->out},
                 left->frames);
  host_instance_free(instance);
}

enum { AUTO, LINKED, APART };

START_TEST(unrelated_microphones_are_treated_apart_unless_linked) {
  Recording left = noisy_talk(8.0, 0.01 * NOISE);
  Recording right = recording_new(8.0);
  recording_add_talk(&right, 0.9, 3);
  recording_add_noise(&right, 0.0, 8.0, 3.0 * NOISE, 400.0, 7);
  recording_render(&right, "denoise", NULL, 0.0f);
  const double alone = recording_gained(&right, 3.0, 8.0);
  render_stereo(&left, &right, (float)_i);
  ck_assert_double_gt(60.0 + recording_gained(&left, 3.0, 8.0), 35.0); // Its noise is 60 dB down.
  ck_assert_int_eq(recording_gained(&right, 3.0, 8.0) > alone - 0.3, _i != LINKED);
  recording_free(&left);
  recording_free(&right);
}
END_TEST

START_TEST(an_image_stays_still_unless_set_apart) {
  Recording left = noisy_talk(8.0, NOISE);
  Recording right = recording_new(8.0);
  recording_add_talk(&right, 0.001, 0);
  recording_scale(&right, 0.0, 8.0, 0.2, 0.2);
  recording_add_noise(&right, 0.0, 8.0, NOISE, 400.0, 8);
  render_stereo(&left, &right, (float)_i);
  const double shift = recording_kept(&left, 0.0, 8.0) - recording_kept(&right, 0.0, 8.0);
  ck_assert_msg((fabs(shift) < 0.1) == (_i != APART), "the image moved by %g dB", shift);
  recording_free(&left);
  recording_free(&right);
}
END_TEST

START_TEST(noise_does_not_rise_before_a_full_scale_click) {
  Recording take = recording_new(8.0);
  recording_add_noise(&take, 0.0, 8.0, _i ? 0.1 * NOISE : NOISE, _i ? 20000.0 : 400.0, 9);
  recording_render(&take, "denoise", NULL, 0.0f);
  memcpy(take.clean, take.out, take.frames * sizeof(float));
  for (int click = 0; click < 10; ++click) {
    take.noisy[recording_frame(2.0 + 0.503 * click)] += 1.0f;
  }
  recording_render(&take, "denoise", NULL, 0.0f);
  double with = 0.0;
  double without = 0.0;
  for (int click = 0; click < 10; ++click) {
    for (size_t n = recording_frame(1.95 + 0.503 * click); n < recording_frame(2.0 + 0.503 * click); ++n) {
      with += (double)take.out[n] * take.out[n];
      without += (double)take.clean[n] * take.clean[n];
    }
  }
  ck_assert_double_lt(10.0 * log10(with / without), 1.0);
  recording_free(&take);
}
END_TEST

int main(void) {
  Suite* suite = suite_create("denoise trials");
  TCase* tests = add_case(suite, "edits");
  tcase_set_tags(tests, "recordings");
  tcase_add_loop_test(tests, a_mute_changes_nothing_after_it, 0, 4);
  tcase_add_loop_test(tests, a_fridge_that_starts_is_removed, 0, 2);
  tcase_add_loop_test(tests, a_take_may_fade_in, 0, 2);
  tcase_add_test(tests, a_gate_may_come_first);
  tcase_add_loop_test(tests, a_clip_may_start_on_its_first_word, 0, RECORDING_PHRASES);
  tcase_add_loop_test(tests, a_song_may_start_on_the_first_sample, 0, sizeof(songs) / sizeof(*songs));
  tcase_add_loop_test(tests, long_music_wears_away_neither_a_profile_nor_what_was_found, 0, 2);
  tcase_add_loop_test(tests, a_held_note_does_not_sink, 0, 2);
  tcase_add_loop_test(tests, a_whine_that_drifts_is_removed, 0, 2);
  tcase_add_loop_test(tests, an_offset_adds_no_rumble, 0, 2);
  tcase_add_loop_test(tests, an_offset_that_ends_leaves_no_trace, 0, 4);
  tcase_add_loop_test(tests, unrelated_microphones_are_treated_apart_unless_linked, AUTO, APART + 1);
  tcase_add_loop_test(tests, an_image_stays_still_unless_set_apart, AUTO, APART + 1);
  tcase_add_loop_test(tests, noise_does_not_rise_before_a_full_scale_click, 0, 2);
  return run_suite(suite);
}
