// The held sound in saved state. The contract suite checks that it comes back to the bit.

#include "tests/host/support/scratch.h"
#include "tests/host/test_spectral_plugins/chords.h"
#include "tools/host/state.h"

#define GONE_DB (-90.0)

static const Chord first = {RATE, {261.63, 329.63, 392.0}};
static const Chord second = {RATE, {500.0, 600.0, 750.0}};

/// Frees `source`.
static void hand_over(HostInstance* source, HostInstance* target) {
  LilvState* state = host_state_save(source, NULL);
  ck_assert(state && host_state_restore(target, state, HOST_RESTORE_AT_ONCE, NULL));
  host_state_free(fixture_world(), state);
  host_instance_free(source);
}

static HostInstance* held_for_a_second(const char* name, const Chord* chord) {
  HostInstance* freeze = holding(name, chord);
  level_after(freeze, 1);
  return freeze;
}

/// Checks the lowest note of each chord in the second after the next, and frees the instance.
static void expect_notes(HostInstance* freeze, size_t channel, double first_db, double second_db) {
  Audio out = hold(freeze, RATE, 2);
  const double wanted[] = {first_db, second_db};
  for (size_t i = 0; i < 2; ++i) {
    const double level = decibels(measure(out.channels[channel], 0, RATE, (i ? second : first).hertz[0]));
    ck_assert_double_eq_tol(fmax(level, GONE_DB), wanted[i], 0.2);
  }
  audio_free(&out);
  host_instance_free(freeze);
}

START_TEST(a_chord_comes_back_in_tune_at_any_rate) {
  Chord chord = first;
  chord.rate = (const double[]){RATE, 44100, 8000, 96000}[_i];
  HostInstance* freeze = fixture_instance("freeze", chord.rate);
  hand_over(held_for_a_second("freeze", &first), freeze);
  expect_chord(hold(freeze, chord.rate, 2), &chord);
  host_instance_free(freeze);
}
END_TEST

START_TEST(noise_comes_back_in_its_band_at_another_rate) {
  enum { FRAMES = 1 << 16 };
  const double rate = _i ? 96000 : 32000;
  Audio in = pink_noise(FRAMES, 30);
  shape_band(in.channels[0], FRAMES, 4000, 1.0, 1.0f, 0.0f);
  HostInstance* source = fixture_instance("freeze", RATE);
  capture(source, &in);
  const double level = level_after(source, 2);
  HostInstance* freeze = fixture_instance("freeze", rate);
  hand_over(source, freeze);
  Audio out = hold(freeze, FRAMES, 2);
  const float* heard = out.channels[0];
  ck_assert_double_eq_tol(audio_level(&out, 0), level, 0.5);
  ck_assert_double_eq_tol(band_level(heard, FRAMES, rate, 4000, 1.1),
                          band_level(heard, FRAMES, rate, 4000, 3.0), 0.1);
  host_instance_free(freeze);
  audio_free(&in);
  audio_free(&out);
}
END_TEST

START_TEST(layers_come_back_unless_they_had_faded) {
  HostInstance* source = held_for_a_second("freeze", &first);
  Audio in = play(&second);
  fixture_set(source, "layer", 1);
  fixture_set(source, "fade_out", 2000);
  capture(source, &in);
  level_after(source, 1);
  fixture_set(source, "layer", (float)_i);
  level_after(source, 1);
  fixture_set(source, "layer", 1);
  HostInstance* freeze = fixture_instance("freeze", RATE);
  hand_over(source, freeze);
  expect_notes(freeze, 0, _i ? -2.0 : GONE_DB, 0.0);
  audio_free(&in);
}
END_TEST

START_TEST(a_restored_sound_replaces_the_one_that_plays) {
  HostInstance* freeze = held_for_a_second("freeze-stereo", &second);
  hand_over(held_for_a_second("freeze", &first), freeze);
  expect_notes(freeze, 1, 0.0, GONE_DB); // Mono goes to both channels.
}
END_TEST

// A host may set `freeze` a few blocks after the restore. Automation that sets it much later wants a capture.
START_TEST(a_restored_sound_waits_a_moment_for_the_switch) {
  HostInstance* freeze = fixture_instance("freeze", RATE);
  hand_over(held_for_a_second("freeze", &first), freeze);
  Audio in = play(&second);
  in.frames = _i ? in.frames : SECOND / 10;
  capture(freeze, &in);
  expect_notes(freeze, 0, _i ? GONE_DB : 0.0, _i ? 0.0 : GONE_DB);
  audio_free(&in);
}
END_TEST

START_TEST(the_stored_example_of_version_1_opens) {
  const Text path = text_format("%s/tests/data/freeze-1/state.ttl", test_setting("TWIDDLE_SOURCE"));
  LilvState* state = host_preset_load(fixture_world(), path.text, NULL);
  HostInstance* freeze = fixture_instance("freeze", RATE);
  ck_assert(state && host_state_restore(freeze, state, HOST_RESTORE_AT_ONCE, NULL));
  expect_chord(hold(freeze, RATE, 2), &first);
  host_state_free(fixture_world(), state);
  host_instance_free(freeze);
}
END_TEST

void add_freeze_state_tests(Suite* suite) {
  TCase* tests = add_case(suite, "freeze_state");
  tcase_add_loop_test(tests, a_chord_comes_back_in_tune_at_any_rate, 0, 4);
  tcase_add_loop_test(tests, noise_comes_back_in_its_band_at_another_rate, 0, 2);
  tcase_add_loop_test(tests, layers_come_back_unless_they_had_faded, 0, 2);
  tcase_add_test(tests, a_restored_sound_replaces_the_one_that_plays);
  tcase_add_loop_test(tests, a_restored_sound_waits_a_moment_for_the_switch, 0, 2);
  tcase_add_test(tests, the_stored_example_of_version_1_opens);
}
