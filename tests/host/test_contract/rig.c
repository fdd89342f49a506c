#include "tests/host/test_contract/rig.h"

#include "dsp/stream/sizes.h"
#include "plugin/protocol.h"
#include "tests/host/support/filter_file.h"
#include "tests/host/support/fixture.h"

#include <lv2/worker/worker.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define EXACT_ERROR 1e-6 // -120 dB
#define LEVEL_TOLERANCE_DB 1.0
#define RESPONSE_SECONDS 0.4
#define RESPONSE_PEAK 0.02f
#define LEARN_SECONDS 1.0
#define CAPTURE_SECONDS 0.5
#define HOLD_SECONDS 0.8
#define BAND_GAIN_DB 6.0f

enum { STRIP_WIDTH = 80, STRIP_HEIGHT = 60 };

Text write_response(const HostPlugin* plugin, const char* folder, double rate, unsigned seed) {
  if (takes_filter_file(plugin)) {
    return write_filter_file(folder, (int)seed);
  }
  Audio response = audio_new((size_t)(RESPONSE_SECONDS * rate));
  Random random = {seed};
  for (size_t i = 0; i < 2 * response.frames; ++i) {
    const size_t frame = i / 2;
    const float left = 1.0f - (float)frame / (float)response.frames;
    response.channels[i % 2][frame] = RESPONSE_PEAK * left * left * (float)random_uniform(&random, -1.0, 1.0);
  }
  const Text path = text_format("%s/response %u.wav", folder, seed);
  audio_write(&response, 2, rate, path.text);
  audio_free(&response);
  return path;
}

static Text write_impulse(const HostPlugin* plugin, const char* folder, double rate) {
  if (takes_filter_file(plugin)) {
    return write_filter_file(folder, 0);
  }
  Audio impulse = audio_new((size_t)(RESPONSE_SECONDS * rate));
  impulse.channels[0][0] = 1.0f;
  const Text path = text_format("%s/impulse.wav", folder);
  audio_write(&impulse, 1, rate, path.text);
  audio_free(&impulse);
  return path;
}

static void load_file(Rig* rig) {
  const Text folder = scratch_folder();
  const double rate = rig->options.rate;
  const Text path = rig->options.neutral ? write_impulse(rig->plugin, folder.text, rate)
                                         : write_response(rig->plugin, folder.text, rate, 1);
  HostError error;
  EXPECT(
      rig->mode.name,
      host_restore_path(rig->instance, rig->plugin->path_parameter, path.text, HOST_RESTORE_AT_ONCE, &error),
      "%.500s", error.message);
}

static void load_profile(Rig* rig) {
  Audio hiss = audio_hiss((size_t)(LEARN_SECONDS * rig->options.rate), rig->options.rate);
  rig_learn(rig, &hiss);
  audio_free(&hiss);
}

static void load_held_sound(Rig* rig) {
  Audio sound = audio_programme((size_t)(HOLD_SECONDS * rig->options.rate), rig->options.rate);
  rig_feed(rig, &sound);
  audio_free(&sound);
}

static void set_controls(Rig* rig) {
  FOR_EACH_PORT(port, rig->plugin) {
    // An equaliser does nothing at its defaults.
    const bool lifts = !rig->options.neutral && port->symbol[0] == 'b' && strstr(port->symbol, "_gain");
    host_set(rig->instance, port->symbol,
             lifts ? (port->symbol[1] % 2 ? BAND_GAIN_DB : -BAND_GAIN_DB) : port->default_value);
  }
  if (rig->options.neutral) {
    host_set(rig->instance, "reduction", 0.0f);
    host_set(rig->instance, "depth", 0.0f);
  }
  if (rig->mode.symbol) {
    fixture_set(rig->instance, rig->mode.symbol, rig->mode.value);
  }
}

static void set_up(Rig* rig) {
  set_controls(rig);
  if (rig->mode.kind == MODE_FILE) {
    load_file(rig);
  } else if (rig->mode.kind == MODE_LEARNED) {
    host_activate(rig->instance);
    load_profile(rig);
  } else if (rig->mode.kind == MODE_HELD) {
    host_activate(rig->instance);
    load_held_sound(rig);
  }
  rig_restart(rig);
}

static void queue_draw(void* handle) {
  Rig* rig = handle;
  rig->draw_is_due = true;
}

Rig* rig_new(const Mode* mode, const RigOptions* options) {
  Rig* rig = calloc(1, sizeof(Rig));
  ck_assert_ptr_nonnull(rig);
  rig->mode = *mode;
  rig->plugin = mode->plugin;
  rig->options = options ? *options : (RigOptions){0};
  rig->options.rate = rig->options.rate != 0.0 ? rig->options.rate : RATE;
  rig->inline_host = (InlineDisplayHost){rig, queue_draw};
  rig->inline_feature = (LV2_Feature){INLINE_DISPLAY_QUEUE_DRAW, &rig->inline_host};

  const LV2_Feature* extra = rig->options.extra_feature ? rig->options.extra_feature : &rig->inline_feature;
  HostOptions host = {.rate = rig->options.rate, .manual_worker = rig->options.manual_worker};
  if (!rig->options.no_features) {
    host.features =
        HOST_FEATURES_ALL & ~(strcmp(extra->URI, LV2_WORKER__schedule) ? 0U : HOST_FEATURE_WORKER);
    host.extra_feature = extra;
  }
  HostError error;
  rig->instance = host_instance_new(mode->plugin, &host, &error);
  EXPECT(mode->name, rig->instance, "%.500s", error.message);
  if (!rig->options.no_features) {
    rig->blank = store_save(rig->instance);
  }
  set_up(rig);
  return rig;
}

Rig* rig_start(const Mode* mode, const RigOptions* options) {
  Rig* rig = rig_new(mode, options);
  if (mode->kind == MODE_FROZEN) {
    Audio sound = audio_programme((size_t)(CAPTURE_SECONDS * rig->options.rate), rig->options.rate);
    fixture_set(rig->instance, mode->symbol, 0.0f);
    rig_feed(rig, &sound);
    fixture_set(rig->instance, mode->symbol, mode->value);
    audio_free(&sound);
  }
  return rig;
}

Rig* rig_new_without_state(const Mode* mode, const RigOptions* options) {
  Mode empty = *mode;
  empty.kind = MODE_DEFAULT;
  return rig_new(&empty, options);
}

void rig_free(Rig* rig) {
  host_instance_free(rig->instance);
  store_free(&rig->blank);
  free(rig);
}

void rig_enter(Rig* rig, const Mode* mode) {
  rig->mode = *mode;
  EXPECT(mode->name, store_restore(rig->instance, &rig->blank), "refuses the state of a new instance");
  rig_restart(rig);
  set_up(rig);
}

void rig_restart(Rig* rig) {
  host_deactivate(rig->instance);
  host_activate(rig->instance);
}

InlineImage* rig_draw(Rig* rig, uint32_t width, uint32_t max_height) {
  LilvInstance* instance = host_lilv_instance(rig->instance);
  const InlineDisplayInterface* display =
      lilv_instance_get_extension_data(instance, INLINE_DISPLAY_INTERFACE);
  EXPECT(rig->mode.name, display, "has no inline display");
  return display->render(lilv_instance_get_handle(instance), width, max_height);
}

void rig_look(Rig* rig) {
  if (rig->mode.kind == MODE_WATCHED) {
    host_send_object(rig->instance, MESSAGE_WATCH);
  } else if (rig->mode.kind == MODE_INLINE && atomic_exchange(&rig->draw_is_due, false)) {
    rig_draw(rig, STRIP_WIDTH, STRIP_HEIGHT);
  }
}

void rig_run(Rig* rig, const Audio* in, const Audio* out, size_t start, size_t frames) {
  const Audio sources = audio_from(in, start);
  const Audio sinks = audio_from(out, start);
  host_run(rig->instance, audio_inputs(&sources), sinks.channels, frames);
}

void rig_play(Rig* rig, const Audio* in, const Audio* out, size_t start, size_t frames) {
  for (size_t done = 0; done < frames; done += RIG_BLOCK) {
    rig_look(rig);
    rig_run(rig, in, out, start + done, twiddle_min_size(RIG_BLOCK, frames - done));
  }
}

Audio rig_render(Rig* rig, const Audio* in) {
  const Audio out = audio_new(in->frames);
  rig_play(rig, in, &out, 0, in->frames);
  return out;
}

void rig_feed(Rig* rig, const Audio* in) {
  Audio out = rig_render(rig, in);
  audio_free(&out);
}

void rig_learn(Rig* rig, const Audio* in) {
  fixture_set(rig->instance, "learn", 1.0f);
  rig_feed(rig, in);
  fixture_set(rig->instance, "learn", 0.0f);
  host_run_empty(rig->instance);
}

void rig_disturb(Rig* rig, Random* random) {
  const HostPort* port = NULL;
  do {
    port = &rig->plugin->ports[random_below(random, rig->plugin->port_count)];
  } while (!is_input_control(port));
  const float share =
      port->is_toggled ? (float)random_below(random, 2) : (float)random_uniform(random, 0.0, 1.0);
  const float value = port->is_enumeration
                          ? port->scale_points[random_below(random, port->scale_point_count)].value
                          : port->minimum + share * (port->maximum - port->minimum);
  host_set(rig->instance, port->symbol, value);
}

Audio render_in_mode(const Mode* mode, const RigOptions* options, const Audio* in) {
  Rig* rig = rig_start(mode, options);
  const Audio out = rig_render(rig, in);
  rig_free(rig);
  return out;
}

void expect_same(const Rig* rig, const Audio* heard, const Audio* expected, const char* what) {
  const size_t frame = audio_first_difference(heard, expected);
  EXPECT(rig->mode.name, frame == heard->frames, "%s changes the output from frame %zu on (%.9g for %.9g)",
         what, frame, (double)heard->channels[0][frame], (double)expected->channels[0][frame]);
}

void expect_render(Rig* rig, const Audio* in, const Audio* expected, const char* what) {
  Audio out = rig_render(rig, in);
  expect_same(rig, &out, expected, what);
  audio_free(&out);
}

bool expect_delayed(const Rig* rig, const Audio* in, const Audio* out, size_t start) {
  const size_t latency = host_latency(rig->instance);
  double signal = 0.0;
  double noise = 0.0;
  for (size_t c = 0; c < rig->plugin->outputs; ++c) {
    for (size_t i = start; i < out->frames; ++i) {
      const double expected = i < latency ? 0.0 : in->channels[c][i - latency];
      const double error = out->channels[c][i] - expected;
      EXPECT(rig->mode.name, fabs(error) <= EXACT_ERROR, "at %g Hz and latency %zu, frame %zu is off by %g",
             rig->options.rate, latency, i, error);
      signal += expected * expected;
      noise += error * error;
    }
  }
  EXPECT(rig->mode.name, signal > 0.0 && noise <= signal * EXACT_ERROR * EXACT_ERROR,
         "at %g Hz the error is %.1f dB", rig->options.rate, 10.0 * log10(noise / signal));
  return noise == 0.0;
}

void expect_same_level(const Rig* rig, const Audio* heard, const Audio* expected, const char* what) {
  for (size_t c = 0; c < rig->plugin->outputs; ++c) {
    const double change = audio_level(heard, c) - audio_level(expected, c);
    EXPECT(rig->mode.name, fabs(change) <= LEVEL_TOLERANCE_DB, "%s moves channel %zu by %.1f dB", what, c,
           change);
  }
}
