#include "tests/host/test_spectral_plugins/common.h"

#define PEAK_OCTAVES 0.12 // The width of a resonance of Q 12

enum { LONG = 1 << 18, SHORT = 1 << 16 };

static const struct {
  double rate;
  double hertz;
  float gain;
} resonances[] = {{RATE, 200, 1},  {RATE, 211, 0.0316f}, {RATE, 340, 1},         {RATE, 1000, 0.0316f},
                  {RATE, 3100, 1}, {RATE, 10000, 1},     {RATE, 10000, 0.0316f}, {44100, 200, 1},
                  {8000, 700, 1},  {192000, 5000, 1}};

START_TEST(cuts_a_resonance_alike_at_any_pitch_level_and_rate) {
  double least = INFINITY;
  double most = 0.0;
  for (int i = 0; i < COUNT(resonances); ++i) {
    const double rate = resonances[i].rate;
    const double hertz = resonances[i].hertz;
    Audio in = pink_noise(LONG, (uint64_t)i);
    for (size_t n = 0; n < LONG; ++n) {
      in.channels[0][n] *= resonances[i].gain;
    }
    add_resonance(in.channels[0], LONG, rate, hertz);
    Audio out = render_once(fixture_instance("tame", rate), &in);
    const double cut = -band_gain(&in, &out, 0, rate, hertz, PEAK_OCTAVES);
    ck_assert_msg(cut >= 6.0, "%g Hz at %g Hz is cut by %.1f dB", hertz, rate, cut);
    ck_assert_double_eq_tol(band_gain(&in, &out, 0, rate, hertz / 2, 0.33), 0.0, 1.0);
    ck_assert_double_eq_tol(band_gain(&in, &out, 0, rate, hertz * 2, 0.33), 0.0, 1.0);
    least = fmin(least, cut);
    most = fmax(most, cut);
    audio_free(&in);
    audio_free(&out);
  }
  ck_assert_double_le(most - least, 2.0);
}
END_TEST

/// What Tame changes, in dB below the input. Frees the input.
static double change_in(Audio in) {
  Audio out = render_once(fixture_instance("tame", RATE), &in);
  const double change = level_of(out.channels[0], in.channels[0], in.frames) - audio_level(&in, 0);
  audio_free(&in);
  audio_free(&out);
  return change;
}

// Twittering is gain that comes and goes, so it cannot be louder than all that changes.
START_TEST(leaves_pink_noise_alone) {
  ck_assert_double_le(change_in(pink_noise(LONG, 20)), -40.0);
}
END_TEST

START_TEST(leaves_a_harmonic_chord_nearly_alone) {
  static const double notes[] = {196.0, 246.9, 293.7};
  Audio in = audio_new(SHORT);
  for (int note = 0; note < COUNT(notes); ++note) {
    for (int h = 1; h <= 12; ++h) {
      for (int n = 0; n < SHORT; ++n) {
        in.channels[0][n] += (float)(0.05 / h * sin(TURN * h * notes[note] * n / RATE));
      }
    }
  }
  ck_assert_double_le(change_in(in), -30.0);
}
END_TEST

START_TEST(a_steady_tone_is_cut_with_no_sidebands) {
  static const struct {
    double hertz;
    double gain; ///< As in the first release
  } tones[] = {{440.0, -11.1}, {261.6, -12.0}, {452.0, -10.7}, {700.0, -11.2}, {1000.0, -12.0}};
  const double hertz = tones[_i].hertz;
  enum { FRAMES = 2 * SHORT, MEASURED = SHORT / 2 };
  Audio in = audio_tone(FRAMES, RATE, hertz);
  Audio out = render_once(fixture_instance("tame", RATE), &in);
  const float* heard = out.channels[0] + FRAMES - 3 * MEASURED / 2;
  const float* played = in.channels[0] + (heard - out.channels[0]);
  double along = 0.0;
  double power = 0.0;
  for (size_t n = 0; n < MEASURED; ++n) {
    along += (double)heard[n] * played[n];
    power += (double)played[n] * played[n];
  }
  double rest = 0.0; // All that is not the tone
  for (size_t n = 0; n < MEASURED; ++n) {
    rest += pow(heard[n] - along / power * played[n], 2.0);
  }
  ck_assert_double_eq_tol(20.0 * log10(along / power), tones[_i].gain, 0.1);
  ck_assert_double_le(10.0 * log10(rest * power / (along * along)), -80.0);
  audio_free(&in);
  audio_free(&out);
}
END_TEST

START_TEST(passes_drums_with_no_pre_echo) {
  enum { BEAT = SECOND / 4, GAP = SECOND / 25 };
  Audio in = pink_noise(LONG, 21);
  Random random = {22};
  for (size_t n = 0; n < LONG; ++n) {
    const double t = ((double)(n % BEAT) - GAP) / RATE;
    const double kick = 0.5 * exp(-t / 0.04) * sin(TURN * (50.0 * t + 2.0 * (1.0 - exp(-t / 0.02))));
    const double snare = exp(-t / 0.03) * (4.0 * in.channels[0][n] + 0.2 * sin(TURN * 190.0 * t));
    const double hat = 0.1 * exp(-t / 0.01) * random_gaussian(&random);
    in.channels[0][n] = t < 0.0 ? 0.0f : (float)(hat + (n / BEAT % 2 ? snare : kick));
  }
  Audio out = render_once(fixture_instance("tame", RATE), &in);
  ck_assert_double_le(level_of(out.channels[0], in.channels[0], LONG) - audio_level(&in, 0), -25.0);
  for (size_t n = 0; n + BEAT < LONG; n += BEAT) {
    const double hit = level_of(in.channels[0] + n + GAP, NULL, GAP / 2);
    ck_assert_double_le(level_of(out.channels[0] + n + GAP / 2, NULL, GAP / 2) - hit, -45.0);
  }
  audio_free(&in);
  audio_free(&out);
}
END_TEST

START_TEST(a_ringing_tom_is_cut_with_no_pre_echo) {
  enum { BEAT = SECOND / 3, GAP = SECOND / 20, NEAR = SECOND / 50 };
  Audio in = pink_noise(SHORT, 25);
  for (size_t n = 0; n < SHORT; ++n) {
    const double t = ((double)(n % BEAT) - GAP) / RATE;
    in.channels[0][n] =
        t < 0.0 ? 0.0f : (float)(exp(-t / 0.1) * (in.channels[0][n] + 0.3 * sin(TURN * 240.0 * t)));
  }
  Audio out = render_once(fixture_instance("tame", RATE), &in);
  ck_assert_double_le(band_gain(&in, &out, 0, RATE, 240, PEAK_OCTAVES), -1.0);
  for (size_t hit = GAP; hit + NEAR < SHORT; hit += BEAT) {
    ck_assert_double_le(level_of(out.channels[0] + hit - NEAR, NULL, NEAR) -
                            level_of(in.channels[0] + hit, NULL, NEAR),
                        -55.0);
  }
  audio_free(&in);
  audio_free(&out);
}
END_TEST

/// The gain at 3 kHz, where the left channel has a resonance, with one control changed.
static const struct {
  const char* symbol;
  float value;
  size_t channel;
  double least;
  double most;
} settings[] = {
    {"link", 0, 0, -11, -8},       {"link", 0, 1, -0.2, 0.01},     {"link", 100, 1, -9, -5},
    {"max_cut", 3, 0, -3, -2.7},   {"depth", 100, 0, -12, -11},    {"depth", 20, 0, -4, -2},
    {"low", 5000, 0, -0.01, 0.01}, {"high", 1800, 0, -0.01, 0.01}, {"listen", 1, 0, -7, -3},
    {"size", 512, 0, -9, -4},      {"size", 8192, 0, -9, -5},
};

START_TEST(each_control_does_its_job) {
  Audio in = pink_noise(SHORT, 23);
  add_resonance(in.channels[0], SHORT, RATE, 3000);
  HostInstance* tame = fixture_instance("tame-stereo", RATE);
  fixture_set(tame, settings[_i].symbol, settings[_i].value);
  Audio out = render_once(tame, &in);
  const double gain = band_gain(&in, &out, settings[_i].channel, RATE, 3000, PEAK_OCTAVES);
  ck_assert_msg(gain >= settings[_i].least && gain <= settings[_i].most, "%s gives %.2f dB",
                settings[_i].symbol, gain);
  audio_free(&in);
  audio_free(&out);
}
END_TEST

START_TEST(no_sharpness_catches_a_broad_hiss) {
  Audio in = pink_noise(SHORT, 24);
  shape_band(in.channels[0], SHORT, 7000, 0.8, 5.0f, 1.0f);
  HostInstance* tame = fixture_instance("tame", RATE);
  fixture_set(tame, "sharpness", 0);
  Audio out = render_once(tame, &in);
  ck_assert_double_le(band_gain(&in, &out, 0, RATE, 7000, 0.8), -6.0);
  ck_assert_double_ge(band_gain(&in, &out, 0, RATE, 2000, 1.0), -0.1);
  audio_free(&in);
  audio_free(&out);
}
END_TEST

void add_tame_tests(Suite* suite) {
  TCase* tests = add_case(suite, "tame");
  tcase_set_tags(tests, "long");
  tcase_add_test(tests, cuts_a_resonance_alike_at_any_pitch_level_and_rate);
  tcase_add_test(tests, leaves_pink_noise_alone);
  tcase_add_test(tests, leaves_a_harmonic_chord_nearly_alone);
  tcase_add_loop_test(tests, a_steady_tone_is_cut_with_no_sidebands, 0, 5);
  tcase_add_test(tests, passes_drums_with_no_pre_echo);
  tcase_add_test(tests, a_ringing_tom_is_cut_with_no_pre_echo);
  tcase_add_loop_test(tests, each_control_does_its_job, 0, COUNT(settings));
  tcase_add_test(tests, no_sharpness_catches_a_broad_hiss);
}
