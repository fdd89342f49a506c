#include "tests/host/test_spectral_plugins/chords.h"

#include <stdlib.h>

enum { HOUR = 3600, RETRIGGERS = 1000, HOP = 512 };

static const Chord chords[] = {
    {RATE, {261.63, 329.63, 392.0}},  {RATE, {65.41, 82.41, 98.0}},    {RATE, {220.0, 233.08, 15000.0}},
    {44100, {110.0, 123.47, 146.83}}, {8000, {196.0, 246.94, 3990.0}}, {192000, {82.41, 123.47, 164.81}},
};

/// The long tests run at a low rate, unless TWIDDLE_FULL_RATE is set.
static Chord long_chord(void) {
  return (Chord){getenv("TWIDDLE_FULL_RATE") ? RATE : 4500.0, {261.63, 329.63, 392.0}};
}

/// Takes a sine out of the left channel, and returns its amplitude and phase.
static double complex remove_note(Audio* audio, double rate, double hertz) {
  const double complex step = cexp(I * TURN * hertz / rate);
  double complex amplitude = 0.0;
  double complex turn = 1.0;
  for (size_t n = 0; n < audio->frames; ++n) {
    amplitude += 2.0 / (double)audio->frames * audio->channels[0][n] * conj(turn);
    turn *= step;
  }
  turn = amplitude;
  for (size_t n = 0; n < audio->frames; ++n) {
    audio->channels[0][n] -= (float)creal(turn);
    turn *= step;
  }
  return amplitude;
}

START_TEST(holds_a_chord_and_its_image) {
  const Chord* chord = &chords[_i];
  HostInstance* freeze = holding("freeze-stereo", chord);
  Audio out = hold(freeze, chord->rate, 2);
  for (int note = 0; note < NOTES; ++note) {
    const double complex image = measure(out.channels[1], 0, chord->rate, chord->hertz[note]) /
                                 measure(out.channels[0], 0, chord->rate, chord->hertz[note]);
    ck_assert_double_le(cabs(image - 0.5 * note * cexp(I * note)), 0.02);
  }
  expect_chord(out, chord);
  host_instance_free(freeze);
}
END_TEST

START_TEST(tells_close_low_notes_apart) {
  static const Chord close[] = {
      {RATE, {123.47, 130.81, 164.81}}, {RATE, {82.41, 87.31, 123.47}},   {44100, {30.87, 38.89, 46.25}},
      {96000, {55.0, 58.27, 82.41}},    {RATE, {130.81, 138.59, 146.83}},
  };
  const Chord* chord = &close[_i];
  // Each wait meets the beats at another phase.
  for (size_t wait = 0; wait < 6; ++wait) {
    HostInstance* freeze = fixture_instance("freeze", chord->rate);
    Audio in = play(chord);
    in.frames -= wait * in.frames / 25;
    capture(freeze, &in);
    Audio out = hold(freeze, chord->rate, 2);
    double complex notes[NOTES] = {0};
    // A second is too short to measure such notes one by one, so their sum is fitted to it.
    for (int round = 0; round < 4; ++round) {
      for (int note = 0; note < NOTES; ++note) {
        notes[note] += remove_note(&out, chord->rate, chord->hertz[note]);
      }
    }
    for (int note = 0; note < NOTES; ++note) {
      ck_assert_double_eq_tol(decibels(notes[note]), 0.0, 1.0);
    }
    // Even at 31 Hz, a note that is 2 cents off would leave more than this.
    ck_assert_double_le(audio_level(&out, 0) - NOTE_DB, -25.0);
    host_instance_free(freeze);
    audio_free(&in);
    audio_free(&out);
  }
}
END_TEST

START_TEST(a_wavering_note_keeps_its_balance) {
  Audio in = audio_new(SECOND);
  for (size_t n = 0; n < in.frames; ++n) {
    const double seconds = (double)n / RATE;
    in.channels[0][n] = (float)(AMPLITUDE * sin(TURN * 2001.0 * seconds));
    in.channels[1][n] = (float)(AMPLITUDE * sin(TURN * (1990.0 + 8.0 * seconds) * seconds));
  }
  HostInstance* freeze = fixture_instance("freeze-stereo", RATE);
  capture(freeze, &in);
  Audio out = hold(freeze, RATE, 2);
  ck_assert_double_eq_tol(audio_level(&out, 0), NOTE_DB, 0.3);
  ck_assert_double_eq_tol(audio_level(&out, 1), NOTE_DB, 0.3);
  host_instance_free(freeze);
  audio_free(&in);
  audio_free(&out);
}
END_TEST

START_TEST(holds_for_an_hour) {
  const Chord chord = long_chord();
  HostInstance* freeze = holding("freeze", &chord);
  expect_chord(hold(freeze, chord.rate, HOUR), &chord);
  host_instance_free(freeze);
}
END_TEST

START_TEST(a_thousand_retriggers_leave_no_trace) {
  const Chord chord = long_chord();
  HostInstance* freeze = fixture_instance("freeze", chord.rate);
  Audio in = play(&chord);
  Audio out = audio_new(in.frames);
  const size_t brief = in.frames / 4; // So that each capture finds the last still sounding
  fixture_set(freeze, "layer", (float)_i);
  fixture_set(freeze, "fade_out", 5000);
  for (int i = 0; i < RETRIGGERS; ++i) {
    capture(freeze, &in);
    fixture_run(freeze, audio_inputs(&in), out.channels, brief);
    ck_assert_double_le(level_of(out.channels[0], NULL, brief) - audio_level(&in, 0), 12.0);
  }
  fixture_set(freeze, "layer", 0);
  expect_chord(hold(freeze, chord.rate, 2), &chord);
  host_instance_free(freeze);
  audio_free(&in);
  audio_free(&out);
}
END_TEST

START_TEST(a_new_size_keeps_the_sound) {
  HostInstance* freeze = holding("freeze", chords);
  level_after(freeze, 1);
  fixture_set(freeze, "size", _i ? 16384 : 256);
  expect_chord(hold(freeze, RATE, 2), chords);
  host_instance_free(freeze);
}
END_TEST

START_TEST(on_from_the_start_it_waits_for_sound) {
  HostInstance* freeze = fixture_instance("freeze", RATE);
  Audio in = play(chords);
  Audio out = audio_new(in.frames);
  fixture_set(freeze, "freeze", 1);
  level_after(freeze, 1);
  fixture_run(freeze, audio_inputs(&in), out.channels, in.frames);
  expect_chord(hold(freeze, RATE, 2), chords);
  host_instance_free(freeze);
  audio_free(&in);
  audio_free(&out);
}
END_TEST

START_TEST(a_capture_replaces_or_joins_the_last) {
  const Chord other = {RATE, {500.0, 600.0, 750.0}};
  HostInstance* freeze = holding("freeze", chords);
  Audio in = play(&other);
  fixture_set(freeze, "layer", (float)_i);
  fixture_set(freeze, "fade_out", 2000);
  level_after(freeze, 1);
  capture(freeze, &in);
  Audio out = hold(freeze, RATE, 2);
  const double old = decibels(measure(out.channels[0], 0, RATE, chords->hertz[0]));
  ck_assert_msg(_i ? fabs(old + 2.0) < 0.2 : old < -90.0, "the old chord is at %.1f dB", old);
  ck_assert_double_eq_tol(decibels(measure(out.channels[0], 0, RATE, other.hertz[0])), 0.0, 0.1);
  host_instance_free(freeze);
  audio_free(&in);
  audio_free(&out);
}
END_TEST

START_TEST(fades_and_levels_are_as_set) {
  const double full = NOTE_DB + 10.0 * log10(NOTES);
  HostInstance* freeze = holding("freeze", chords);
  fixture_set(freeze, "fade_in", 3000);
  fixture_set(freeze, "fade_out", 3000);
  ck_assert_double_eq_tol(level_after(freeze, 2), full - 6.0, 0.5);
  fixture_set(freeze, "held", -10);
  ck_assert_double_eq_tol(level_after(freeze, 3), full - 10.0, 0.1);
  fixture_set(freeze, "freeze", 0);
  ck_assert_double_eq_tol(level_after(freeze, 2), full - 16.0, 0.5);
  ck_assert_double_le(level_after(freeze, 3), -150.0);
  host_instance_free(freeze);
}
END_TEST

START_TEST(a_capture_sets_in_promptly) {
  HostInstance* freeze = holding("freeze", chords);
  Audio out = hold(freeze, RATE, 1);
  // The frame's middle, the spread capture, and the default fade
  const size_t full = host_latency(freeze) / 2 + SECOND / 12;
  ck_assert_double_eq_tol(level_of(out.channels[0] + full, NULL, SECOND / 10), NOTE_DB + 10.0 * log10(NOTES),
                          0.3);
  host_instance_free(freeze);
  audio_free(&out);
}
END_TEST

START_TEST(a_note_that_plays_on_adds_in_power) {
  HostInstance* freeze = fixture_instance("freeze", RATE);
  Audio in = audio_tone((size_t)2 * SECOND, RATE, 200.0 + 131.7 * _i);
  const float live = -6.0f * (float)_i;
  fixture_set(freeze, "live", live);
  Audio out = audio_new(in.frames);
  fixture_run(freeze, audio_inputs(&in), out.channels, SECOND);
  fixture_set(freeze, "freeze", 1);
  fixture_run(freeze, (const float*[]){in.channels[0] + SECOND}, out.channels, SECOND);
  const double gain = level_of(out.channels[0] + SECOND / 2, NULL, SECOND / 2) -
                      level_of(in.channels[0] + SECOND, NULL, SECOND);
  ck_assert_double_eq_tol(gain, 10.0 * log10(1.0 + pow(10.0, live / 10.0)), 0.1);
  host_instance_free(freeze);
  audio_free(&in);
  audio_free(&out);
}
END_TEST

START_TEST(blur_dissolves_notes_and_keeps_the_level) {
  HostInstance* freeze = holding("freeze", chords);
  fixture_set(freeze, "blur", _i ? 100 : 50);
  Audio out = hold(freeze, RATE, 2);
  ck_assert_double_eq_tol(audio_level(&out, 0), NOTE_DB + 10.0 * log10(NOTES), 1.0);
  double power = 0.0; // One note in one half second would depend on luck.
  for (size_t trial = 0; trial < 2 * NOTES; ++trial) {
    const size_t start = trial / NOTES * SECOND / 2;
    power += pow(cabs(measure(out.channels[0], start, RATE, chords->hertz[trial % NOTES])), 2.0);
  }
  const double note = decibels(sqrt(power / (2 * NOTES)));
  ck_assert_msg(_i ? note < -5.0 : note > -5.0 && note < -0.1, "the note is at %.1f dB", note);
  host_instance_free(freeze);
  audio_free(&out);
}
END_TEST

static double correlation(const float* a, const float* b, size_t frames) {
  double sum = 0.0;
  for (size_t n = 0; n < frames; ++n) {
    sum += (double)a[n] * b[n];
  }
  return sum / (double)frames / pow(10.0, (level_of(a, NULL, frames) + level_of(b, NULL, frames)) / 20.0);
}

START_TEST(noise_stays_noise_and_keeps_its_image) {
  enum { FRAMES = 1 << 18, DELAY = 5, PHASES = 8 };
  Audio in = audio_hiss(FRAMES, RATE);
  for (size_t n = DELAY; n < FRAMES; ++n) {
    in.channels[1][n] += 0.25f * in.channels[0][n - DELAY];
  }
  HostInstance* freeze = fixture_instance("freeze-stereo", RATE);
  fixture_set(freeze, "freeze", 1);
  fixture_set(freeze, "live", -60);
  Audio out = render_once(freeze, &in);
  for (int octave = 0; octave < 5; ++octave) {
    ck_assert_double_eq_tol(band_gain(&in, &out, (size_t)octave % 2, RATE, 1000 << octave, 1.0), 0.0, 1.0);
  }
  const float* left = out.channels[0] + FRAMES / 2;
  ck_assert_double_eq_tol(correlation(left - DELAY, out.channels[1] + FRAMES / 2, FRAMES / 2),
                          correlation(in.channels[0], in.channels[1] + DELAY, FRAMES / 2), 0.03);
  // Tones, or a loop, would make it like its own past. A buzz would make its power follow the hop.
  for (size_t lag = HOP; lag <= (size_t)64 * HOP; lag *= 2) {
    ck_assert_double_eq_tol(correlation(left, left - lag, FRAMES / 2), 0.0, 0.02);
  }
  double powers[PHASES] = {0};
  for (size_t n = 0; n < FRAMES / 2; ++n) {
    powers[n % HOP * PHASES / HOP] += (double)left[n] * left[n] * 2.0 * PHASES / FRAMES;
  }
  for (size_t phase = 0; phase < PHASES; ++phase) {
    ck_assert_double_eq_tol(10.0 * log10(powers[phase]), level_of(left, NULL, FRAMES / 2), 0.2);
  }
  audio_free(&in);
  audio_free(&out);
}
END_TEST

void add_freeze_tests(Suite* suite) {
  TCase* tests = add_case(suite, "freeze");
  tcase_set_tags(tests, "long");
  tcase_add_loop_test(tests, holds_a_chord_and_its_image, 0, COUNT(chords));
  tcase_add_loop_test(tests, tells_close_low_notes_apart, 0, 5);
  tcase_add_test(tests, a_wavering_note_keeps_its_balance);
  tcase_add_test(tests, holds_for_an_hour);
  tcase_add_loop_test(tests, a_thousand_retriggers_leave_no_trace, 0, 2);
  tcase_add_loop_test(tests, a_new_size_keeps_the_sound, 0, 2);
  tcase_add_test(tests, on_from_the_start_it_waits_for_sound);
  tcase_add_loop_test(tests, a_capture_replaces_or_joins_the_last, 0, 2);
  tcase_add_test(tests, fades_and_levels_are_as_set);
  tcase_add_test(tests, a_capture_sets_in_promptly);
  tcase_add_loop_test(tests, a_note_that_plays_on_adds_in_power, 0, 3);
  tcase_add_loop_test(tests, blur_dissolves_notes_and_keeps_the_level, 0, 2);
  tcase_add_test(tests, noise_stays_noise_and_keeps_its_image);
}
