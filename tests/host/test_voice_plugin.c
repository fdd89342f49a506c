// Voice on real speech. tests/unit/test_network.c holds its model to the one that was trained.

#include "tests/host/support/recording.h"
#include "tests/support/random.h"
#include "tests/support/runner.h"

#include <math.h>
#include <soxr.h>
#include <stdlib.h>
#include <string.h>

#define SECONDS 6.0

static Recording noisy_talk(void) {
  Recording take = recording_new(SECONDS);
  recording_add_talk(&take, 0.0, 0);
  recording_add_noise(&take, 0.0, SECONDS, 0.025, 400.0, 1);
  return take;
}

START_TEST(clatter_goes_and_the_voice_stays) {
  static const char* const noises[] = {"perc_till", "loop_3d_printer", "perc_door", "elec_wood"};
  Recording take = recording_new(SECONDS);
  recording_add_talk(&take, 0.0, 0);
  recording_add_sample(&take, 0.0, SECONDS, noises[_i / 2], 0.5);
  recording_render(&take, "voice", "live", (float)(_i % 2));
  ck_assert_double_gt(recording_removed(&take, 0.0), _i / 2 == 1 ? 8.0 : 12.0); // The printer's motors sing.
  ck_assert_double_gt(recording_gained(&take, 0.0, SECONDS), 4.0);
  ck_assert_double_gt(recording_kept(&take, 0.0, SECONDS), -1.0);
  recording_free(&take);
}
END_TEST

START_TEST(clean_speech_and_its_first_sounds_stay_whole) {
  Recording take = recording_new(2.0);
  recording_add_phrase(&take, 0.7, (size_t)_i);
  recording_add_noise(&take, 0.0, 2.0, 0.001, 400.0, 2);
  recording_render(&take, "voice", NULL, 0.0f);
  ck_assert_double_gt(recording_kept(&take, 0.7, 2.0), -0.15);
  ck_assert_double_gt(recording_kept(&take, 0.7, 0.75), -1.0);
  recording_free(&take);
}
END_TEST

START_TEST(hum_in_a_quiet_room_is_no_part_of_the_voice) {
  const double length = 16.0;
  const double mains = _i % 2 ? 60.0 : 50.0;
  const double height = _i / 2 % 2 ? 0.006 : 0.012;
  Recording take = recording_new(length);
  recording_add_talk(&take, 0.0, 0);
  recording_add_noise(&take, 0.0, length, height / 5.0, 2000.0, 3);
  for (size_t n = 0; n < take.frames; ++n) {
    const double phase = 2.0 * M_PI * mains * (double)n / RECORDING_RATE;
    take.noisy[n] += (float)(height * (sin(phase) + 0.3 * sin(2.0 * phase) + 0.1 * sin(3.0 * phase)));
  }
  recording_render(&take, "voice", "live", (float)(_i >= 4));
  ck_assert_double_gt(recording_removed(&take, length / 2), 18.0);
  recording_free(&take);
}
END_TEST

START_TEST(deep_rumble_goes_and_the_hiss_with_it) {
  const double length = 16.0;
  Recording take = recording_new(length);
  recording_add_talk(&take, 0.0, 0);
  recording_add_noise(&take, 0.0, length, 0.002, 2000.0, 4);
  Random random = {5};
  const double step = 2.0 * M_PI * 40.0 / RECORDING_RATE;
  double poles[2] = {0.0};
  for (size_t n = 0; n < take.frames; ++n) {
    poles[0] += step * (random_gaussian(&random) - poles[0]);
    poles[1] += step * (poles[0] - poles[1]);
    take.noisy[n] += (float)(0.01 * 2.0 / sqrt(step) * poles[1]); // An RMS of 0.01
  }
  recording_render(&take, "voice", "live", (float)_i);
  ck_assert_double_gt(recording_removed(&take, length / 2), 18.0);
  recording_free(&take);
}
END_TEST

START_TEST(the_level_changes_nothing) {
  Recording loud = noisy_talk();
  Recording quiet = noisy_talk();
  recording_scale(&quiet, 0.0, SECONDS, 0.002, 0.002);
  recording_render(&loud, "voice", NULL, 0.0f);
  recording_render(&quiet, "voice", NULL, 0.0f);
  ck_assert_double_eq_tol(recording_gained(&quiet, 0.0, SECONDS), recording_gained(&loud, 0.0, SECONDS),
                          0.01);
  recording_free(&loud);
  recording_free(&quiet);
}
END_TEST

START_TEST(a_mute_or_an_offset_changes_little) {
  Recording take = noisy_talk();
  recording_render(&take, "voice", NULL, 0.0f);
  const double usual = recording_gained(&take, 4.0, SECONDS);
  if (_i < 2) {
    recording_scale(&take, 2.0, 4.0, _i * 0.001, _i * 0.001);
  }
  for (size_t n = 0; _i == 2 && n < take.frames; ++n) {
    take.noisy[n] += 0.1f;
  }
  recording_render(&take, "voice", NULL, 0.0f);
  for (size_t n = 0; _i == 2 && n < take.frames; ++n) {
    take.noisy[n] -= 0.1f;
  }
  ck_assert_double_gt(recording_gained(&take, 4.0, SECONDS), usual - 1.5);
  recording_free(&take);
}
END_TEST

static void resample(const float* in, size_t frames, double rate, float* out, size_t room, double new_rate) {
  ck_assert_ptr_null(soxr_oneshot(rate, new_rate, 1, in, frames, NULL, out, room, NULL, NULL, NULL, NULL));
}

START_TEST(every_rate_works_within_its_latency) {
  const double rate = (double[]){8000, 11025, 16000, 22050, 32000, 44100, 96000, 384000}[_i];
  Recording take = noisy_talk();
  const size_t frames = (size_t)(SECONDS * rate);
  float* in = calloc(frames, sizeof(float));
  resample(take.clean, take.frames, RECORDING_RATE, in, frames, rate);
  resample(in, frames, rate, take.clean, take.frames, RECORDING_RATE);
  resample(take.noisy, take.frames, RECORDING_RATE, in, frames, rate);
  resample(in, frames, rate, take.noisy, take.frames, RECORDING_RATE);
  HostInstance* instance = fixture_instance("voice", rate);
  float* out = fixture_render_mono(instance, in, frames);
  resample(out, frames, rate, take.out, take.frames, RECORDING_RATE);
  ck_assert_double_gt(recording_gained(&take, 0.0, SECONDS), 7.0);
  ck_assert_double_le((double)host_latency(instance), 0.032 * rate);
  fixture_set(instance, "live", 1.0f);
  host_run_empty(instance);
  ck_assert_double_le((double)host_latency(instance), 0.012 * rate);
  host_instance_free(instance);
  free(in);
  free(out);
  recording_free(&take);
}
END_TEST

START_TEST(reduction_is_the_most_that_goes_and_listen_plays_that) {
  Recording take = noisy_talk();
  recording_render(&take, "voice", "reduction", 10.0f);
  ck_assert_double_eq_tol(recording_removed(&take, 2.0), 9.7, 0.3);
  recording_render(&take, "voice", NULL, 0.0f);
  memcpy(take.clean, take.out, take.frames * sizeof(float));
  recording_render(&take, "voice", "listen", 1.0f);
  float worst = 0.0f;
  for (size_t n = 0; n < take.frames; ++n) {
    worst = fmaxf(worst, fabsf(take.clean[n] + take.out[n] - take.noisy[n]));
  }
  ck_assert_float_lt(worst, 1e-6f);
  recording_free(&take);
}
END_TEST

START_TEST(it_says_when_someone_speaks) {
  Recording take = noisy_talk();
  HostInstance* instance = fixture_instance("voice", RECORDING_RATE);
  const double moments[] = {0.6, 0.9, 2.6, 2.9, 4.6, 4.9};
  for (size_t i = 0, done = 0; i < sizeof(moments) / sizeof(*moments); done = recording_frame(moments[i++])) {
    fixture_run(instance, (const float*[]){take.noisy + done}, &take.out, recording_frame(moments[i]) - done);
    ck_assert_float_eq_tol(host_get(instance, "speech"), i % 2 ? 100.0f : 0.0f, 20.0f);
  }
  host_instance_free(instance);
  recording_free(&take);
}
END_TEST

int main(void) {
  Suite* suite = suite_create("voice plugin");
  TCase* tests = add_case(suite, "sound");
  tcase_set_tags(tests, "recordings");
  tcase_add_loop_test(tests, clatter_goes_and_the_voice_stays, 0, 8);
  tcase_add_loop_test(tests, clean_speech_and_its_first_sounds_stay_whole, 0, RECORDING_PHRASES);
  tcase_add_loop_test(tests, hum_in_a_quiet_room_is_no_part_of_the_voice, 0, 8);
  tcase_add_loop_test(tests, deep_rumble_goes_and_the_hiss_with_it, 0, 2);
  tcase_add_test(tests, the_level_changes_nothing);
  tcase_add_loop_test(tests, a_mute_or_an_offset_changes_little, 0, 3);
  tcase_add_loop_test(tests, every_rate_works_within_its_latency, 0, 8);
  tcase_add_test(tests, reduction_is_the_most_that_goes_and_listen_plays_that);
  tcase_add_test(tests, it_says_when_someone_speaks);
  return run_suite(suite);
}
