// tools/build/demo.py, as `./waf demo` calls it.

#include "tests/host/test_hosts/hosts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LEAST_REDUCTION_DB 10.0
#define MOST_SIGNAL_LOSS_DB 1.0

static const char call[] = "import sys\n"
                           "from pathlib import Path\n"
                           "from tools.build.demo import DemoError, run_demo\n"
                           "try:\n"
                           "    run_demo(*[Path(word) if word else None for word in sys.argv[1:]])\n"
                           "except DemoError as error:\n"
                           "    sys.exit(f'refused: {error}')\n";

static Process* run_demo(const char* folder, const char* own_file) {
  return process_run(STRINGS("python3", "-B", "-c", call, test_setting("TWIDDLE_BUNDLE"),
                             test_setting("TWIDDLE_COMMAND"), folder, own_file),
                     &(ProcessOptions){.folder = test_setting("TWIDDLE_SOURCE")});
}

static double printed_figure(Process* demo, const char* label) {
  const char* line = strstr(process_output(demo, NULL), label);
  ck_assert_msg(line, "%s", process_summary(demo));
  return strtod(line + strlen(label), NULL);
}

START_TEST(the_demo_cleans_speech_and_draws_it) {
  const Text folder = scratch_folder();
  Process* demo = run_demo(folder.text, "");
  ck_assert_msg(process_wait(demo) == 0, "%s", process_summary(demo));
  const double reduction = printed_figure(demo, "Noise reduction:");
  ck_assert_double_gt(reduction, LEAST_REDUCTION_DB);
  ck_assert_double_lt(fabs(printed_figure(demo, "Loss of signal:")), MOST_SIGNAL_LOSS_DB);

  // The last pause, measured here, agrees with the printed figure.
  Audio before = audio_read(text_format("%s/before.wav", folder.text).text);
  Audio after = audio_read(text_format("%s/after.wav", folder.text).text);
  ck_assert_uint_eq(before.frames, after.frames);
  const Audio noisy = audio_from(&before, before.frames - RATE / 3);
  const Audio cleaned = audio_from(&after, after.frames - RATE / 3);
  ck_assert_double_eq_tol(audio_level(&noisy, 0) - audio_level(&cleaned, 0), reduction, 2.0);

  char* picture = file_read(text_format("%s/before-after.png", folder.text).text, NULL);
  ck_assert_mem_eq(picture, "\x89PNG", 4);
  free(picture);

  // The picture names the files as they are left, not a scratch folder.
  Process* again = process_run(
      STRINGS("sh", "-c",
              "\"$TWIDDLE_COMMAND\" plot before.wav after.wav again.png && cmp again.png before-after.png"),
      &(ProcessOptions){.folder = folder.text});
  ck_assert_msg(process_wait(again) == 0, "%s", process_summary(again));
  process_free(again);
  audio_free(&after);
  audio_free(&before);
  process_free(demo);
}
END_TEST

START_TEST(the_demo_lines_up_a_file_of_any_channel_count) {
  enum { OTHER_RATE = 22050 };
  const size_t channels = (size_t)_i;
  const Text folder = scratch_folder();
  const Text own = text_format("%s/my café.WAV", folder.text);
  Audio in = audio_programme(OTHER_RATE, OTHER_RATE);
  audio_write(&in, channels, OTHER_RATE, own.text);
  Process* demo = run_demo(folder.text, own.text);
  ck_assert_msg(process_wait(demo) == 0, "%s", process_summary(demo));

  Audio expected = audio_new(in.frames);
  const size_t width = channels == 2 ? 2 : 1;
  for (size_t c = 0; c < channels; c += width) {
    HostInstance* instance = fixture_instance(width == 2 ? "denoise-stereo" : "denoise", OTHER_RATE);
    fixture_render(instance, audio_inputs(&in) + c, expected.channels + c, in.frames);
    host_instance_free(instance);
  }
  Audio after = audio_read(text_format("%s/after.wav", folder.text).text);
  ck_assert_uint_eq(after.frames, in.frames);
  ck_assert_uint_eq(audio_first_difference(&after, &expected), in.frames);
  audio_free(&after);
  audio_free(&expected);
  audio_free(&in);
  process_free(demo);
}
END_TEST

static void expect_refusal(const char* folder, const char* name, const char* cause) {
  Process* demo = run_demo(folder, text_format("%s/%s", folder, name).text);
  const char* errors = process_errors(demo);
  ck_assert_msg(strstr(errors, "refused: ") && strstr(errors, cause), "%s", process_summary(demo));
  process_free(demo);
}

START_TEST(the_demo_names_what_is_wrong_with_a_file) {
  const Text folder = scratch_folder();
  Audio silence = audio_new(RATE / 10);
  audio_write(&silence, 1, RATE, text_format("%s/silence.wav", folder.text).text);
  audio_free(&silence);
  file_write(text_format("%s/notes.txt", folder.text).text, "not a recording", strlen("not a recording"));
  file_write(text_format("%s/after.wav", folder.text).text, "kept", strlen("kept"));

  expect_refusal(folder.text, "missing.wav", "no such file");
  expect_refusal(folder.text, "notes.txt", "notes.txt: Format not recognised");
  expect_refusal(folder.text, "silence.wav", "silent");
  expect_refusal(folder.text, "after.wav", "would be overwritten");
  char* kept = file_read(text_format("%s/after.wav", folder.text).text, NULL);
  ck_assert_str_eq(kept, "kept");
  free(kept);
}
END_TEST

void add_demo_tests(TCase* tests) {
  tcase_add_test(tests, the_demo_cleans_speech_and_draws_it);
  tcase_add_loop_test(tests, the_demo_lines_up_a_file_of_any_channel_count, 2, 4);
  tcase_add_test(tests, the_demo_names_what_is_wrong_with_a_file);
}
