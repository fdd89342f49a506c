// HeSuVi, B-format, SOFA, coefficients, and pairs of files.

#include "tests/host/test_convolve_plugin/common.h"

#include <mysofa.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

/// It comes with libmysofa.
#define SOFA_PATH "/usr/share/libmysofa/default.sofa"

enum { TAPS = 64 };

/// From, to, and time
typedef struct {
  float taps[2][2][TAPS];
} Paths;

static Paths take_paths(HostInstance* instance) {
  Paths paths = {{{{1}, {0}}, {{0}, {1}}}};
  for (size_t from = 0; from < 2; ++from) {
    float* const audio[] = {paths.taps[from][0], paths.taps[from][1]};
    host_deactivate(instance);
    host_activate(instance);
    fixture_run(instance, (const float* const*)audio, audio, TAPS);
  }
  ck_assert_msg(!strcmp(status_label(instance), "Ready"), "%s", host_log(instance));
  return paths;
}

static void expect_first_taps(HostInstance* instance, const float wanted[4]) {
  const Paths paths = take_paths(instance);
  for (size_t n = 0; n < 4; ++n) {
    ck_assert_float_eq_tol(paths.taps[n / 2][n % 2][0], wanted[n], 1e-6f);
  }
}

static void expect_routes(const char* path, const float wanted[4], const char* remark) {
  HostInstance* const instance = fixture_instance("convolve-stereo", RATE);
  restore(instance, path);
  expect_first_taps(instance, wanted);
  ck_assert_msg(strstr(host_log(instance), remark), "%s", host_log(instance));
  host_instance_free(instance);
}

START_TEST(plays_the_front_pair_of_hesuvi) {
  static const float frame[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14};
  expect_routes(write_sound(FLOAT_WAV, RATE, 14, frame, 1).text, (float[]){1, 2, 9, 8}, "HeSuVi");
  expect_routes(write_sound(FLOAT_WAV, RATE, 7, frame, 1).text, (float[]){1, 2, 2, 1}, "HeSuVi");
}
END_TEST

// A sound from 30 degrees to the left, and a little above.
START_TEST(decodes_b_format_by_its_header_or_its_name) {
  const float frame[16] = {(float)M_SQRT1_2, 0.8f, 0.5f, 0.3f, 0.9f};
  const Text marked = new_path("hall.wav");
  SF_INFO info = {.samplerate = RATE, .channels = 4, .format = SF_FORMAT_WAVEX | SF_FORMAT_FLOAT};
  SNDFILE* const file = sf_open(marked.text, SFM_WRITE, &info);
  sf_command(file, SFC_WAVEX_SET_AMBISONIC, NULL, SF_AMBISONIC_B_FORMAT);
  sf_writef_float(file, frame, 1);
  sf_close(file);
  expect_routes(marked.text, (float[]){0.75f, 0, 0, 0.25f}, "B-format");
  const Text named = new_path("HALL.AMB");
  write_sound_to(named.text, FLOAT_WAV, RATE, 16, frame, 1);
  expect_routes(named.text, (float[]){0.75f, 0, 0, 0.25f}, "B-format");
}
END_TEST

START_TEST(plays_a_sofa_head_as_libmysofa_finds_it) {
  enum { SOFA_RATE = 44100, MOST_TAPS = 4096 };
  static float ears[2][MOST_TAPS];
  int length = 0;
  struct MYSOFA_EASY* const sofa = mysofa_open_no_norm(SOFA_PATH, SOFA_RATE, &length, &(int){0});
  ck_assert(sofa && length <= MOST_TAPS);
  HostInstance* const instance = fixture_instance("convolve-stereo", SOFA_RATE);
  restore(instance, SOFA_PATH);
  const Paths paths = take_paths(instance);
  for (size_t from = 0; from < 2; ++from) {
    mysofa_getfilter_float_nointerp(sofa, 0.866f, from ? -0.5f : 0.5f, 0, ears[0], ears[1], &(float){0},
                                    &(float){0});
    float energies[2] = {0};
    for (size_t n = 0; n < 2 * TAPS; ++n) {
      ck_assert_float_eq_tol(paths.taps[from][n % 2][n / 2], ears[n % 2][n / 2], 1e-6f);
      energies[n % 2] += ears[n % 2][n / 2] * ears[n % 2][n / 2];
    }
    ck_assert_float_gt(energies[from], 2 * energies[1 - from]);
  }
  mysofa_close(sofa);
  host_instance_free(instance);
}
END_TEST

static Text write_bytes(const char* name, const void* bytes, size_t size) {
  const Text path = new_path(name);
  file_write(path.text, bytes, size);
  return path;
}

static Text write_words(const char* text) {
  return write_bytes("taps.txt", text, strlen(text));
}

static void expect_taps(HostInstance* instance, Text path, const char* remark) {
  host_clear_log(instance);
  float* const out = impulse_response(instance, path.text, 4);
  ck_assert_msg(out[0] == 0.3f && out[1] == -0.025f && out[2] == 1 && out[3] == 0, "%g %g %g", out[0], out[1],
                out[2]);
  ck_assert_msg(remark ? strstr(host_log(instance), remark) != NULL : !*host_log(instance), "%s",
                host_log(instance));
  free(out);
}

START_TEST(plays_coefficients_at_the_running_rate_and_says_so) {
  static const float singles[] = {0.3f, -0.025f, 1};
  static const double doubles[] = {0.3, -0.025, 1};
  HostInstance* const instance = fixture_instance("convolve", 96000);
  expect_taps(instance, write_words("0.3\n-0.025\n1\n"), "played at the running rate, 96000 Hz");
  expect_taps(instance, write_words("\xEF\xBB\xBF# Sub\r\nTaps\r\n 0,3\r\n\r\n-2,5E-02;\r\n\"+1\""),
              "3 coefficients");
  expect_taps(instance,
              write_words("* Impulse Response\n2 // Peak index\n1.0416666E-5 // Sample interval (seconds)\n"
                          "* Data start\n.3\n-.025\n1.0\n"),
              NULL);
  expect_taps(instance, write_bytes("drc.pcm", singles, sizeof singles), "32 bits with no rate");
  expect_taps(instance, write_bytes("rephase.dbl", doubles, sizeof doubles), "64 bits with no rate");
  expect_taps(instance, write_bytes("either.raw", doubles, sizeof doubles), "64 bits");
  const Text misnamed = new_path("audio.pcm");
  write_sound_to(misnamed.text, FLOAT_WAV, 96000, 1, singles, 3);
  expect_taps(instance, misnamed, NULL);
  host_instance_free(instance);
}
END_TEST

static void expect_refusal(HostInstance* instance, Text path, const char* reason) {
  host_clear_log(instance);
  restore(instance, path.text);
  host_run_empty(instance);
  ck_assert_msg(host_get(instance, "status") < 0 && strstr(host_log(instance), reason),
                "wanted \"%s\", got: %s", reason, host_log(instance));
}

START_TEST(refuses_what_is_not_of_its_kind) {
  static const int integers[] = {1 << 28, -700, 12, -3};
  HostInstance* const instance = fixture_instance("convolve", RATE);
  expect_refusal(instance, write_words("0.5\n0.25 0.25\n"), "line 2: ");
  expect_refusal(instance, write_words("0.5,0.25\n"), "line 1: ");
  expect_refusal(instance, write_words("nan\n0.5\n"), "line 1: ");
  expect_refusal(instance, write_words("0.5\nRight\n0.5\n"), "line 2: ");
  expect_refusal(instance, write_words("0\n0\n"), "silence");
  expect_refusal(instance, write_words("Preamp: -6 dB\n"), "opens in the EQ");
  expect_refusal(instance, write_bytes("integers.raw", integers, sizeof integers), "floats of 32 or 64 bits");
  expect_refusal(instance, write_bytes("cut.pcm", (float[]){0.5f, 0.5f}, 7), "floats");
  size_t size = 0;
  char* const sofa = file_read(SOFA_PATH, &size);
  expect_refusal(instance, write_bytes("cut.sofa", sofa, size / 2), "damaged or not SOFA");
  free(sofa);
  host_instance_free(instance);
}
END_TEST

static Text write_beside(const char* folder, const char* name, int rate, int channels, const float* frame) {
  const Text path = text_format("%s/%s", folder, name);
  write_sound_to(path.text, FLOAT_WAV, rate, channels, frame, 1);
  return path;
}

START_TEST(either_file_of_a_pair_brings_the_other) {
  static const char* const names[][2] = {
      {"room L.wav", "room R.wav"}, {"left-48k.wav", "right-48k.wav"}, {"L HallLeft.wav", "L HallRight.wav"}};
  const Text folder = scratch_folder();
  const int channels = _i == 2 ? 2 : 1;
  const Text left = write_beside(folder.text, names[_i][0], RATE, channels, (float[]){1, 2});
  const Text right = write_beside(folder.text, names[_i][1], RATE, channels, (float[]){3, 4});
  const float* const wanted = channels == 2 ? (const float[]){1, 2, 3, 4} : (const float[]){1, 0, 0, 3};
  expect_routes(left.text, wanted, names[_i][1]);
  expect_routes(right.text, wanted, names[_i][0]);

  HostInstance* const mono = fixture_instance("convolve", RATE);
  restore(mono, right.text);
  ck_assert_float_eq(gain_after(mono, 1), channels == 2 ? 3.5f : 3);
  host_instance_free(mono);
}
END_TEST

START_TEST(a_letter_in_a_word_makes_no_pair_and_unlike_files_are_refused) {
  const Text folder = scratch_folder();
  write_beside(folder.text, "tower.wav", RATE, 1, (float[]){3});
  expect_routes(write_beside(folder.text, "towel.wav", RATE, 1, (float[]){1}).text, (float[]){1, 0, 0, 1},
                "");
  HostInstance* const instance = fixture_instance("convolve-stereo", RATE);
  write_beside(folder.text, "R.wav", 44100, 1, (float[]){3});
  expect_refusal(instance, write_beside(folder.text, "L.wav", RATE, 1, (float[]){1}), "R.wav: it differs");
  host_instance_free(instance);
}
END_TEST

static HostInstance* restore_anew(LilvState* state) {
  HostInstance* const instance = fixture_instance("convolve-stereo", RATE);
  ck_assert(state && host_state_restore(instance, state, HOST_RESTORE_AT_ONCE, NULL));
  host_state_free(fixture_world(), state);
  return instance;
}

START_TEST(a_project_from_before_pairs_keeps_its_one_file_until_another_is_chosen) {
  static const char state[] =
      "<> a <http://lv2plug.in/ns/ext/presets#Preset> ;\n"
      "<http://lv2plug.in/ns/lv2core#appliesTo> <urn:twiddle:convolve-stereo> ;\n"
      "<http://lv2plug.in/ns/ext/state#state> [ <" IR_KEY "> <L.wav> ;\n"
      "<urn:twiddle:state#version> \"1\"^^<http://www.w3.org/2001/XMLSchema#int> ] .\n";
  const Text folder = scratch_folder();
  const Text left = write_beside(folder.text, "L.wav", RATE, 1, (float[]){1});
  write_beside(folder.text, "R.wav", RATE, 1, (float[]){3});
  const Text path = text_format("%s/state.ttl", folder.text);
  file_write(path.text, state, strlen(state));
  HostInstance* const old = restore_anew(host_preset_load(fixture_world(), path.text, NULL));
  HostInstance* const saved_again = restore_anew(host_state_save(old, NULL));
  expect_first_taps(old, (float[]){1, 0, 0, 1});
  expect_first_taps(saved_again, (float[]){1, 0, 0, 1});

  ck_assert(host_send_path(old, IR_KEY, left.text));
  host_run_empty(old);
  HostInstance* const chosen = restore_anew(host_state_save(old, NULL));
  expect_first_taps(chosen, (float[]){1, 0, 0, 3});
  host_instance_free(old);
  host_instance_free(saved_again);
  host_instance_free(chosen);
}
END_TEST

void add_format_tests(Suite* suite) {
  TCase* const tests = add_case(suite, "formats");
  tcase_add_test(tests, plays_the_front_pair_of_hesuvi);
  tcase_add_test(tests, decodes_b_format_by_its_header_or_its_name);
  tcase_add_test(tests, plays_a_sofa_head_as_libmysofa_finds_it);
  tcase_add_test(tests, plays_coefficients_at_the_running_rate_and_says_so);
  tcase_add_test(tests, refuses_what_is_not_of_its_kind);
  tcase_add_loop_test(tests, either_file_of_a_pair_brings_the_other, 0, 3);
  tcase_add_test(tests, a_letter_in_a_word_makes_no_pair_and_unlike_files_are_refused);
  tcase_add_test(tests, a_project_from_before_pairs_keeps_its_one_file_until_another_is_chosen);
}
