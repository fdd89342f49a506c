// Commands, options and the values that people type.

#include "tests/host/test_command/kit.h"

#include "tests/host/support/fixture.h"

#include <string.h>

START_TEST(lists_describes_and_renders_every_plugin) {
  write_noise("in.wav", WAV_FLOAT, 2);
  succeeds("twiddle list > list");
  for (size_t i = 0; i < host_plugin_count(fixture_world()); ++i) {
    const HostPlugin* plugin = host_plugin_at(fixture_world(), i, NULL);
    const char* name = strrchr(plugin->uri, ':') + 1;
    if (plugin->inputs == 2) {
      continue;
    }
    succeeds("grep -q '^%s  *[A-Z]' list; twiddle info %s > info; grep -q '^  %s ' info", name, name,
             plugin->ports[plugin->port_count - 1].symbol);
    succeeds("twiddle render -q %s in.wav out.wav enabled=off", name);
    ck_assert_double_le(difference("in.wav", "out.wav"), NEUTRAL_ERROR);
  }
}
END_TEST

START_TEST(info_gives_ranges_labels_and_presets) {
  succeeds("twiddle info EQ > info; grep -q -e '-24 to 24 dB; default 0' info; grep -q 'Minimum (1)' info;"
           "grep -q 'Rumble filter' info; twiddle info urn:twiddle:eq-stereo | cmp - info");
}
END_TEST

START_TEST(help_and_manuals_name_the_same_options) {
  succeeds("twiddle --version | grep -E '^twiddle [0-9]+\\.[0-9]+'; twiddle --help > help;"
           "twiddle render --help | cmp - help; sed 's/\\\\-/-/g' \"$TWIDDLE_SOURCE/docs/twiddle.1\" > man;"
           "for page in help man \"$TWIDDLE_SOURCE/docs/command.md\"; do"
           "  grep -oE -e '--[a-z][a-z-]+' \"$page\" | sort -u > options; test -e first || cp options first;"
           "  diff first options >&2; done; grep -q -e --learn first");
}
END_TEST

static const struct {
  const char* typed;
  const char* plain;
} spellings[] = {
    {"b1_gain=1,5", "b1_gain=1.5"},
    {"b1_gain=0,125", "b1_gain=0.125"},
    {"b1_gain=+6dB", "b1_gain=6"},
    {"' B1-Gain =  \u22126\u00A0db\r'", "b1_gain=-6"},
    {"b1_gain=6 b1_freq=1.5kHz", "b1_gain=6 b1_freq=1500"},
    {"b1_gain=6 b1_freq=2k mix=50%", "b1_gain=6 b1_freq=2e3 mix=50"},
    {"b1_type=high-pass 'b1_slope=24 dB/oct'", "b1_type=3 b1_slope=24"},
    {"'b1_type=low cut' b2_type=hi-cut b2_freq='12 000'", "b1_type=3 b2_type=4 b2_freq=12000"},
    {"b1_gain=6 b1_freq=A4", "b1_gain=6 b1_freq=440"},
    {"b1_type=HighPass enabled=Yes", "b1_type=3.0"},
};

START_TEST(takes_values_as_people_type_them) {
  write_noise("in.wav", WAV_FLOAT, 1);
  succeeds(
      "twiddle render eq in.wav typed.wav %s; twiddle render eq %s in.wav plain.wav; cmp typed.wav plain.wav",
      spellings[_i].typed, spellings[_i].plain);
  ck_assert_double_gt(difference("in.wav", "typed.wav"), 100 * NEUTRAL_ERROR);
}
END_TEST

static const struct {
  const char* arguments;
  const char* message;
} mistakes[] = {
    {"", "Usage:"},
    {"rendre", "Did you mean 'render'?"},
    {"info analyzer", "Did you mean 'analyser'?"},
    {"render", "name a plugin"},
    {"render eq in.wav", "name an output"},
    {"render eq in.wav out.wav more.wav", "--out-dir"},
    {"render eq in.wav out.wav b1_gian=3", "Did you mean 'b1_gain'?"},
    {"render eq in.wav out.wav latency=3", "is an output"},
    {"render eq in.wav out.wav b1_gain=25", "out of range: it takes -24 to 24 dB"},
    {"render eq in.wav out.wav b1_gain=1e999", "out of range"},
    {"render eq in.wav out.wav b1_gain=nan", "not a number"},
    {"render eq in.wav out.wav b1_gain=0x3", "not a number"},
    {"render eq in.wav out.wav b1_gain=3Hz", "in dB"},
    {"render eq in.wav out.wav b1_freq=1,500", "comma"},
    {"render eq in.wav out.wav b1_freq=1.500,5", "comma"},
    {"render eq in.wav out.wav b1_gain=", "a value must follow"},
    {"render eq in.wav out.wav b1_gain = 3", "b1_gain=VALUE"},
    {"render eq in.wav out.wav --mix 3", "mix=VALUE"},
    {"render eq -i in.wav -o out.wav", "files need no option"},
    {"render eq in.wav --output=out.wav", "files need no option"},
    {"render eq in.wav out.wav b1_type=noch", "Did you mean 'Notch'?"},
    {"render eq in.wav out.wav b1_type=low-cutt", "Did you mean 'Low cut'?"},
    {"render eq in.wav out.wav length=1000", "not one of 1024, 2048"},
    {"render eq in.wav out.wav enabled=2", "on or off"},
    {"render eq in.wav out.wav --outdir x", "Did you mean '--out-dir'?"},
    {"render eq in.wav out.wav --preset", "--preset needs a value"},
    {"render eq in.wav out.wav --learn 2", "START:END"},
    {"render eq in.wav out.wav --learn 2:1", "after the start"},
    {"render eq in.wav out.wav --learn 0:1", "takes no --learn"},
    {"render eq in.wav out.wav --ir in.wav", "takes no --ir"},
    {"render eq in.wav out.wav --tail", "takes no --tail"},
    {"render eq in.wav out.wav --sidechain in.wav", "takes no --sidechain"},
    {"render eq in.wav out.wav --bits 12", "8, 16, 24, 32 or float"},
    {"render eq in.wav out.wav -j 0", "--jobs takes"},
    {"render eq, tame in.wav out.wav", "commas and no spaces"},
    {"render eq,tame in.wav out.wav mix=5", "write one of eq.mix, tame.mix"},
    {"render eq,tame in.wav out.wav b1_gian=5", "Did you mean 'eq.b1_gain'?"},
    {"render eq,tame in.wav out.wav -p nothing", "none of eq,tame has the preset"},
    {"render eq in.wav out.wav --loudness 16", "such as -16"},
    {"render eq in.wav out.wav --rate 44.1", "44.1k"},
    {"render eq in.wav out.wav --bitrate much", "such as 128k"},
    {"render eq in.wav out.wav --from 1:75", "is not a time"},
    {"render eq in.wav out.wav --from 1:30 --to 80", "--to must come after --from"},
    {"render denoise in.wav out.wav --learn 1:30-89", "after the start"},
    {"render eq in.wav out.wav --force --no-clobber", "not both"},
    {"render eq in.wav out.wav --music", "an option of twiddle clean"},
    {"render tame in.wav out.wav --filters in.wav", "takes no --filters"},
    {"clean", "name a file or a folder"},
    {"render eq --out-dir x - in.wav", "standard input has no name"},
};

START_TEST(names_the_mistake) {
  write_noise("in.wav", WAV_16, 1);
  ends_with(2, mistakes[_i].message, "twiddle %s || { status=$?; test ! -e out.wav; exit $status; }",
            mistakes[_i].arguments);
}
END_TEST

START_TEST(takes_odd_file_names) {
  write_noise("-caf\u00E9 1.WAV", WAV_16, 1);
  write_noise("take=2.wav", WAV_16, 1);
  succeeds(
      "twiddle render eq -- '-caf\u00E9 1.WAV' '-th\u00E9 2.FLAC'; twiddle render eq take=2.wav mix=3.wav");
  ck_assert_double_eq(difference("take=2.wav", "-th\u00E9 2.FLAC"), 0);
  ck_assert_double_eq(difference("take=2.wav", "mix=3.wav"), 0);
}
END_TEST

START_TEST(warns_of_a_stereo_control_on_a_mono_file) {
  write_noise("in.wav", WAV_16, 1);
  ends_with(0, "b1_channel acts on stereo files only", "twiddle render eq in.wav out.wav b1_channel=left");
}
END_TEST

void add_argument_tests(Suite* suite) {
  TCase* tests = add_command_case(suite, "arguments");
  tcase_add_test(tests, lists_describes_and_renders_every_plugin);
  tcase_add_test(tests, info_gives_ranges_labels_and_presets);
  tcase_add_test(tests, help_and_manuals_name_the_same_options);
  add_rows(tests, takes_values_as_people_type_them, 0, COUNT(spellings));
  add_rows(tests, names_the_mistake, 0, COUNT(mistakes));
  tcase_add_test(tests, takes_odd_file_names);
  tcase_add_test(tests, warns_of_a_stereo_control_on_a_mono_file);
}
