// The options that only some plugins take: --ir, --tail and --sidechain.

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
  ends_with(1, "cannot use three.wav: Unusable channels",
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

void add_effect_tests(Suite* suite) {
  TCase* tests = add_command_case(suite, "effects");
  tcase_add_loop_test(tests, convolves_and_appends_the_tail, 1, 4);
  tcase_add_test(tests, gives_the_reason_for_a_refused_response);
  tcase_add_test(tests, a_preset_keeps_its_response);
}
