#include "tests/host/test_hosts/hosts.h"

static void expect_same_as_ours(const HostPlugin* plugin, const Audio* in) {
  const Text folder = scratch_folder();
  const Text source = text_format("%s/in.wav", folder.text);
  const Text result = text_format("%s/out.wav", folder.text);
  audio_write(in, plugin->inputs + plugin->sidechains, RATE, source.text);
  const bool needs_control = host_find_port(plugin, AUDIBLE_SYMBOL);
  process_expect_success(STRINGS("lv2apply", "-i", source.text, "-o", result.text, "-c",
                                 needs_control ? AUDIBLE_SYMBOL : "enabled",
                                 text_format("%g", needs_control ? AUDIBLE_VALUE : 1.0).text, plugin->uri),
                         &(ProcessOptions){.env = STRINGS(lv2_path_setting().text)});
  Audio theirs = audio_read(result.text);

  Audio ours = audio_new(in->frames);
  HostInstance* instance = audible_instance(plugin);
  fixture_run(instance, audio_inputs(in), ours.channels, in->frames);
  ck_assert_uint_eq(theirs.frames, ours.frames);
  ck_assert_msg(audio_level(&theirs, 0) > audio_level(in, 0) - 20.0, "%s is all but silent", plugin->uri);
  const size_t frame = audio_first_difference(&theirs, &ours);
  ck_assert_msg(frame == in->frames, "%s differs in lv2apply from frame %zu on", plugin->uri, frame);
  host_instance_free(instance);
  audio_free(&ours);
  audio_free(&theirs);
}

START_TEST(lv2apply_gives_the_same_bits_as_our_host) {
  Audio in = audio_programme(RATE, RATE);
  for (size_t i = 0; i < host_plugin_count(fixture_world()); ++i) {
    expect_same_as_ours(plugin_at(i), &in);
  }
  audio_free(&in);
}
END_TEST

void add_lv2apply_tests(TCase* tests) {
  tcase_add_test(tests, lv2apply_gives_the_same_bits_as_our_host);
}
