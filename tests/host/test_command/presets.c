// Learning, and presets.

#include "tests/host/test_command/kit.h"

#include "tests/host/support/fixture.h"

#include <stdlib.h>

enum { HALF = RATE, WHOLE = 2 * RATE };

/// Noise that is 30 dB louder in the second half, and 12 dB quieter in each further channel.
static void write_stepped(const char* path, int format, int channels) {
  const Sound sound = sound_noise(format, channels, WHOLE);
  for (int i = 0; i < WHOLE * channels; ++i) {
    sound.samples[i] /= (float)((i < HALF * channels ? 32 : 1) << 2 * (i % channels));
  }
  sound_save(path, sound);
}

static double reduction(const char* path, int channel, int start) {
  return level("in.wav", channel, start, start + HALF / 2) - level(path, channel, start, start + HALF / 2);
}

START_TEST(learns_each_channel_from_the_stretch_and_treats_the_whole) {
  const int channels = _i;
  write_stepped("in.wav", WAV_FLOAT, channels);
  succeeds(
      "twiddle render denoise in.wav quiet.wav --learn 0:0,9 adaptive=off reduction=20 --save-preset Room;"
      "twiddle render denoise in.wav loud.wav --learn 1.1: adaptive=off reduction=20;"
      "twiddle render denoise in.wav again.wav --preset room; cmp quiet.wav again.wav;"
      "twiddle render denoise in.wav again.wav --preset .lv2/*room.lv2; cmp quiet.wav again.wav");
  for (int channel = 0; channel < channels; ++channel) {
    ck_assert_double_gt(reduction("quiet.wav", channel, 0), 12);
    ck_assert_double_lt(reduction("quiet.wav", channel, HALF + HALF / 4), 1);
    ck_assert_double_gt(reduction("loud.wav", channel, HALF + HALF / 4), 12);
  }
}
END_TEST

START_TEST(learns_alike_from_a_file_a_decoder_and_a_pipe) {
  write_stepped("in.wav", WAV_16, 1);
  succeeds("twiddle render analyser in.wav in.flac; set -- twiddle render denoise --learn 1.2:1.8; \"$@\" "
           "in.wav a.wav;"
           "\"$@\" in.flac b.wav; cat in.wav | \"$@\" - c.wav; cmp a.wav b.wav; cmp a.wav c.wav;"
           "twiddle render denoise in.wav d.wav --learn 0:01.2-0:01.8; cmp a.wav d.wav");
}
END_TEST

START_TEST(refuses_a_stretch_with_nothing_to_learn) {
  write_stepped("in.wav", WAV_16, 1);
  ends_with(1, "in.wav ends at 2.000 s", "twiddle render denoise in.wav out.wav --learn 1:3");
  ends_with(1, "in.wav ends at 2.000 s", "twiddle render denoise in.wav out.wav --learn 1e30:");
  ends_with(1, "nothing was learned", "twiddle render denoise in.wav out.wav --learn 1:1.001");
  succeeds("test ! -e out.wav");
}
END_TEST

START_TEST(a_preset_serves_any_channel_count_and_other_hosts) {
  write_stepped("learned.wav", WAV_FLOAT, _i);
  succeeds("twiddle render denoise learned.wav --learn 1.1:2 adaptive=off reduction=20 --save-preset "
           "'Caf\u00E9 \"5%%\"'");
  for (int channels = 1; channels <= 3; ++channels) {
    write_stepped("in.wav", WAV_FLOAT, channels);
    succeeds("twiddle render denoise in.wav out.wav --preset 'caf\u00E9 \"5%%\"'");
    ck_assert_double_gt(reduction("out.wav", channels - 1, 0), 12);
  }

  // As Ardour finds and loads it.
  setenv("LV2_PATH", text_format("%s/.lv2:%s/..", test_setting("HOME"), test_setting("TWIDDLE_BUNDLE")).text,
         1);
  HostWorld* world = host_world_new(NULL, NULL);
  const HostPlugin* plugin =
      host_find_plugin(world, _i == 1 ? "urn:twiddle:denoise-stereo" : "urn:twiddle:denoise", NULL);
  ck_assert_ptr_nonnull(plugin);
  HostPresets presets = host_presets(plugin);
  HostInstance* instance =
      host_instance_new(plugin, &(HostOptions){.rate = 44100, .features = HOST_FEATURES_ALL}, NULL);
  ck_assert(instance && presets.count > 0);
  ck_assert_str_eq(presets.items[0].label, "Caf\u00E9 \"5%\"");
  LilvState* state = host_preset_open(world, presets.items[0].uri, NULL);
  ck_assert(state && host_state_restore(instance, state, HOST_RESTORE_WITH_WORKER, NULL));
  host_activate(instance);
  host_run_empty(instance);
  ck_assert_float_eq(host_get(instance, "has_profile"), 1);
  ck_assert_float_eq(host_get(instance, "learn"), 0);
  ck_assert_float_eq(host_get(instance, "reduction"), 20);
  host_state_free(world, state);
  host_instance_free(instance);
  host_presets_free(&presets);
  host_world_free(world);
}
END_TEST

START_TEST(finds_a_preset_by_name_or_path) {
  write_noise("in.wav", WAV_FLOAT, 2);
  succeeds("twiddle render eq in.wav factory.wav --preset rumble-filter; if cmp -s factory.wav in.wav; then "
           "exit 9; fi;"
           "twiddle render eq in.wav own.wav b1_gain=3 --save-preset 'Rumble Filter';"
           "twiddle render eq in.wav --preset 'Rumble filter' --save-preset kept/low.lv2; mv kept moved;"
           "for preset in 'Rumble filter' moved/low.lv2/ moved/low.lv2/state.ttl; do"
           "  twiddle render eq in.wav out.wav --preset \"$preset\"; cmp own.wav out.wav; done;"
           "LV2_PATH=~/moved twiddle render eq b1_gain=0 in.wav out.wav --preset LOW");
  ck_assert_double_le(difference("in.wav", "out.wav"), NEUTRAL_ERROR);
}
END_TEST

START_TEST(saving_again_replaces_every_channel) {
  write_noise("three.wav", WAV_16, 3);
  write_noise("one.wav", WAV_16, 1);
  succeeds("twiddle render eq three.wav b1_gain=9 --save-preset x; twiddle render eq one.wav --save-preset X;"
           "twiddle render eq three.wav out.wav --preset x; test $(ls -A .lv2 | wc -l) = 1");
  ck_assert_double_eq(difference("three.wav", "out.wav"), 0);
  ends_with(1, "cannot save the preset", "ulimit -f 1; twiddle render eq one.wav b1_gain=9 --save-preset x");
  succeeds(
      "twiddle render eq one.wav out.wav --preset x; cmp one.wav out.wav; test $(ls -A .lv2 | wc -l) = 1");
}
END_TEST

START_TEST(refuses_a_preset_that_does_not_fit) {
  write_noise("in.wav", WAV_16, 1);
  succeeds("twiddle render denoise in.wav --save-preset ./a.lv2; mkdir music");
  ends_with(2, "Did you mean 'Rumble filter'?", "twiddle render eq in.wav out.wav --preset rumbel-filter");
  ends_with(2, "not for eq", "twiddle render eq in.wav out.wav --preset a.lv2");
  ends_with(2, "is not an LV2 preset", "echo words > b.ttl; twiddle render eq in.wav out.wav --preset b.ttl");
  ends_with(2, "damaged at line",
            "twiddle render eq in.wav --save-preset cut; truncate -s 900 .lv2/*/state.ttl;"
            "twiddle render eq in.wav out.wav --preset cut");
  ends_with(1, "is not a saved preset", "twiddle render eq in.wav out.wav --save-preset music/");
  ends_with(1, "must be UTF-8", "twiddle render eq in.wav out.wav --save-preset caf\xE9");
  ends_with(1, "must be UTF-8", "twiddle render eq in.wav out.wav --save-preset ./caf\xE9.lv2");
  ends_with(1, "newer Twiddle",
            "sed -i '/state#version/s/\"1\"/\"99\"/' a.lv2/state.ttl; twiddle render denoise in.wav out.wav "
            "-p a.lv2");
  ends_with(1, "is one mistyped?",
            "sed -i 's/state#version/state#verison/' a.lv2/state.ttl; twiddle render denoise in.wav out.wav "
            "-p a.lv2");
  succeeds("test ! -e out.wav");
}
END_TEST

START_TEST(names_each_preset_once) {
  write_noise("in.wav", WAV_16, 1);
  ends_with(2, "It has Field recording, Live microphone, Mains hum, Podcast voice, room, Tape hiss.",
            "twiddle render denoise in.wav --save-preset room; twiddle render denoise in.wav out.wav -p x");
}
END_TEST

static const struct {
  const char* edit;
  const char* message;
} edits[] = {
    {"sed s/reduction/reducton/", "no control 'reducton'. Did you mean 'reduction'?"},
    {"sed s/reduction/Reduction/", "'Reduction' must be written 'reduction'"},
    {"sed s/23.0/230/", "reduction is 230, but takes 0 to 40"},
    {"sed 's/23.0/\"loud\"/'", "reduction is not a number"},
    {"sed s/23.0/21,5/", "reduction has 2 values"},
    {"sed s/pset:value/pset:valeu/", "one pset:value, not 'pset:valeu'"},
    {"sed s/lv2:port/lv2:prot/", "does not stand under lv2:port"},
    {"sed s/state:state/state:stat/", "'state:stat' is no property"},
    {"sed s/xsd:int/xds:int/", "'xds:int' has a prefix that no @prefix declares"},
    {"{ cat; echo '<> state:state [ <#p> [ a atom:Vector ] ] .'; }", "'atom:Vector' is in no state"},
    {"{ cat; printf '<#x> <#p> '; printf '[ <#p> %.0s' {1..100000}; }", "nested too deeply"},
    {"{ cat; printf '<#x> <#p> '; printf '( %.0s' {1..100000}; }", "nested too deeply"},
    {"{ cat; echo '<> state:state _:a . _:a <#p> _:a .'; }", "in two places"},
    {"{ cat; truncate -s 65M b.ttl; }", "the limit is 64 MiB"},
    {"{ cat; echo '<> state:state [ <#p> <100%> ] .'; }", "stray percent sign"},
    {"iconv -t UTF-16", "is in UTF-16"},
    {"sed d", "is empty"},
};

START_TEST(names_the_mistake_in_an_edited_preset) {
  write_noise("in.wav", WAV_16, 1);
  succeeds("twiddle render denoise in.wav reduction=23 --save-preset ./a.lv2; %s < a.lv2/state.ttl > b.ttl",
           edits[_i].edit);
  ends_with(2, edits[_i].message, "twiddle render denoise in.wav out.wav --preset b.ttl");
}
END_TEST

START_TEST(every_factory_preset_is_accepted) {
  write_noise("in.wav", WAV_16, 1);
  succeeds("for plugin in $(twiddle list | cut -d' ' -f1); do"
           "  twiddle info $plugin | sed -n '/^Presets:/,$s/^  //p' | while read -r preset; do"
           "    twiddle render -q $plugin in.wav out.wav -p \"$preset\"; done; done; test -e out.wav");
}
END_TEST

START_TEST(warns_if_there_is_no_profile_to_go_by) {
  write_noise("in.wav", WAV_16, 1);
  ends_with(0, "give one with --learn", "twiddle render denoise in.wav out.wav adaptive=off");
}
END_TEST

void add_preset_tests(Suite* suite) {
  TCase* tests = add_command_case(suite, "presets");
  add_rows(tests, learns_each_channel_from_the_stretch_and_treats_the_whole, 1, 4);
  tcase_add_test(tests, learns_alike_from_a_file_a_decoder_and_a_pipe);
  tcase_add_test(tests, refuses_a_stretch_with_nothing_to_learn);
  add_rows(tests, a_preset_serves_any_channel_count_and_other_hosts, 1, 3);
  tcase_add_test(tests, finds_a_preset_by_name_or_path);
  tcase_add_test(tests, saving_again_replaces_every_channel);
  tcase_add_test(tests, refuses_a_preset_that_does_not_fit);
  tcase_add_test(tests, names_each_preset_once);
  add_rows(tests, names_the_mistake_in_an_edited_preset, 0, COUNT(edits));
  tcase_add_test(tests, every_factory_preset_is_accepted);
  tcase_add_test(tests, warns_if_there_is_no_profile_to_go_by);
}
