// Folders as inputs, and the names that clean gives.

#include "tests/host/test_command/kit.h"

static void write_takes(void) {
  write_noise("one.wav", WAV_16, 1);
  succeeds("mkdir -p takes/day{1,2}; cp one.wav takes/day1/ZOOM1.WAV; cp one.wav takes/day2/ZOOM1.WAV;"
           "echo words | tee takes/notes.txt > takes/day1/._ZOOM1.WAV; ln -s .. takes/day1/up");
}

static void expect_files(const char* folder, const char* names) {
  succeeds("cd %s; diff <(find * -type f -iname '[z]*.wav' | LC_ALL=C sort | xargs) <(echo %s) >&2", folder,
           names);
}

START_TEST(a_folder_keeps_its_tree) {
  write_takes();
  succeeds("twiddle render eq --out-dir a takes; cmp one.wav a/day2/ZOOM1.WAV;"
           "twiddle render eq --out-dir b takes/day1/ takes/day2;"
           "for again in 1 2; do twiddle render eq --out-dir takes/out takes; done");
  for (const char* const* folder = STRINGS("a", "b", "takes/out"); *folder; ++folder) {
    expect_files(*folder, "day1/ZOOM1.WAV day2/ZOOM1.WAV");
  }
  ends_with(1, "there is no audio or video in empty", "mkdir empty; twiddle render eq --out-dir c empty");
}
END_TEST

START_TEST(a_batch_can_pass_over_what_is_done) {
  write_takes();
  ends_with(0, "out/day1/ZOOM1.WAV exists",
            "mkdir -p out/day1; echo precious > out/day1/ZOOM1.WAV; twiddle render eq --out-dir out takes "
            "--no-clobber;"
            "test $(cat out/day1/ZOOM1.WAV) = precious; cmp one.wav out/day2/ZOOM1.WAV");
}
END_TEST

START_TEST(clean_writes_beside_its_inputs_and_passes_over_its_outputs) {
  write_takes();
  succeeds("twiddle clean -q takes; twiddle clean -q takes; twiddle clean -q takes/day1/*.WAV; cmp one.wav "
           "takes/day1/ZOOM1.WAV");
  expect_files("takes", "day1/ZOOM1-clean.WAV day1/ZOOM1.WAV day2/ZOOM1-clean.WAV day2/ZOOM1.WAV");
  succeeds("mkdir amps; cp one.wav amps/guitar-clean.wav; twiddle clean -q amps;"
           "test -f amps/guitar-clean-clean.wav");
}
END_TEST

void add_folder_tests(Suite* suite) {
  TCase* tests = add_command_case(suite, "folders");
  tcase_add_test(tests, a_folder_keeps_its_tree);
  tcase_add_test(tests, a_batch_can_pass_over_what_is_done);
  tcase_add_test(tests, clean_writes_beside_its_inputs_and_passes_over_its_outputs);
}
