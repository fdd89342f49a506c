// Denoise through its ports and state, and on recorded music. The rest of its sound is tested in
// tests/unit/test_denoise/.

#include "tests/host/support/audio.h"
#include "tests/host/support/fixture.h"
#include "tests/host/support/scratch.h"
#include "tests/support/random.h"
#include "tests/support/runner.h"

#include <malloc.h>
#include <math.h>
#include <stdlib.h>

#define HISS 0.01

enum { RATE = 48000, FRAMES = RATE };

static float in[2][FRAMES];
static float out[2][FRAMES];

/// Plays a second of hiss, and returns by how many dB its second half is reduced.
static double play_hiss(HostInstance* instance, double rms) {
  Random random = {1};
  random_fill_gaussian(&random, in[0], FRAMES, rms);
  random_fill_gaussian(&random, in[1], FRAMES, rms);
  fixture_run(instance, (const float*[]){in[0], in[1]}, (float*[]){out[0], out[1]}, FRAMES);
  double energy = 0.0;
  for (size_t n = FRAMES / 2; n < FRAMES; ++n) {
    energy += (double)out[0][n] * out[0][n];
  }
  return 20.0 * log10(rms / sqrt(2.0 * energy / FRAMES));
}

static void assert_knows_the_hiss(HostInstance* instance, double rms) {
  fixture_set(instance, "adaptive", 0.0f);
  ck_assert_double_gt(play_hiss(instance, rms), 14.0);
  ck_assert_double_lt(play_hiss(instance, 10.0 * rms), 0.5);
  ck_assert_float_eq(host_get(instance, "has_profile"), 1.0f);
}

static HostInstance* taught(const char* name) {
  HostInstance* instance = fixture_instance(name, RATE);
  play_hiss(instance, HISS);
  ck_assert_float_eq(host_get(instance, "has_profile"), 0.0f);
  fixture_set(instance, "learn", 1.0f);
  play_hiss(instance, HISS);
  fixture_set(instance, "learn", 0.0f);
  return instance;
}

static void copy_state(HostInstance* from, HostInstance* to) {
  LilvState* state = host_state_save(from, NULL);
  ck_assert(state && host_state_restore(to, state, HOST_RESTORE_AT_ONCE, NULL));
  host_state_free(fixture_world(), state);
}

START_TEST(a_profile_is_learned_kept_and_forgotten) {
  HostInstance* instance = taught("denoise");
  HostInstance* copy = fixture_instance("denoise-stereo", RATE);
  host_deactivate(instance);
  host_activate(instance);
  assert_knows_the_hiss(instance, HISS);
  copy_state(instance, copy);
  assert_knows_the_hiss(copy, HISS);

  fixture_set(instance, "forget", 1.0f);
  host_run_empty(instance);
  fixture_set(instance, "forget", 0.0f);
  ck_assert_double_lt(play_hiss(instance, HISS), 0.1);
  ck_assert_float_eq(host_get(instance, "has_profile"), 0.0f);
  copy_state(instance, copy);
  host_run_empty(copy);
  ck_assert_float_eq(host_get(copy, "has_profile"), 0.0f);
  host_instance_free(copy);
  host_instance_free(instance);
}
END_TEST

START_TEST(learning_again_replaces_the_profile_but_silence_does_not) {
  HostInstance* instance = taught("denoise");
  for (int lesson = 0; lesson < 2; ++lesson) {
    host_run_empty(instance);
    fixture_set(instance, "learn", 1.0f);
    play_hiss(instance, lesson ? 0.1 * HISS : 0.0);
    fixture_set(instance, "learn", 0.0f);
    assert_knows_the_hiss(instance, lesson ? 0.1 * HISS : HISS);
  }
  host_instance_free(instance);
}
END_TEST

START_TEST(a_preset_of_version_1_opens) {
  // Learned at 8 kHz from white noise with an RMS of 0.01, so that the file is small.
  const Text path = text_format("%s/tests/data/denoise-1/state.ttl", test_setting("TWIDDLE_SOURCE"));
  LilvState* state = host_preset_load(fixture_world(), path.text, NULL);
  HostInstance* instance = fixture_instance("denoise", _i ? RATE : 8000);
  ck_assert(state && host_state_restore(instance, state, HOST_RESTORE_AT_ONCE, NULL));
  ck_assert_float_eq(host_get(instance, "reduction"), 20.0f);
  assert_knows_the_hiss(instance, _i ? HISS * sqrt(RATE / 8000.0) : HISS);
  host_state_free(fixture_world(), state);
  host_instance_free(instance);
}
END_TEST

START_TEST(live_has_a_latency_of_256_at_every_size) {
  HostInstance* instance = fixture_instance("denoise", RATE);
  fixture_set(instance, "live", 1.0f);
  for (unsigned size = 256; size <= 16384; size *= 2) {
    fixture_set(instance, "size", (float)size);
    host_run_empty(instance);
    ck_assert_uint_eq(host_latency(instance), 256);
  }
  host_instance_free(instance);
}
END_TEST

START_TEST(music_with_no_pause_is_not_taken_for_noise) {
  static const char* const loops[] = {"loop_amen_full", "loop_amen", "loop_breakbeat", "loop_garzul"};
  enum { LOOP_RATE = 44100, LEAD = 2 * LOOP_RATE, LENGTH = 24 * LOOP_RATE };
  Audio loop = audio_read(text_format("/usr/share/sonic-pi/samples/%s.flac", loops[_i]).text);
  Audio song = audio_new(LENGTH);
  float* clean = song.channels[0];
  float* noisy = song.channels[1];
  const double hiss = pow(10.0, (audio_level(&loop, 0) - 25.0) / 20.0);
  random_fill_gaussian(&(Random){2}, noisy, LENGTH, hiss);
  for (size_t n = LEAD; n < LENGTH; ++n) {
    noisy[n] += clean[n] = loop.channels[0][(n - LEAD) % loop.frames];
  }
  HostInstance* instance = fixture_instance("denoise", LOOP_RATE);
  float* treated = fixture_render_mono(instance, noisy, LENGTH);
  double error = 0.0;
  for (size_t n = LENGTH / 2; n < LENGTH; ++n) {
    error += 2.0 / LENGTH * pow(treated[n] - clean[n], 2.0);
  }
  ck_assert_double_lt(10.0 * log10(error / (hiss * hiss)), 2.0);
  free(treated);
  host_instance_free(instance);
  audio_free(&song);
  audio_free(&loop);
}
END_TEST

START_TEST(an_instance_holds_under_4_mib_a_channel) {
  const char* name = _i == 2 ? "denoise-stereo" : "denoise";
  HostInstance* first = fixture_instance(name, RATE); // It pays for loading the binary and its libraries.
  const struct mallinfo2 before = mallinfo2();
  HostInstance* instance = fixture_instance(name, RATE);
  const struct mallinfo2 after = mallinfo2();
  const double mebibytes =
      (double)(after.uordblks + after.hblkhd - before.uordblks - before.hblkhd) / (1 << 20);
  ck_assert_msg(mebibytes > 1.0 && mebibytes < 4.0 * _i, "it holds %g MiB", mebibytes);
  host_instance_free(first);
  host_instance_free(instance);
}
END_TEST

int main(void) {
  Suite* suite = suite_create("denoise plugin");
  TCase* tests = add_case(suite, "ports and state");
  tcase_add_test(tests, a_profile_is_learned_kept_and_forgotten);
  tcase_add_test(tests, learning_again_replaces_the_profile_but_silence_does_not);
  tcase_add_loop_test(tests, a_preset_of_version_1_opens, 0, 2);
  tcase_add_test(tests, live_has_a_latency_of_256_at_every_size);
  TCase* music = add_case(suite, "music");
  tcase_set_tags(music, "recordings");
  tcase_add_loop_test(music, music_with_no_pause_is_not_taken_for_noise, 0, 4);
  TCase* memory = add_case(suite, "memory");
  tcase_set_tags(memory, "traps"); // A sanitizer has an allocator of its own.
  tcase_add_loop_test(memory, an_instance_holds_under_4_mib_a_channel, 1, 3);
  return run_suite(suite);
}
