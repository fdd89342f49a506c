// The options that only some plugins take: --ir, --filters, --tail and --sidechain.

#include "tests/host/test_command/kit.h"

#include <stdlib.h>
#include <string.h>

enum { ECHO_DELAY = 3000 };

static void write_echo(const char* path) {
  const Sound echo = sound_silence(WAV_FLOAT, 1, ECHO_DELAY + 1);
  echo.samples[ECHO_DELAY] = 1;
  sound_save(path, echo);
}

START_TEST(convolves_and_appends_the_tail) {
  const int channels = _i;
  write_echo("echo.wav");
  const Sound in = sound_noise(WAV_FLOAT, channels, FRAMES);
  Sound late = sound_silence(WAV_FLOAT, channels, FRAMES + ECHO_DELAY);
  memcpy(late.samples + ECHO_DELAY * channels, in.samples, (size_t)(FRAMES * channels) * sizeof(float));
  sound_save("in.wav", in);
  sound_save("late.wav", late);
  late = sound_load("late.wav");
  late.info.frames = FRAMES;
  sound_save("late-cut.wav", late);
  succeeds("twiddle render convolve in.wav cut.wav --ir echo.wav; twiddle render convolve in.wav - --ir "
           "echo.wav --tail |"
           "cat > tail.wav");
  ck_assert_double_le(difference("cut.wav", "late-cut.wav"), NEUTRAL_ERROR);
  ck_assert_double_le(difference("tail.wav", "late.wav"), NEUTRAL_ERROR);
}
END_TEST

START_TEST(gives_the_reason_for_a_refused_response) {
  write_noise("in.wav", WAV_16, 1);
  write_noise("three.wav", WAV_16, 3);
  ends_with(1, "cannot use three.wav: it has 3 channels",
            "twiddle render convolve in.wav out.wav --ir three.wav");
  ends_with(1, "gone.wav: No such file", "twiddle render convolve in.wav out.wav --ir gone.wav");
  ends_with(1, "it is a pipe", "twiddle render convolve in.wav out.wav --ir <(:)");
  ends_with(0, "give one with --ir", "test ! -e out.wav; twiddle render convolve in.wav out.wav");
}
END_TEST

START_TEST(a_preset_keeps_its_response) {
  write_echo("echo.wav");
  write_noise("in.wav", WAV_FLOAT, 2);
  succeeds("twiddle render convolve in.wav a.wav --ir echo.wav mix=30 --save-preset hall;"
           "twiddle render convolve in.wav b.wav --preset hall --save-preset hall; cmp a.wav b.wav;"
           "twiddle render convolve in.wav b.wav --preset hall; cmp a.wav b.wav; mv echo.wav moved.wav;"
           "twiddle render convolve in.wav b.wav --preset hall --ir moved.wav; cmp a.wav b.wav");
  ends_with(1, "/echo.wav: the file was not found", "twiddle render convolve in.wav c.wav --preset hall");
}
END_TEST

START_TEST(gives_a_chain_its_filters_and_its_response) {
  write_echo("echo.wav");
  write_noise("in.wav", WAV_FLOAT, 1);
  succeeds("echo 'Preamp: -6 dB' > eq.txt; twiddle render eq,convolve in.wav out.wav --filters eq.txt --ir "
           "echo.wav --tail");
  ck_assert_double_eq_tol(level("out.wav", 0, ECHO_DELAY, ECHO_DELAY + FRAMES),
                          level("in.wav", 0, 0, FRAMES) - 6, 0.01);
  ends_with(1, "cannot use bad.txt: line 1",
            "echo 'Filter: ON PK Fc much' > bad.txt; twiddle render eq in.wav out.wav --filters bad.txt");
}
END_TEST

START_TEST(passes_on_what_the_plugins_find) {
  write_noise("in.wav", WAV_FLOAT, 1);
  ends_with(0, "for length=1024; length=", "twiddle render eq in.wav out.wav length=1024 b1_gain=6 b1_q=4");
  succeeds("printf '0.25\\n0\\n0\\n0\\n' > quarter.txt;"
           "twiddle render convolve in.wav out.wav --ir quarter.txt normalize=on 2>&1 | cat > said;"
           "grep -q 'normalizes its response by +12.0 dB' said; grep -q 'warning: quarter.txt: ' said");
}
END_TEST

void add_effect_tests(Suite* suite) {
  TCase* tests = add_command_case(suite, "effects");
  add_rows(tests, convolves_and_appends_the_tail, 1, 4);
  tcase_add_test(tests, gives_the_reason_for_a_refused_response);
  tcase_add_test(tests, gives_a_chain_its_filters_and_its_response);
  tcase_add_test(tests, passes_on_what_the_plugins_find);
  tcase_add_test(tests, a_preset_keeps_its_response);
}
