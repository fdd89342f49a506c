// The headphone example in a PipeWire of the test's own, with no sound card and no session manager.

#include "tests/host/support/filter_file.h"
#include "tests/host/test_hosts/hosts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define PLACEHOLDER "/path/to/ParametricEQ.txt"
#define MODULES                                                                                              \
  "context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert"                                  \
  "  support.* = support/libspa-support }\n"                                                                 \
  "context.modules = [ { name = libpipewire-module-protocol-native } { name = libpipewire-module-metadata }" \
  "  { name = libpipewire-module-client-node } { name = libpipewire-module-adapter }"

enum { TONE_HZ = 1000, TONE_SECONDS = 30, STRETCH = RATE / 100, STRETCHES = 31 };

static const char client_config[] = "context.properties = { support.dbus = false }\n" MODULES " ]\n";
static const char daemon_config[] =
    "context.properties = { core.daemon = true core.name = pipewire-0 support.dbus = false }\n" MODULES
    "  { name = libpipewire-module-spa-node-factory } { name = libpipewire-module-link-factory }"
    "  { name = libpipewire-module-access } ]\n"
    "context.objects = [ { factory = spa-node-factory args = { factory.name = support.node.driver"
    "  node.name = clock priority.driver = 20000 } } ]\n";

static void install_example(const char* folder, const char* filters) {
  char* const example = file_read(
      text_format("%s/examples/pipewire-headphones.conf", test_setting("TWIDDLE_SOURCE")).text, NULL);
  const char* const modules = strstr(example, "context.modules");
  const char* const place = modules ? strstr(modules, PLACEHOLDER) : NULL;
  ck_assert_ptr_nonnull(place);
  ck_assert_ptr_nonnull(strstr(example, "Environment=TWIDDLE_EQ_FILTERS=" PLACEHOLDER));
  ck_assert_ptr_nonnull(strstr(modules, fixture_plugin("eq-stereo")->path_parameter));
  ck_assert_int_eq(mkdir(text_format("%s/pipewire.conf.d", folder).text, S_IRWXU), 0);
  write_in(
      folder, "pipewire.conf.d/headphones.conf",
      text_format("%.*s%s%s", (int)(place - modules), modules, filters, place + strlen(PLACEHOLDER)).text);
  free(example);
}

static bool prints(const char* const* argv, const char* text, const ProcessOptions* options) {
  Process* const process = process_run(argv, options);
  const bool has_text = strstr(process_output(process, NULL), text);
  process_free(process);
  return has_text;
}

// What a session manager would do, once the node is there.
static void make_ports(const char* node, const char* direction, const ProcessOptions* options) {
  const Text config =
      text_format("{ direction: %s, mode: dsp, format: { mediaType: audio, mediaSubtype: raw, format: F32P,"
                  " rate: %d, channels: 2, position: [ FL, FR ] } }",
                  direction, RATE);
  const Text port = text_format("%s:", node);
  for (const Patience patience = patience_start(); !prints(STRINGS("pw-link", "-io"), port.text, options);) {
    ck_assert_msg(patience_wait(&patience), "PipeWire has no node %s", node);
    Process* const manager =
        process_run(STRINGS("pw-cli", "set-param", node, "PortConfig", config.text), options);
    ck_assert_msg(process_wait(manager) < PROCESS_SIGNALLED, "%s", process_summary(manager));
    process_free(manager);
  }
}

static void link_nodes(const char* from, const char* to, const ProcessOptions* options) {
  process_expect_success(STRINGS("pw-link", text_format("%s_FL", from).text, text_format("%s_FL", to).text),
                         options);
  process_expect_success(STRINGS("pw-link", text_format("%s_FR", from).text, text_format("%s_FR", to).text),
                         options);
}

static int by_value(const void* a, const void* b) {
  return (*(const double*)a > *(const double*)b) - (*(const double*)a < *(const double*)b);
}

// The median level of stretches in which both sides sound, as a busy machine drops some. NaN if there are too
// few.
static double recorded_level(Process* recorder, size_t channel) {
  size_t size = 0;
  const char* const bytes = process_output(recorder, &size);
  double levels[STRETCHES];
  size_t count = 0;
  float frames[STRETCH][2];
  for (size_t start = 0; count < STRETCHES && start + sizeof frames <= size; start += sizeof frames) {
    memcpy(frames, bytes + start, sizeof frames);
    double powers[2] = {0.0, 0.0};
    for (size_t n = 0; n < 2 * STRETCH; ++n) {
      powers[n % 2] += (double)frames[n / 2][n % 2] * frames[n / 2][n % 2] / STRETCH;
    }
    levels[count] = 10.0 * log10(powers[channel]);
    count += powers[0] > 0.0 && powers[1] > 0.0;
  }
  qsort(levels, count, sizeof *levels, by_value);
  return count == STRETCHES ? levels[STRETCHES / 2] : NAN;
}

START_TEST(the_headphone_example_corrects_the_desktop) {
  const Text folder = scratch_folder();
  const Text filters = write_in(folder.text, "ParametricEQ.txt",
                                "Preamp: -2 dB\nChannel: R\nFilter 1: ON PK Fc 1000 Hz Gain -7 dB Q 2\n");
  write_in(folder.text, "pipewire.conf", daemon_config);
  write_in(folder.text, "client.conf", client_config);
  write_in(folder.text, "client-rt.conf", client_config);
  install_example(folder.text, filters.text);
  Audio tone = audio_tone(TONE_SECONDS * RATE, RATE, TONE_HZ);
  const Text tone_path = text_format("%s/tone.wav", folder.text);
  audio_write(&tone, 2, RATE, tone_path.text);
  const Audio steady = audio_from(&tone, tone.frames - RATE);
  const double level = audio_level(&steady, 0);
  audio_free(&tone);

  const Text settings[] = {text_format("PIPEWIRE_RUNTIME_DIR=%s", folder.text),
                           text_format("PIPEWIRE_CONFIG_DIR=%s", folder.text),
                           text_format("TWIDDLE_EQ_FILTERS=%s", filters.text), lv2_path_setting()};
  const ProcessOptions options = {.env = STRINGS(settings[0].text, settings[1].text, settings[2].text,
                                                 settings[3].text, "PIPEWIRE_REMOTE", "PIPEWIRE_CORE")};
  Process* const daemon = process_start(STRINGS("pipewire"), &options);
  for (const Patience patience = patience_start();
       access(text_format("%s/pipewire-0", folder.text).text, F_OK);) {
    ck_assert_msg(process_is_running(daemon) && patience_wait(&patience), "%s", process_summary(daemon));
  }
  make_ports("twiddle_headphones", "Input", &options);
  make_ports("twiddle_headphones_out", "Output", &options);
  Process* const recorder = process_start(
      STRINGS("pw-record", "--target=0", "--format=f32", "-P", "{ node.name = ears }", "-"), &options);
  make_ports("ears", "Input", &options);
  link_nodes("twiddle_headphones_out:output", "ears:input", &options);
  Process* const player = process_start(
      STRINGS("pw-play", "--target=0", "-P", "{ node.name = music }", tone_path.text), &options);
  make_ports("music", "Output", &options);
  link_nodes("music:output", "twiddle_headphones:playback", &options);

  for (const Patience patience = patience_start(); isnan(recorded_level(recorder, 0));) {
    ck_assert_msg(process_is_running(player) && patience_wait(&patience), "no sound: %s",
                  process_summary(daemon));
  }
  ck_assert_double_eq_tol(recorded_level(recorder, 0) - level, -2.0, 0.05);
  ck_assert_double_eq_tol(recorded_level(recorder, 1) - level, -9.0, 0.05);
  process_free(player);
  process_free(recorder);
  process_free(daemon);
}
END_TEST

void add_pipewire_tests(TCase* tests) {
  tcase_add_test(tests, the_headphone_example_corrects_the_desktop);
}
