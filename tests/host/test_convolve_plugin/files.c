// How files come and go: requests, refusals and state.

#include "tests/host/test_convolve_plugin/common.h"
#include "tests/support/random.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LOW_RATE = 1000, LIMIT = 120 * LOW_RATE };

static float noise[LIMIT + 1];

static Text write_noise(int format, int rate, int channels, size_t frames) {
  random_fill_uniform(&(Random){1}, noise, frames * (size_t)channels, 0.5);
  return write_sound(format, rate, channels, noise, frames);
}

static Text write_text(const char* text) {
  const Text path = new_path("notes.wav");
  file_write(path.text, text, strlen(text));
  return path;
}

static Text write_cut(int format) {
  const Text path = write_noise(format, RATE, 1, LIMIT); // Long enough for whole Ogg pages to remain
  struct stat status;
  ck_assert(!stat(path.text, &status) && !truncate(path.text, status.st_size * 2 / 3));
  return path;
}

static Text make_fifo(void) {
  const Text path = new_path("pipe.wav");
  ck_assert(!mkfifo(path.text, S_IRUSR | S_IWUSR));
  return path;
}

static void request(HostInstance* instance, const char* path) {
  ck_assert(host_send_path(instance, IR_KEY, path));
}

static void expect_refusal(HostInstance* instance, Text path, const char* label, const char* reason) {
  host_clear_log(instance);
  request(instance, path.text);
  const float gain = settled_gain(instance);
  const char* const log = host_log(instance);
  ck_assert_msg(gain == 0.5f && !strcmp(status_label(instance), label) && strstr(log, path.text) &&
                    strstr(log, reason),
                "wanted \"%s\", got gain %g, \"%s\" and: %s", reason, gain, status_label(instance), log);
}

START_TEST(refuses_bad_files_with_their_reason_and_plays_on) {
  HostInstance* const instance = fixture_instance("convolve", RATE);
  restore(instance, write_gain(0.5f).text);
  expect_refusal(instance, new_path("gone.wav"), "File not found", "not found");
  expect_refusal(instance, scratch_folder(), "Not a readable file", "folder");
  expect_refusal(instance, make_fifo(), "Not a readable file", "pipe");
  expect_refusal(instance, write_text(""), "Empty or silent", "empty");
  expect_refusal(instance, write_noise(FLOAT_WAV, RATE, 1, 0), "Empty or silent", "no samples");
  expect_refusal(instance, write_gain(0), "Empty or silent", "silence");
  expect_refusal(instance, write_text("Hall, third row, omni pair"), "Damaged or not audio", "not audio");
  expect_refusal(instance, write_gain(NAN), "Samples not finite", "not finite");
  expect_refusal(instance, write_gain(-INFINITY), "Samples not finite", "not finite");
  expect_refusal(instance, write_gain(1e30f), "Samples not finite", "large");
  expect_refusal(instance, write_noise(FLOAT_WAV, LOW_RATE, 1, LIMIT + 1), "Longer than 120 s",
                 "120 seconds");
  expect_refusal(instance, write_noise(FLOAT_WAV, RATE, 3, 10), "Unusable channels", "3 channels");
  expect_refusal(instance, write_noise(FLOAT_WAV, 1, 1, 10), "Unusable sample rate", "1 Hz");
  static const int formats[] = {FLOAT_WAV,
                                SF_FORMAT_AIFF | SF_FORMAT_PCM_16,
                                SF_FORMAT_FLAC | SF_FORMAT_PCM_16,
                                SF_FORMAT_RF64 | SF_FORMAT_PCM_16,
                                SF_FORMAT_W64 | SF_FORMAT_PCM_16,
                                SF_FORMAT_CAF | SF_FORMAT_PCM_16,
                                SF_FORMAT_AU | SF_FORMAT_PCM_16,
                                SF_FORMAT_OGG | SF_FORMAT_VORBIS,
                                SF_FORMAT_OGG | SF_FORMAT_OPUS};
  for (size_t f = 0; f < sizeof formats / sizeof *formats; ++f) {
    expect_refusal(instance, write_cut(formats[f]), "Damaged or not audio", "damaged");
  }
  request(instance, write_gain(0.25f).text);
  ck_assert_float_eq(settled_gain(instance), 0.25f);
  ck_assert_str_eq(status_label(instance), "Ready");
  host_instance_free(instance);
}
END_TEST

START_TEST(takes_a_file_at_the_limit) {
  HostInstance* const instance = fixture_instance("convolve", LOW_RATE);
  free(impulse_response(instance, write_noise(FLOAT_WAV, LOW_RATE, 1, LIMIT).text, 1));
  ck_assert_float_eq_tol(host_get(instance, "tail"), 120, 0.01f);
  host_instance_free(instance);
}
END_TEST

START_TEST(takes_a_lossy_file) {
  const int format = _i ? SF_FORMAT_OGG | SF_FORMAT_VORBIS : SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III;
  HostInstance* const instance = fixture_instance("convolve", RATE);
  free(impulse_response(instance, write_noise(format, RATE, 2, RATE / 4).text, 1));
  ck_assert_float_eq_tol(host_get(instance, "tail"), 0.25f, 0.05f);
  host_instance_free(instance);
}
END_TEST

START_TEST(takes_a_wav_that_was_written_to_a_pipe) {
  const Text path = write_gain(0.5f);
  size_t size = 0;
  char* const bytes = file_read(path.text, &size);
  memset(bytes + 4, 0xFF, 4);
  memset(bytes + size - sizeof(float) - 4, 0xFF, 4);
  file_write(path.text, bytes, size);
  free(bytes);
  HostInstance* const instance = fixture_instance("convolve", RATE);
  restore(instance, path.text);
  ck_assert_float_eq(gain_after(instance, 1), 0.5f);
  host_instance_free(instance);
}
END_TEST

START_TEST(takes_a_whole_wav_whose_header_miscounts) {
  enum { HEADER = 44, DATA = 3, RIFF_HEADER = 8 };
  // A pad byte that is counted and not written; the size of the RIFF chunk; that of the file.
  static const char sizes[] = {DATA + 1, HEADER + DATA - RIFF_HEADER, HEADER + DATA};
  const Text path = write_sound(SF_FORMAT_WAV | SF_FORMAT_PCM_24, RATE, 1, (float[]){0.5f}, 1);
  size_t size = 0;
  char* const bytes = file_read(path.text, &size);
  bytes[HEADER - 4] = sizes[_i];
  file_write(path.text, bytes, HEADER + DATA);
  free(bytes);
  HostInstance* const instance = fixture_instance("convolve", RATE);
  restore(instance, path.text);
  ck_assert_float_eq_tol(gain_after(instance, 1), 0.5f, 1e-6f);
  host_instance_free(instance);
}
END_TEST

START_TEST(fades_from_no_file_to_a_file_and_back) {
  HostInstance* const instance = fixture_instance("convolve", RATE);
  float gain = gain_after(instance, 1);
  ck_assert_float_eq(gain, 1);
  ck_assert_str_eq(status_label(instance), "No file");
  for (int round = 0; round < 2; ++round) {
    request(instance, round ? "" : write_gain(-1).text);
    float steepest = 0;
    for (size_t n = 0; n < RATE / 10; ++n) {
      const float next = gain_after(instance, 1);
      steepest = fmaxf(steepest, fabsf(next - gain));
      gain = next;
    }
    ck_assert_float_lt(steepest, 0.002f);
    ck_assert_float_eq(gain, round ? 1 : -1);
  }
  ck_assert_str_eq(status_label(instance), "No file");
  host_instance_free(instance);
}
END_TEST

START_TEST(a_burst_of_requests_ends_on_the_last) {
  enum { REQUESTS = 20 };
  HostInstance* const instance = fixture_instance("convolve", RATE);
  for (int n = 1; n <= REQUESTS; ++n) {
    request(instance, write_gain((float)n / 32).text);
    if (_i) {
      gain_after(instance, _i == 1 ? 64 : 1000);
    }
  }
  ck_assert_float_eq(settled_gain(instance), REQUESTS / 32.0f);
  host_instance_free(instance);
}
END_TEST

START_TEST(an_export_after_a_burst_starts_with_the_restored_file) {
  HostInstance* const instance = fixture_instance("convolve", RATE);
  for (int n = 1; n <= _i; ++n) {
    request(instance, write_gain((float)n).text);
    gain_after(instance, 64);
  }
  float* const out = impulse_response(instance, write_gain(0.125f).text, 1);
  ck_assert_float_eq(out[0], 0.125f);
  free(out);
  host_instance_free(instance);
}
END_TEST

START_TEST(keeps_a_path_that_is_missing_at_restore) {
  const Text path = new_path("on another disk.wav");
  HostInstance* const first = fixture_instance("convolve", RATE);
  restore(first, path.text);
  ck_assert_float_eq(settled_gain(first), 1);
  ck_assert_str_eq(status_label(first), "File not found");
  HostError error;
  LilvState* const state = host_state_save(first, &error);
  ck_assert_ptr_nonnull(state);

  ck_assert(!rename(write_gain(0.5f).text, path.text));
  HostInstance* const second = fixture_instance("convolve", RATE);
  ck_assert(host_state_restore(second, state, HOST_RESTORE_AT_ONCE, &error));
  ck_assert_float_eq(gain_after(second, 1), 0.5f);
  host_state_free(fixture_world(), state);
  host_instance_free(first);
  host_instance_free(second);
}
END_TEST

// The example's file is one tap of 0.5, and its gain is 20 dB.
START_TEST(opens_state_of_each_version) {
  HostError error;
  const Text path = text_format("%s/tests/data/convolve-%d/state.ttl", test_setting("TWIDDLE_SOURCE"), _i);
  LilvState* const state = host_preset_load(fixture_world(), path.text, &error);
  ck_assert_msg(state, "%s", error.message);
  HostInstance* const instance = fixture_instance("convolve", RATE);
  ck_assert(host_state_restore(instance, state, HOST_RESTORE_AT_ONCE, &error));
  ck_assert_float_eq_tol(gain_after(instance, 1), 5, 1e-5f);
  host_state_free(fixture_world(), state);
  host_instance_free(instance);
}
END_TEST

void add_file_tests(Suite* suite) {
  TCase* const tests = add_case(suite, "files");
  tcase_add_test(tests, refuses_bad_files_with_their_reason_and_plays_on);
  tcase_add_test(tests, takes_a_file_at_the_limit);
  tcase_add_loop_test(tests, takes_a_lossy_file, 0, 2);
  tcase_add_test(tests, takes_a_wav_that_was_written_to_a_pipe);
  tcase_add_loop_test(tests, takes_a_whole_wav_whose_header_miscounts, 0, 3);
  tcase_add_test(tests, fades_from_no_file_to_a_file_and_back);
  tcase_add_loop_test(tests, a_burst_of_requests_ends_on_the_last, 0, 3);
  tcase_add_loop_test(tests, an_export_after_a_burst_starts_with_the_restored_file, 0, 5);
  tcase_add_test(tests, keeps_a_path_that_is_missing_at_restore);
  tcase_add_loop_test(tests, opens_state_of_each_version, 1, 3);
}
