// The many ways to write one filter file, and the lines that are refused.

#include "tests/host/test_eq_plugin/common.h"

#include <stdlib.h>
#include <string.h>

#define PLAIN "Preamp: -1.5 dB\nFilter 1: ON PK Fc 1250 Hz Gain -3.5 dB Q 0.71\n"

enum { FRAMES = 128 };

typedef struct {
  float samples[FRAMES];
} Response;

static Response take_response(HostInstance* instance) {
  Response response = {{1}};
  fixture_run(instance, (const float* const[]){response.samples}, (float* const[]){response.samples}, FRAMES);
  return response;
}

static HostInstance* new_plain(Response* response) {
  HostInstance* const instance = fixture_instance("eq", RATE);
  fixture_set(instance, "phase", 1);
  load_text(instance, PLAIN);
  ck_assert_str_eq(host_log(instance), "");
  *response = take_response(instance);
  ck_assert_float_lt(response->samples[0], 0.85f);
  return instance;
}

static void expect_response(HostInstance* instance, const Response* wanted, const char* what) {
  const Response response = take_response(instance);
  for (size_t n = 0; n < FRAMES; ++n) {
    ck_assert_msg(response.samples[n] == wanted->samples[n], "%.200s sounds different", what);
  }
}

START_TEST(spellings_and_headers_change_nothing) {
  static const char* const texts[] = {
      "Preamp: -1,5 dB\r\nFilter 1: ON PK Fc 1250,0 Hz Gain -3,5 dB Q 0,71",
      "\xEF\xBB\xBF" PLAIN "\x1A",
      "preamp:-1.5dB\rfilter:on pk fc 1250hz gain -3.5db q .71\r",
      "\tPreamp :\t−1.5 dB # Headroom\n\nFilter  1: ON  PK  Q 0.710  Gain −3.5 dB  Fc 1.25 kHz\n",
      "Preamp: -1.5 dB\nFilter: ON PK Fc 1\xA0"
      "250 Hz Gain -3.5 dB Q 0.71\n# Gr\xF6\xDF"
      "e \x81\n",
      "Preamp: -1.5 dB\nFilter: ON PK Fc 1\u202F250,0H z Gain -3.5 dB Q 0.71\n",
      "Preamp: -1.5 dB\nFilter: ON PK Fc 1.250 Hz Gain -3.5 dB Q 0.71\n",
      "Preamp: -1.5 dB\nFilter: ON PK Fc 1,250.0 Hz Gain -3.5 dB Q 0.71\n",
      "Preamp: -1.5 dB\nFilter: ON PK Fc 1250.000 Hz Gain -3.5 dB Q 0.71\n",
      "Preamp: -1.5 dB\nFilter Settings file\n\nRoom EQ V5.20\nDated: 1.2.2024 10:00:00\n\nNotes:Sofa, 2 m\n"
      "Cut 3 dB more: later\n\nEqualiser: Generic\nLeft 75 dB\nFilter  1: ON  None   \n"
      "Filter  2: ON  PK       Fc    1250 Hz  Gain  -3.5 dB  Q 0.710\nFilter  3: OFF XY Fc 1 Hz\n",
      "My headphones, 2024\nDevice: all\nStage: post-mix\n" PLAIN
      "Filter 2: ON PK Fc 0 Hz Gain 0.0 dB Q 0.000\nDelay: 0 ms\n#Copy: L=R\nGraphicEQ:\nThe end\n",
      ("Notes:\nGeneric\nNumber Enabled Control Type Frequency(Hz) Gain(dB) Q\n1 True Auto PK 1250 -3.5 "
       "0.71\n"
       "2 False Auto PK 90 9 1\n3 True Auto None\nPreamp: -1.5 dB\n"),
  };
  Response wanted;
  HostInstance* const instance = new_plain(&wanted);
  for (size_t n = 0; n < sizeof texts / sizeof *texts; ++n) {
    load_text(instance, texts[n]);
    expect_response(instance, &wanted, texts[n]);
  }
  host_instance_free(instance);
}
END_TEST

START_TEST(utf16_changes_nothing) {
  const size_t low = _i % 2;
  const size_t start = _i / 2 * 2; // With a byte order mark, and without
  unsigned char bytes[2 * sizeof PLAIN] = {0};
  bytes[low] = 0xFF;
  bytes[!low] = 0xFE;
  for (size_t n = 0; n < strlen(PLAIN); ++n) {
    bytes[2 + 2 * n + low] = PLAIN[n];
  }
  Response wanted;
  HostInstance* const instance = new_plain(&wanted);
  const Text path = text_format("%s/wide.txt", scratch_folder().text);
  file_write(path.text, bytes + start, sizeof bytes - start);
  ck_assert_str_eq(load_path(instance, path.text), "Ready");
  expect_response(instance, &wanted, "UTF-16");
  host_instance_free(instance);
}
END_TEST

static void expect_refusal(HostInstance* instance, Text path, const char* label, const char* reason) {
  const char* const status = load_path(instance, path.text);
  ck_assert_msg(!strcmp(status, label) && strstr(host_log(instance), reason), "wanted \"%s\", got %s: %s",
                reason, status, host_log(instance));
}

START_TEST(a_line_that_is_not_understood_is_refused_with_its_number) {
  static const char misread[] = "Not understood";
  static const char unsupported[] = "Command not supported";
  static const char extreme[] = "Value out of range";
  static const char* const cases[][2] = {
      {"Filter: ON XY Fc 100 Hz", misread},
      {"Filter: ON LP1 Fc 100 Hz", misread},
      {"Filter: ON LP 24dB Fc 100 Hz", misread},
      {"Filter: ON IIR Order 1 Coefficients 1 0 1 0", misread},
      {"Filter: PK Fc 100 Hz Gain 1 dB Q 1", misread},
      {"Filter: ON PK Fc 100 Hz Gain 1 dB", misread},
      {"Filter: ON PK Fc 100 Hz Q 1", misread},
      {"Filter: ON PK Gain 1 dB Q 1", misread},
      {"Filter: ON PK Fc 100 Hz Gain nan dB Q 1", misread},
      {"Filter: ON PK Fc 100 Hz Gain 1.2.3 dB Q 1", misread},
      {"Filter: ON PK Fc 100 Hz Gain 1 dB Q 1 Q 2", misread},
      {"Filter: ON PK Fc 100 Hz Gain 1 dB Q 1 BW Oct 1", misread},
      {"Filter: ON PK Fc 100 Hz Gain 1 dB BW/60 20", misread},
      {"Filter: ON LSC Fc 100 Hz Gain 1 dB BW Oct 1", misread},
      {"Filter 1 ON PK Fc 100 Hz Gain 1 dB Q 1", misread},
      {"Fliter 1: ON PK Fc 100 Hz Gain 1 dB Q 1", misread},
      {"1 True Auto HP 100 0 1", misread},
      {"Preamp -6 dB", misread},
      {"Premap: -6 dB", misread},
      {"Gain: -6", misread},
      {"Filter 1 ON PK 440 -6 1", misread},
      {"Peak 440 Hz -6 dB Q 1", misread},
      {"Preamp: `level` dB", misread},
      {"Channel: left", misread},
      {"Channel:", misread},
      {"Channel R", misread},
      {"GraphicEQ: 20 1; 30", misread},
      {"GraphicEQ 20 1; 30 2", misread},
      {"Include:", misread},
      {"Include: gone.txt", "File not found"},
      {"Filter: ON PK Fc -5 Hz Gain 1 dB Q 1", extreme},
      {"Filter: ON PK Fc 100 Hz Gain 1 dB Q -1", extreme},
      {"Filter: ON PK Fc 100 Hz Gain 500 dB Q 1", extreme},
      {"Filter: ON LS 96dB Fc 100 Hz Gain 20 dB", extreme},
      {"Filter: ON HP Fc 30000 Hz", extreme},
      {"GraphicEQ: 0 1", extreme},
      {"Copy: L=R", unsupported},
      {"Convolution: room.wav", unsupported},
      {"Delay: 3 ms", unsupported},
      {"If: sampleRate == 44100", unsupported},
      {"Device: Speakers", unsupported},
      {"Stage: capture", unsupported},
  };
  Response wanted;
  HostInstance* const instance = new_plain(&wanted);
  const Text folder = scratch_folder();
  for (size_t n = 0; n < sizeof cases / sizeof *cases; ++n) {
    const Text first = text_format("Title\r\n\r\n%s\r\nPreamp: 1 dB", cases[n][0]);
    expect_refusal(instance, write_in(folder.text, "first.txt", first.text), cases[n][1], "line 3: ");
    const Text last = text_format("Preamp: 1 dB\n%s", cases[n][0]);
    expect_refusal(instance, write_in(folder.text, "last.txt", last.text), cases[n][1], "line 2: ");
  }
  expect_refusal(instance, write_in(folder.text, "new.txt", PLAIN "Crossfeed: on"), misread, "line 3: ");
  expect_refusal(instance, write_in(folder.text, "outer.txt", "Include: new.txt"), misread,
                 "line 3 of new.txt: ");
  expect_response(instance, &wanted, "a refusal");
  host_instance_free(instance);
}
END_TEST

static Text write_repeated(const char* folder, const char* line, size_t count) {
  const size_t length = strlen(line);
  char* const text = calloc(count * length + 1, 1);
  ck_assert_ptr_nonnull(text);
  for (size_t n = 0; n < count * length; ++n) {
    text[n] = line[n % length];
  }
  const Text path = write_in(folder, "repeated.txt", text);
  free(text);
  return path;
}

START_TEST(limits_hold_and_other_files_are_refused) {
  static const char bell[] = "Filter: ON PK Fc 100 Hz Gain -0.1 dB Q 1\n";
  HostInstance* const instance = fixture_instance("eq", RATE);
  const Text scratch = scratch_folder();
  const char* const folder = scratch.text;
  write_in(folder, "part.txt", "# Nothing");
  ck_assert_str_eq(load_path(instance, write_repeated(folder, bell, 256).text), "Ready");
  expect_refusal(instance, write_repeated(folder, bell, 257), "Too large", "line 257: ");
  expect_refusal(instance, write_repeated(folder, "GraphicEQ: 1 0\n", 9), "Too large", "line 9: ");
  expect_refusal(instance, write_repeated(folder, "Include: part.txt\n", 65), "Too large", "line 65: ");
  expect_refusal(instance, write_repeated(folder, "Include: repeated.txt\n", 2), "Too large", "circle");
  expect_refusal(instance, write_repeated(folder, "#\n", 600000), "Too large", "1 MiB");
  expect_refusal(instance, write_repeated(folder, "Filter: ON PK Fc 50 Hz Gain 30 dB Q 9\n", 4),
                 "Value out of range", "boost");
  expect_refusal(instance, write_repeated(folder, "0.25\n", 9), "No filters in it", "no Filter");
  expect_refusal(instance, scratch, "Not a readable file", "folder");
  const Text audio = text_format("%s/room.wav", folder);
  file_write(audio.text, "RIFF\x24\0\0\0WAVE", 12);
  expect_refusal(instance, audio, "Not understood", "not text");
  host_instance_free(instance);
}
END_TEST

START_TEST(what_may_surprise_is_logged) {
  static const char* const cases[][2] = {{"Filter: ON LP Fc 8.000 Hz", "thousands"},
                                         {"Filter: ON LP Fc 9000 Hz", "above half the sample rate"},
                                         {"GraphicEQ: 30 20; 31 -20", "too steep"}};
  HostInstance* const instance = fixture_instance("eq", 16001);
  load_text(instance, cases[_i][0]);
  ck_assert_msg(strstr(host_log(instance), cases[_i][1]), "%s", host_log(instance));
  host_instance_free(instance);
}
END_TEST

void add_syntax_tests(Suite* suite) {
  TCase* const tests = add_case(suite, "syntax");
  tcase_add_test(tests, spellings_and_headers_change_nothing);
  tcase_add_loop_test(tests, utf16_changes_nothing, 0, 4);
  tcase_add_test(tests, a_line_that_is_not_understood_is_refused_with_its_number);
  tcase_add_test(tests, limits_hold_and_other_files_are_refused);
  tcase_add_loop_test(tests, what_may_surprise_is_logged, 0, 3);
}
