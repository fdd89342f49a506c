// The pass over a whole file that comes before Denoise.

#include "tests/host/test_command/kit.h"

#include <math.h>

enum { TAKE = 4 * RATE, START = RATE / 4 };

/// Two takes of hiss, the second 20 dB louder. A tone sounds in the midst of each.
static void write_takes(int channels) {
  const Sound sound = sound_noise(WAV_FLOAT, channels, 2 * TAKE);
  for (int i = 0; i < 2 * TAKE * channels; ++i) {
    const int frame = i / channels;
    const bool sounds = frame % TAKE > TAKE / 2 && frame % TAKE < TAKE / 2 + START;
    sound.samples[i] =
        sound.samples[i] / (frame < TAKE ? 200.0f : 20.0f) + (float)(sounds ? 0.3 * sin(0.1 * frame) : 0);
  }
  sound_save("in.wav", sound);
}

static double reduction(const char* path, int channel, int start) {
  return level("in.wav", channel, start, start + START) - level(path, channel, start, start + START);
}

START_TEST(knows_the_noise_of_each_take_from_its_start) {
  write_takes(_i);
  succeeds("twiddle render denoise in.wav out.wav reduction=20 > said; grep -q 'in.wav: found noise from .* "
           "in 2 takes' said;"
           "twiddle render denoise in.wav once.wav reduction=20 --single-pass");
  ck_assert_double_gt(reduction("out.wav", _i - 1, 0), 14);
  ck_assert_double_gt(reduction("out.wav", _i - 1, TAKE + START), 14);
  ck_assert_double_gt(difference("out.wav", "once.wav"), 1e-3);
}
END_TEST

START_TEST(surveys_where_denoise_stands_and_all_of_the_file_for_an_excerpt) {
  write_takes(1);
  succeeds("twiddle render eq in.wav loud.wav output_gain=6; twiddle render denoise loud.wav a.wav;"
           "twiddle render eq,denoise in.wav b.wav eq.output_gain=6; cmp a.wav b.wav;"
           "twiddle render denoise in.wav part.wav reduction=20 --from 6.1 --to 6.6");
  ck_assert_double_lt(level("part.wav", 0, RATE * 3 / 10, RATE / 2),
                      level("in.wav", 0, TAKE, TAKE + RATE) - 14);
}
END_TEST

START_TEST(one_pass_and_a_pipe_give_what_the_plugin_gives) {
  sound_save("in.wav", sound_noise(WAV_FLOAT, 1, RATE));
  succeeds("twiddle render denoise in.wav a.wav --single-pass > said; cat in.wav | twiddle render denoise - "
           "b.wav >> said;"
           "twiddle render denoise in.wav c.wav --learn 0:1 --save-preset room >> said;"
           "twiddle render denoise in.wav c.wav -p room >> said; test ! -s said;"
           "twiddle render denoise in.wav d.wav --save-preset plain; twiddle render denoise in.wav e.wav -p "
           "plain --single-pass;"
           "cmp a.wav e.wav");
  ck_assert_double_eq(difference("a.wav", "b.wav"), 0);
}
END_TEST

START_TEST(warns_of_learning_from_speech) {
  ends_with(0, "holds speech or music",
            "twiddle render denoise /usr/share/sounds/alsa/Front_Center.wav out.wav --learn 0:1.4");
}
END_TEST

void add_survey_tests(Suite* suite) {
  TCase* tests = add_command_case(suite, "surveys");
  add_rows(tests, knows_the_noise_of_each_take_from_its_start, 1, 4);
  tcase_add_test(tests, surveys_where_denoise_stands_and_all_of_the_file_for_an_excerpt);
  tcase_add_test(tests, one_pass_and_a_pipe_give_what_the_plugin_gives);
  tcase_add_test(tests, warns_of_learning_from_speech);
}
