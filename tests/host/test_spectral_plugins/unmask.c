#include "tests/host/test_spectral_plugins/common.h"

#include <string.h>

#define BAND_OCTAVES 0.67

enum { FRAMES = 1 << 17, SIDE = 1 };

static const struct {
  double hertz;
  float gain;
} bands[] = {{120, 1.41f}, {120, 10}, {1000, 1.41f}, {1000, 30}, {5000, 1.41f}, {5000, 10}};

START_TEST(ducks_only_the_band_of_a_louder_sidechain) {
  const double hertz = bands[_i].hertz;
  Audio in = pink_noise(FRAMES, (uint64_t)_i);
  shape_band(in.channels[SIDE], FRAMES, hertz, BAND_OCTAVES, bands[_i].gain, 0.0f);
  Audio out = render_once(fixture_instance("unmask", RATE), &in);
  ck_assert_double_le(band_gain(&in, &out, 0, RATE, hertz, BAND_OCTAVES), -6.0);
  ck_assert_double_ge(band_gain(&in, &out, 0, RATE, hertz / 4, 0.33), -0.5);
  ck_assert_double_ge(band_gain(&in, &out, 0, RATE, hertz * 4, 0.33), -0.5);
  audio_free(&in);
  audio_free(&out);
}
END_TEST

START_TEST(a_silent_unconnected_or_faint_sidechain_is_neutral) {
  Audio in = pink_noise(FRAMES, 10);
  Audio out = audio_new(FRAMES);
  shape_band(in.channels[SIDE], FRAMES, 1000, 1.0, _i == 2 ? 0.03f : 0.0f, 0.0f);
  HostInstance* unmask = fixture_instance("unmask", RATE);
  fixture_set(unmask, "depth", 100);
  fixture_render(unmask, (const float*[]){in.channels[0], _i ? in.channels[SIDE] : NULL}, out.channels,
                 FRAMES);
  ck_assert_double_le(level_of(out.channels[0], in.channels[0], FRAMES) - audio_level(&in, 0), -120.0);
  host_instance_free(unmask);
  audio_free(&in);
  audio_free(&out);
}
END_TEST

START_TEST(unlinked_channels_follow_their_own_sidechains) {
  Audio in = pink_noise(FRAMES, 11);
  shape_band(in.channels[2], FRAMES, 400, BAND_OCTAVES, 3.0f, 0.0f);
  shape_band(in.channels[3], FRAMES, 4000, BAND_OCTAVES, 3.0f, 0.0f);
  HostInstance* unmask = fixture_instance("unmask-stereo", RATE);
  fixture_set(unmask, "link", 0);
  Audio out = render_once(unmask, &in);
  for (size_t c = 0; c < 2; ++c) {
    ck_assert_double_le(band_gain(&in, &out, c, RATE, c ? 4000 : 400, BAND_OCTAVES), -6.0);
    ck_assert_double_ge(band_gain(&in, &out, c, RATE, c ? 400 : 4000, BAND_OCTAVES), -0.1);
  }
  audio_free(&in);
  audio_free(&out);
}
END_TEST

/// The gain from 100 to 150 ms after `from`, with a sidechain that sounds in the second quarter.
static double gain_after(size_t from, const char* symbol, float value) {
  Audio in = pink_noise(FRAMES, 12);
  memset(in.channels[SIDE], 0, FRAMES * sizeof(float));
  for (size_t n = FRAMES / 4; n < FRAMES / 2; ++n) {
    in.channels[SIDE][n] = 3.0f * in.channels[0][n];
  }
  HostInstance* unmask = fixture_instance("unmask", RATE);
  fixture_set(unmask, symbol, value);
  Audio out = render_once(unmask, &in);
  shape_band(in.channels[0], FRAMES, 2000, 2.0, 1.0f, 0.0f);
  shape_band(out.channels[0], FRAMES, 2000, 2.0, 1.0f, 0.0f);
  const size_t start = from + SECOND / 10;
  const double gain = level_of(out.channels[0] + start, NULL, SECOND / 20) -
                      level_of(in.channels[0] + start, NULL, SECOND / 20);
  audio_free(&in);
  audio_free(&out);
  return gain;
}

START_TEST(attack_and_release_set_the_pace) {
  ck_assert_double_le(gain_after(FRAMES / 4, "attack", 10), -10.0);
  ck_assert_double_ge(gain_after(FRAMES / 4, "attack", 500), -4.0);
  ck_assert_double_ge(gain_after(FRAMES / 2, "release", 10), -0.5);
  ck_assert_double_le(gain_after(FRAMES / 2, "release", 2000), -10.0);
}
END_TEST

void add_unmask_tests(Suite* suite) {
  TCase* tests = add_case(suite, "unmask");
  tcase_set_tags(tests, "long");
  tcase_add_loop_test(tests, ducks_only_the_band_of_a_louder_sidechain, 0, COUNT(bands));
  tcase_add_loop_test(tests, a_silent_unconnected_or_faint_sidechain_is_neutral, 0, 3);
  tcase_add_test(tests, unlinked_channels_follow_their_own_sidechains);
  tcase_add_test(tests, attack_and_release_set_the_pace);
}
