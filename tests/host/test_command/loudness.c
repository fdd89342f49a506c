// --loudness and twiddle clean, judged by FFmpeg's meter.

#include "tests/host/test_command/kit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SPEECH "/usr/share/sounds/alsa/Front_Center.wav"

static double number_after(const char* text, const char* label) {
  const char* found = strstr(text, label);
  ck_assert_msg(found, "no '%s' in %s", label, text);
  return strtod(found + strlen(label), NULL);
}

static void expect_loudness(const char* path, double loudness) {
  Process* process = process_run(STRINGS("ffmpeg", "-nostdin", "-i", path, "-af",
                                         "ebur128=peak=true:framelog=verbose", "-f", "null", "-"),
                                 NULL);
  const char* summary = strrchr(process_errors(process), '[');
  ck_assert_double_eq_tol(number_after(summary, " I:"), loudness, 0.3001);
  ck_assert_double_le(number_after(summary, " Peak:"), -1);
  process_free(process);
}

START_TEST(a_gain_alone_changes_nothing_else) {
  const Sound tone = sound_silence(WAV_FLOAT, 2, RATE);
  for (int i = 0; i < 2 * RATE; ++i) {
    const int frame = i / 2;
    tone.samples[i] = (float)(0.01 * sin(2000 * M_PI * frame / RATE));
  }
  sound_save("in.wav", tone);
  // By the standard, such a tone is as many LUFS as its peak is dB.
  succeeds("twiddle render eq,tame in.wav out.wav tame.mix=0 --loudness -20; twiddle render eq in.wav "
           "ten.wav output_gain=20");
  ck_assert_double_lt(difference("out.wav", "ten.wav"), 0.1 * 0.012);
}
END_TEST

START_TEST(limits_the_peaks_between_samples_and_makes_up_for_it) {
  // Bursts at a quarter of the rate, whose peaks lie 3 dB above their samples, over noise.
  const Sound sound = sound_noise(WAV_FLOAT, 2, 2 * RATE);
  for (int i = 0; i < 4 * RATE; ++i) {
    const int frame = i / 2;
    sound.samples[i] =
        sound.samples[i] / 8 + (float)(frame % 9000 < 300 ? 0.4 * sin(M_PI * (frame / 2.0 + 0.25)) : 0);
  }
  sound_save("in.wav", sound);
  succeeds("twiddle render eq in.wav out.wav --loudness -9 -j 3; cat in.wav | twiddle render eq - - "
           "--loudness -9 -j 1 | cat > piped.wav");
  expect_loudness("out.wav", -9);
  ck_assert_double_eq(difference("out.wav", "piped.wav"), 0);
  ck_assert(isfinite(level("out.wav", 0, 0, 2 * RATE)));
}
END_TEST

START_TEST(leaves_silence_alone) {
  sound_save("in.wav", sound_silence(WAV_16, 1, RATE));
  ends_with(0, "too quiet or too short",
            "twiddle render eq in.wav out.wav --loudness -16; cmp in.wav out.wav");
}
END_TEST

START_TEST(names_a_rate_that_cannot_be_measured) {
  write_noise("in.wav", WAV_16, 1);
  ends_with(1, "has a sample rate of 1 Hz",
            "printf '\\1\\0' | dd of=in.wav bs=1 seek=24 conv=notrunc status=none; twiddle clean in.wav");
}
END_TEST

START_TEST(clean_needs_no_other_word) {
  const Sound speech = sound_load(SPEECH);
  const int frames = 2 * RATE + (int)speech.info.frames;
  const Sound sound = sound_noise(WAV_16, 1, frames);
  for (int i = 0; i < frames; ++i) {
    sound.samples[i] =
        sound.samples[i] / 40 + (i >= RATE && i < frames - RATE ? speech.samples[i - RATE] / 2 : 0);
  }
  free(speech.samples);
  sound_save("talk.wav", sound);
  succeeds("twiddle clean talk.wav > said; twiddle clean talk.wav --music --out-dir music");
  expect_loudness("talk-clean.wav", -16);
  const double noise = level("talk.wav", 0, frames - RATE / 2, frames);
  const double voice = level("talk.wav", 0, RATE, frames - RATE);
  const double gain = level("talk-clean.wav", 0, RATE, frames - RATE) - voice;
  ck_assert_double_lt(level("talk-clean.wav", 0, frames - RATE / 2, frames), noise + gain - 10);
  ck_assert_double_lt(level("music/talk.wav", 0, frames - RATE / 2, frames), noise - 10);
  ck_assert_double_eq_tol(level("music/talk.wav", 0, RATE, frames - RATE), voice, 0.5);

  char* said = file_read("said", NULL);
  ck_assert_double_eq_tol(number_after(said, "talk.wav -> talk-clean.wav: noise "), noise, 0.5);
  ck_assert_double_lt(number_after(strstr(said, ": noise "), " -> "), noise + gain - 10);
  ck_assert_double_eq_tol(number_after(strstr(said, "loudness "), " -> "), -16, 0.15);
  ck_assert_double_eq_tol(number_after(said, " by cleaning, "), gain, 1.5);
  ck_assert_double_eq_tol(noise + number_after(said, " dB (") + number_after(said, " by cleaning, "),
                          number_after(strstr(said, ": noise "), " -> "), 0.7);
  free(said);
}
END_TEST

void add_loudness_tests(Suite* suite) {
  TCase* tests = add_command_case(suite, "loudness");
  tcase_add_test(tests, a_gain_alone_changes_nothing_else);
  tcase_add_test(tests, leaves_silence_alone);
  tcase_add_test(tests, names_a_rate_that_cannot_be_measured);
  tcase_add_test(tests, clean_needs_no_other_word);

  TCase* threads = add_command_case(suite, "limiter");
  tcase_set_tags(threads, "threads");
  tcase_add_test(threads, limits_the_peaks_between_samples_and_makes_up_for_it);
}
