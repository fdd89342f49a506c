// One session in Ardour, without its GUI: built, saved, reopened and exported. Each track has a stretch of
// the timeline to itself, so that one export of the master shows them all.

#include "tests/host/test_hosts/hosts.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define EXACT_ERROR 1e-6f
#define LEAST_REDUCTION_DB 6.0
#define ECHO_GAIN 0.5f

enum { REGION = RATE / 2, SLOT = REGION + RATE / 4, ECHO_DELAY = 5000 };

/// The slots after those of the neutral plugins
enum { SLOT_LEARNED, SLOT_UNLEARNED, SLOT_CONVOLVED, SLOT_UNMASKED, EXTRA_SLOTS };

static size_t slot_start(size_t slot) {
  return (slot + 1) * SLOT;
}

static size_t extra_slot(size_t extra) {
  return host_plugin_count(fixture_world()) + extra;
}

/// Ardour's scripts count controls in the order of their ports. Returns -1 if there is no such control.
static int place_of(const HostPlugin* plugin, const char* symbol) {
  int place = 0;
  for (const HostPort* port = plugin->ports; port < plugin->ports + plugin->port_count; ++port) {
    if (!strcmp(port->symbol, symbol)) {
      return place;
    }
    place += port->kind == HOST_PORT_CONTROL;
  }
  return -1;
}

static void plan_track(FILE* plan, const char* name, size_t slot, const char* files, const char* more) {
  fprintf(plan, "track{name='%s', start=%zu, length=%d, files={%s}, %s}\n", name, slot_start(slot), REGION,
          files, more);
}

static void plan_neutral_track(FILE* plan, size_t slot) {
  const HostPlugin* plugin = plugin_at(slot);
  const int amount = place_of(plugin, host_find_port(plugin, "reduction") ? "reduction" : "depth");
  const Text controls = amount < 0 ? (Text){""} : text_format("[%d]=0", amount);
  plan_track(plan, plugin_name(plugin), slot, plugin->inputs == 1 ? "'left.wav'" : "'left.wav', 'right.wav'",
             text_format("uri='%s', controls={%s}", plugin->uri, controls.text).text);
}

static void write_plan(const char* folder) {
  FILE* plan = fopen(text_format("%s/plan.lua", folder).text, "w");
  ck_assert_ptr_nonnull(plan);
  fprintf(plan, "RATE = %d\nLENGTH = %zu\n", RATE, slot_start(extra_slot(EXTRA_SLOTS)));
  for (size_t slot = 0; slot < host_plugin_count(fixture_world()); ++slot) {
    plan_neutral_track(plan, slot);
  }

  const HostPlugin* denoise = fixture_plugin("denoise");
  const Text fixed = text_format("uri='%s', controls={[%d]=0}", denoise->uri, place_of(denoise, "adaptive"));
  plan_track(
      plan, "learned", extra_slot(SLOT_LEARNED), "'hiss.wav'",
      text_format("uri='%s', preset='Learning', learn=%d", denoise->uri, place_of(denoise, "learn")).text);
  plan_track(plan, "unlearned", extra_slot(SLOT_UNLEARNED), "'hiss.wav'", fixed.text);
  plan_track(plan, "convolved", extra_slot(SLOT_CONVOLVED), "'left.wav'",
             "uri='urn:twiddle:convolve', preset='Echo'");
  plan_track(plan, "music", extra_slot(SLOT_UNMASKED), "'hiss.wav'",
             "uri='urn:twiddle:unmask', side='speaker'");
  plan_track(plan, "speaker", extra_slot(SLOT_UNMASKED), "'voice.wav'", "");
  ck_assert_int_eq(fclose(plan), 0);
}

static void write_channel(const char* folder, const char* name, const Audio* audio, size_t channel) {
  audio_write(&(Audio){{audio->channels[channel]}, audio->frames}, 1, RATE,
              text_format("%s/%s", folder, name).text);
}

/// A script cannot open a file dialog, so the file comes in a preset. Returns the instance that saved it.
static HostInstance* save_echo_preset(const char* folder) {
  Audio response = audio_new(ECHO_DELAY + 1);
  response.channels[0][0] = 1.0f;
  response.channels[0][ECHO_DELAY] = ECHO_GAIN;
  write_channel(folder, "echo.wav", &response, 0);
  audio_free(&response);
  HostInstance* instance = fixture_instance("convolve", RATE);
  ck_assert(host_restore_path(instance, host_instance_plugin(instance)->path_parameter,
                              text_format("%s/echo.wav", folder).text, HOST_RESTORE_AT_ONCE, NULL));
  ck_assert(host_preset_save(instance, text_format("%s/presets/echo.lv2", folder).text, "Echo", NULL));
  return instance;
}

static void save_learning_preset(const char* folder) {
  HostInstance* instance = fixture_instance("denoise", RATE);
  fixture_set(instance, "adaptive", 0.0f);
  fixture_set(instance, "learn", 1.0f);
  ck_assert(
      host_preset_save(instance, text_format("%s/presets/learning.lv2", folder).text, "Learning", NULL));
  host_instance_free(instance);
}

/// The interpreter carries Ardour's major version in its name.
static Text ardour_lua(void) {
  enum { OLDEST = 7, NEWEST = 12 };
  for (int version = NEWEST; version >= OLDEST; --version) {
    const Text tool = text_format("ardour%d-lua", version);
    Process* search = process_run(STRINGS("sh", "-c", "command -v \"$0\"", tool.text), NULL);
    const int status = process_wait(search);
    process_free(search);
    if (status == 0) {
      return tool;
    }
  }
  ck_abort_msg("Ardour is not installed: run ./waf setup test");
  return (Text){""};
}

static void expect_latencies(Process* script) {
  for (size_t i = 0; i < host_plugin_count(fixture_world()); ++i) {
    const char* name = plugin_name(plugin_at(i));
    HostInstance* instance = fixture_instance(name, RATE);
    host_run_empty(instance);
    for (const char* const* stage = STRINGS("new", "reopened"); *stage; ++stage) {
      const Text line = text_format("%s %s has latency %zu.", *stage, name, host_latency(instance));
      ck_assert_msg(strstr(process_output(script, NULL), line.text), "missing: %s\n%s", line.text,
                    process_summary(script));
    }
    host_instance_free(instance);
  }
}

static Audio build_and_export(const char* folder) {
  const Text settings[] = {text_format("HOME=%s", folder),
                           text_format("ARDOUR_EXPORT_FORMATS_PATH=%s", folder),
                           text_format("%s:%s/presets", lv2_path_setting().text, folder)};
  const ProcessOptions options = {.env = STRINGS(settings[0].text, settings[1].text, settings[2].text,
                                                 "XDG_CONFIG_HOME", "XDG_CACHE_HOME")};
  const Text source =
      text_format("%s/tests/host/test_hosts/ardour_session.lua", test_setting("TWIDDLE_SOURCE"));
  Process* script = process_start(STRINGS(ardour_lua().text, source.text, folder), &options);
  if (!process_await_text(script, "The session is closed.")) {
    const int status = process_stop(script);
    ck_abort_msg("Ardour did not finish, and ended with %d\n%s", status, process_summary(script));
  }
  expect_latencies(script);
  process_free(script);
  return audio_read(text_format("%s/exported.wav", folder).text);
}

static Audio region_of(const Audio* exported, size_t slot) {
  Audio region = audio_from(exported, slot_start(slot));
  region.frames = REGION;
  return region;
}

static void expect_region(const Audio* exported, size_t slot, const Audio* expected, size_t channels,
                          const char* name) {
  const Audio region = region_of(exported, slot);
  for (size_t c = 0; c < channels; ++c) {
    for (size_t i = 0; i < REGION; ++i) {
      const float error = region.channels[c][i] - expected->channels[c][i];
      if (!(fabsf(error) <= EXACT_ERROR)) {
        ck_abort_msg("the export of %s is off by %g at frame %zu", name, (double)error, i);
      }
    }
  }
}

static double drop_db(const Audio* exported, size_t extra, const Audio* hiss) {
  const Audio region = region_of(exported, extra_slot(extra));
  return audio_level(hiss, 0) - audio_level(&region, 0);
}

START_TEST(ardour_sees_latency_keeps_state_and_exports_in_time) {
  const Text folder = scratch_folder();
  Audio programme = audio_programme(REGION, RATE);
  Audio hiss = audio_hiss(REGION, RATE);
  for (size_t i = 0; i < REGION; ++i) {
    hiss.channels[2][i] *= 10.0f;
  }
  write_channel(folder.text, "left.wav", &programme, 0);
  write_channel(folder.text, "right.wav", &programme, 1);
  write_channel(folder.text, "hiss.wav", &hiss, 0);
  write_channel(folder.text, "voice.wav", &hiss, 2);
  ck_assert_int_eq(mkdir(text_format("%s/presets", folder.text).text, S_IRWXU), 0);
  save_learning_preset(folder.text);
  HostInstance* convolve = save_echo_preset(folder.text);
  write_plan(folder.text);

  Audio exported = build_and_export(folder.text);
  ck_assert_uint_eq(exported.frames, slot_start(extra_slot(EXTRA_SLOTS)));
  for (size_t slot = 0; slot < host_plugin_count(fixture_world()); ++slot) {
    expect_region(&exported, slot, &programme, plugin_at(slot)->outputs, plugin_at(slot)->uri);
  }

  ck_assert_double_gt(drop_db(&exported, SLOT_LEARNED, &hiss),
                      drop_db(&exported, SLOT_UNLEARNED, &hiss) + LEAST_REDUCTION_DB);
  ck_assert_double_gt(drop_db(&exported, SLOT_UNMASKED, &hiss), LEAST_REDUCTION_DB);

  Audio echoed = audio_new(REGION);
  fixture_run(convolve, audio_inputs(&programme), echoed.channels, REGION);
  ck_assert_float_ne(echoed.channels[0][ECHO_DELAY + 1], programme.channels[0][ECHO_DELAY + 1]);
  expect_region(&exported, extra_slot(SLOT_CONVOLVED), &echoed, 1, "Convolve's echo");

  host_instance_free(convolve);
  audio_free(&echoed);
  audio_free(&exported);
  audio_free(&hiss);
  audio_free(&programme);
}
END_TEST

void add_ardour_tests(TCase* tests) {
  tcase_add_test(tests, ardour_sees_latency_keeps_state_and_exports_in_time);
}
