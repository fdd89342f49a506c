// Each plugin in jalv, between a JACK client that plays and one that records.

#include "tests/host/support/filter_file.h"
#include "tests/host/support/jack_server.h"
#include "tests/host/test_hosts/hosts.h"

#include <stdatomic.h>
#include <string.h>

enum {
  PERIOD = 1024,
  FRAMES = 24 * PERIOD,
  SETTLE_CYCLES = 3, ///< For new connections to take effect
  RESPONSE_FRAMES = 6000,
};

typedef struct {
  jack_client_t* player;
  jack_client_t* recorder;
  jack_port_t* outputs[AUDIO_CHANNELS];
  jack_port_t* inputs[AUDIO_CHANNELS];
  Audio signal;
  Audio recording;
  atomic_bool should_start;
  atomic_size_t cycles;
  atomic_size_t first_cycle; ///< In which the signal starts
} Loop;

/// Where a cycle lies in the signal, or FRAMES if outside.
static size_t position_of(const Loop* loop) {
  const size_t cycle = loop->cycles;
  const size_t first = loop->first_cycle;
  return cycle >= first && cycle - first < FRAMES / PERIOD ? (cycle - first) * PERIOD : FRAMES;
}

static int play(jack_nframes_t frames, void* data) {
  Loop* loop = data;
  if (atomic_exchange(&loop->should_start, false)) {
    loop->first_cycle = loop->cycles + 1;
  }
  ++loop->cycles;
  const size_t position = position_of(loop);
  for (size_t c = 0; c < AUDIO_CHANNELS; ++c) {
    float* samples = jack_port_get_buffer(loop->outputs[c], frames);
    for (size_t i = 0; i < PERIOD; ++i) {
      samples[i] = position < FRAMES ? loop->signal.channels[c][position + i] : 0.0f;
    }
  }
  return 0;
}

static int record(jack_nframes_t frames, void* data) {
  Loop* loop = data;
  const size_t position = position_of(loop);
  for (size_t c = 0; position < FRAMES && c < AUDIO_CHANNELS; ++c) {
    memcpy(loop->recording.channels[c] + position, jack_port_get_buffer(loop->inputs[c], frames),
           PERIOD * sizeof(float));
  }
  return 0;
}

static jack_client_t* open_end(const JackServer* server, Loop* loop, bool plays) {
  jack_client_t* client = jack_server_connect(server, plays ? "player" : "recorder");
  jack_port_t** ports = plays ? loop->outputs : loop->inputs;
  for (size_t c = 0; c < AUDIO_CHANNELS; ++c) {
    ports[c] = jack_port_register(client, text_format("%zu", c).text, JACK_DEFAULT_AUDIO_TYPE,
                                  plays ? JackPortIsOutput : JackPortIsInput, 0);
    ck_assert_ptr_nonnull(ports[c]);
  }
  ck_assert_int_eq(jack_set_process_callback(client, plays ? play : record, loop), 0);
  ck_assert_int_eq(jack_activate(client), 0);
  return client;
}

static void await_cycle(const Loop* loop, size_t cycle) {
  for (const Patience patience = patience_start(); loop->cycles < cycle;) {
    ck_assert_msg(patience_wait(&patience), "JACK has stopped");
  }
}

static void connect_plugin(Loop* loop, const HostPlugin* plugin, const char* client) {
  size_t inputs = 0;
  size_t outputs = 0;
  for (const HostPort* port = plugin->ports; port < plugin->ports + plugin->port_count; ++port) {
    const Text name = text_format("%s:%s", client, port->symbol);
    if (port->kind == HOST_PORT_AUDIO && port->is_input) {
      jack_server_link(loop->player, jack_port_name(loop->outputs[inputs++]), name.text);
    } else if (port->kind == HOST_PORT_AUDIO) {
      jack_server_link(loop->player, name.text, jack_port_name(loop->inputs[outputs++]));
    }
  }
}

// Some versions of jalv post the latency on the port opposite to the one that JACK expects, so either will
// do.
static size_t latency_in_jack(const Loop* loop, const HostPlugin* plugin, const char* client) {
  size_t most = 0;
  for (const HostPort* port = plugin->ports; port < plugin->ports + plugin->port_count; ++port) {
    if (port->kind == HOST_PORT_AUDIO) {
      jack_latency_range_t range;
      jack_port_t* posted = jack_port_by_name(loop->player, text_format("%s:%s", client, port->symbol).text);
      jack_port_get_latency_range(posted, JackCaptureLatency, &range);
      most = range.max > most ? range.max : most;
    }
  }
  return most;
}

// Before the signal, the plugin ran on silence for some cycles. Only a bound on their number is known.
static bool matches_offline(const Loop* loop, HostInstance* instance, size_t most_silent_cycles) {
  Audio silence = audio_new(most_silent_cycles * PERIOD);
  Audio offline = audio_new(FRAMES);
  bool matches = false;
  for (size_t cycles = most_silent_cycles; cycles > 0 && !matches; --cycles) {
    host_deactivate(instance);
    host_activate(instance);
    Audio dropped = audio_new(cycles * PERIOD);
    fixture_run(instance, audio_inputs(&silence), dropped.channels, dropped.frames);
    fixture_run(instance, audio_inputs(&loop->signal), offline.channels, FRAMES);
    matches = audio_first_difference(&loop->recording, &offline) == FRAMES;
    audio_free(&dropped);
  }
  audio_free(&offline);
  audio_free(&silence);
  return matches;
}

/// Saves the settings that jalv is to start with.
static Text save_settings(HostInstance* instance) {
  const Text folder = scratch_folder();
  const char* parameter = host_instance_plugin(instance)->path_parameter;
  if (parameter && takes_filter_file(host_instance_plugin(instance))) {
    ck_assert(host_restore_path(instance, parameter, write_filter_file(folder.text, 1).text,
                                HOST_RESTORE_AT_ONCE, NULL));
  } else if (parameter) {
    const Text file = text_format("%s/response.wav", folder.text);
    Audio response = audio_hiss(RESPONSE_FRAMES, RATE);
    audio_write(&response, 1, RATE, file.text);
    audio_free(&response);
    ck_assert(host_restore_path(instance, parameter, file.text, HOST_RESTORE_AT_ONCE, NULL));
  }
  ck_assert(host_preset_save(instance, folder.text, "Settings", NULL));
  return folder;
}

static void expect_same_in_jalv(const JackServer* server, Loop* loop, const HostPlugin* plugin) {
  HostInstance* instance = audible_instance(plugin);
  const Text settings = save_settings(instance);
  host_run_empty(instance);

  const Text client = jack_server_client_name(server, plugin_name(plugin));
  const size_t started = loop->cycles;
  Process* jalv = process_start(STRINGS("jalv", "-x", "-n", client.text, "-l", settings.text),
                                &(ProcessOptions){.env = STRINGS(lv2_path_setting().text)});
  connect_plugin(loop, plugin, client.text);
  for (const Patience patience = patience_start();
       latency_in_jack(loop, plugin, client.text) != host_latency(instance);) {
    ck_assert_msg(patience_wait(&patience), "JACK does not see the latency of %s\n%s", plugin->uri,
                  process_summary(jalv));
  }

  await_cycle(loop, loop->cycles + SETTLE_CYCLES);
  loop->should_start = true;
  await_cycle(loop, loop->cycles + 2);
  const size_t first = loop->first_cycle;
  await_cycle(loop, first + FRAMES / PERIOD);
  process_free(jalv);

  ck_assert_msg(audio_level(&loop->recording, 0) > -60.0, "%s is silent in jalv", plugin->uri);
  ck_assert_msg(matches_offline(loop, instance, first - started), "%s sounds different in jalv", plugin->uri);
  host_instance_free(instance);
}

START_TEST(jalv_gives_the_same_bits_as_offline_and_posts_the_latency) {
  JackServer server = jack_server_start(RATE, PERIOD);
  Loop loop = {
      .signal = audio_programme(FRAMES, RATE), .recording = audio_new(FRAMES), .first_cycle = SIZE_MAX};
  loop.player = open_end(&server, &loop, true);
  loop.recorder = open_end(&server, &loop, false);
  for (size_t i = 0; i < host_plugin_count(fixture_world()); ++i) {
    expect_same_in_jalv(&server, &loop, plugin_at(i));
  }
  jack_client_close(loop.recorder);
  jack_client_close(loop.player);
  jack_server_stop(&server);
  audio_free(&loop.recording);
  audio_free(&loop.signal);
}
END_TEST

void add_jack_tests(TCase* tests) {
  tcase_add_test(tests, jalv_gives_the_same_bits_as_offline_and_posts_the_latency);
}
