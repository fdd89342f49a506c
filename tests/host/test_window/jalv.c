// The window in jalv.gtk3, with a real pointer, while hiss plays through JACK.

#include "tests/host/support/jack_server.h"
#include "tests/host/test_window/cases.h"
#include "tests/support/random.h"

#include <math.h>
#include <stdatomic.h>

#define HISS 0.01

typedef struct {
  jack_port_t* send;
  jack_port_t* receive;
  Random random;
  _Atomic(float) reduction; ///< dB, in the last period
} Player;

static int play(jack_nframes_t frames, void* argument) {
  Player* player = argument;
  const float* heard = jack_port_get_buffer(player->receive, frames);
  double energy = 0.0;
  for (jack_nframes_t i = 0; i < frames; ++i) {
    energy += (double)heard[i] * heard[i];
  }
  player->reduction = (float)(20.0 * log10(HISS / sqrt(energy / frames)));
  random_fill_gaussian(&player->random, jack_port_get_buffer(player->send, frames), frames, HISS);
  return 0;
}

static bool is_near(const Player* player, float decibels) {
  return fabsf(player->reduction - decibels) < 1.0f;
}

START_TEST(xdotool_turns_a_knob_and_the_sound_follows) {
  Frame* frame = frame_open("denoise", 1.0f);
  const Point knob = frame_find(frame, "reduction", false);
  const float initial = host_get(frame->instance, "reduction");
  host_instance_free(frame_close(frame));

  JackServer server = jack_server_start(FRAME_RATE, 1024);
  const Text name = jack_server_client_name(&server, "gtk");
  const ProcessOptions options = {.env = STRINGS(lv2_path_setting().text,
                                                 text_format("HOME=%s", scratch_folder().text).text,
                                                 "NO_AT_BRIDGE=1", "GDK_BACKEND=x11", "GDK_SCALE")};
  Process* jalv = process_start(STRINGS("jalv.gtk3", "-n", name.text, "urn:twiddle:denoise"), &options);
  jack_client_t* client = jack_server_connect(&server, "player");
  Player player = {jack_port_register(client, "send", JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0),
                   jack_port_register(client, "receive", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0),
                   {1},
                   0.0f};
  jack_set_process_callback(client, play, &player);
  ck_assert_int_eq(jack_activate(client), 0);
  jack_server_link(client, jack_port_name(player.send), text_format("%s:in", name.text).text);
  jack_server_link(client, text_format("%s:out", name.text).text, jack_port_name(player.receive));
  for (Patience patience = patience_start(); !is_near(&player, initial);) {
    ck_assert_msg(patience_wait(&patience), "the hiss is not reduced: %s", process_summary(jalv));
  }

  // Dragging far up sets the knob to its end, so it does no harm to repeat it while the window is opening.
  const Text script =
      text_format("search --sync --onlyvisible --name ^Denoise$ mousemove --window %%1 %d %d "
                  "mousedown 1 mousemove_relative -- 0 -150 mousemove_relative -- 0 -150 mouseup 1 sleep 0.5",
                  knob.x, knob.y);
  for (Patience patience = patience_start(); !is_near(&player, 40.0f);) {
    ck_assert_msg(patience_wait(&patience), "the knob has no effect: %s", process_summary(jalv));
    process_expect_success(STRINGS("sh", "-c", "xdotool $0", script.text), NULL);
  }
  ck_assert(process_is_running(jalv));
  jack_client_close(client);
  process_free(jalv);
  jack_server_stop(&server);
}
END_TEST

void add_jalv_tests(TCase* tests) {
  tcase_add_test(tests, xdotool_turns_a_knob_and_the_sound_follows);
}
