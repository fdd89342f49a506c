// The hosts that take a file and give one back: lv2apply, and FFmpeg's lv2 filter.

#include "tests/host/test_hosts/hosts.h"

enum { FRAMES = RATE };

/// A control that makes the plugin heard, and its value.
typedef struct {
  const char* symbol;
  Text value;
} Setting;

typedef void FileHost(const HostPlugin* plugin, const Setting* setting, const ProcessOptions* options);

static void run_lv2apply(const HostPlugin* plugin, const Setting* setting, const ProcessOptions* options) {
  process_expect_success(STRINGS("lv2apply", "-i", "in.wav", "-o", "out.wav", "-c", setting->symbol,
                                 setting->value.text, plugin->uri),
                         options);
}

// FFmpeg parses the filter twice, so a colon needs both the quotes and the backslash.
static void run_ffmpeg(const HostPlugin* plugin, const Setting* setting, const ProcessOptions* options) {
  const Text filter = text_format("lv2=p='urn\\:twiddle\\:%s':c='%s=%s'", plugin_name(plugin),
                                  setting->symbol, setting->value.text);
  process_expect_success(
      STRINGS("ffmpeg", "-nostdin", "-i", "in.wav", "-af", filter.text, "-c:a", "pcm_f32le", "out.wav"),
      options);
}

static void expect_same_as_ours(FileHost* host, const HostPlugin* plugin, const Audio* in) {
  const Text folder = scratch_folder();
  audio_write(in, plugin->inputs + plugin->sidechains, RATE, text_format("%s/in.wav", folder.text).text);
  const Setting setting = host_find_port(plugin, AUDIBLE_SYMBOL)
                              ? (Setting){AUDIBLE_SYMBOL, text_format("%g", (double)AUDIBLE_VALUE)}
                              : (Setting){"enabled", {"1"}};
  host(plugin, &setting, &(ProcessOptions){.env = STRINGS(lv2_path_setting().text), .folder = folder.text});
  Audio theirs = audio_read(text_format("%s/out.wav", folder.text).text);

  Audio ours = audio_new(in->frames);
  HostInstance* instance = audible_instance(plugin);
  fixture_run(instance, audio_inputs(in), ours.channels, in->frames);
  ck_assert_uint_eq(theirs.frames, ours.frames);
  ck_assert_msg(audio_level(&theirs, 0) > audio_level(in, 0) - 20.0, "%s is all but silent", plugin->uri);
  const size_t frame = audio_first_difference(&theirs, &ours);
  ck_assert_msg(frame == in->frames, "%s differs from frame %zu on", plugin->uri, frame);
  host_instance_free(instance);
  audio_free(&ours);
  audio_free(&theirs);
}

static void expect_all_same_as_ours(FileHost* host) {
  Audio in = audio_programme(FRAMES, RATE);
  for (size_t i = 0; i < host_plugin_count(fixture_world()); ++i) {
    expect_same_as_ours(host, plugin_at(i), &in);
  }
  audio_free(&in);
}

START_TEST(lv2apply_gives_the_same_bits_as_our_host) {
  expect_all_same_as_ours(run_lv2apply);
}
END_TEST

START_TEST(ffmpeg_gives_the_same_bits_as_our_host) {
  expect_all_same_as_ours(run_ffmpeg);
}
END_TEST

void add_lv2apply_tests(TCase* tests) {
  tcase_add_test(tests, lv2apply_gives_the_same_bits_as_our_host);
}

void add_ffmpeg_tests(TCase* tests) {
  tcase_add_test(tests, ffmpeg_gives_the_same_bits_as_our_host);
}
