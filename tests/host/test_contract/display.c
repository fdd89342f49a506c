// Curves for a window, and the inline display.

#include "plugin/protocol.h"
#include "tests/host/test_contract/fence.h"

#include <lv2/atom/util.h>
#include <lv2/patch/patch.h>

#include <math.h>
#include <string.h>

#define TONE_HZ 1000.0
#define TONE_DB (-12.04)
#define LEVEL_TOLERANCE_DB 1.5 // A Hann window between two bins
#define PITCH_TOLERANCE 0.03

enum { SECOND = (int)RATE, WIDTH = 120, HEIGHT = 80, PIXEL_BYTES = 4 };

typedef struct {
  size_t counts[CURVE_KINDS];
  size_t total;
  float input[TWIDDLE_CURVE_POINTS];
} Received;

static LV2_URID map(const char* uri) {
  return host_map(contract_world(), uri);
}

static void receive_curve(const Rig* rig, const LV2_Atom_Object* message, Received* received) {
  const LV2_Atom_Int* kind = NULL;
  const LV2_Atom_Float* rate = NULL;
  const LV2_Atom_Vector* vector = NULL;
  lv2_atom_object_get(message, map(CURVE_KEY_KIND), &kind, map(CURVE_KEY_RATE), &rate, map(CURVE_KEY_POINTS),
                      &vector, 0);
  EXPECT(rig->mode.name,
         kind && kind->body >= 0 && kind->body < CURVE_KINDS && rate && rate->body == RATE && vector &&
             vector->atom.size == sizeof(vector->body) + sizeof(received->input),
         "sends a curve that is malformed");
  const float* points = (const float*)(vector + 1);
  for (size_t i = 0; i < TWIDDLE_CURVE_POINTS; ++i) {
    EXPECT(rig->mode.name, isfinite(points[i]), "point %zu of curve %d is not finite", i, kind->body);
  }
  if (kind->body == CURVE_INPUT) {
    memcpy(received->input, points, sizeof(received->input));
  }
  ++received->counts[kind->body];
  ++received->total;
}

static void receive(const Rig* rig, const LV2_Atom_Sequence* sequence, Received* received) {
  LV2_ATOM_SEQUENCE_FOREACH(sequence, event) {
    const LV2_Atom_Object* message = (const LV2_Atom_Object*)&event->body;
    if (message->body.otype == map(MESSAGE_CURVE)) {
      receive_curve(rig, message, received);
    }
  }
}

/// Plays one second.
static Received collect(Rig* rig, const Audio* in, const Audio* out) {
  Received received = {0};
  for (size_t start = 0; start + RIG_BLOCK <= SECOND; start += RIG_BLOCK) {
    rig_run(rig, in, out, start, RIG_BLOCK);
    receive(rig, host_notifications(rig->instance), &received);
  }
  return received;
}

static void expect_tone(const Rig* rig, const float* curve) {
  size_t top = 0;
  for (size_t i = 0; i < TWIDDLE_CURVE_POINTS; ++i) {
    top = curve[i] > curve[top] ? i : top;
  }
  const double pitch = twiddle_curve_frequency((double)top);
  EXPECT(rig->mode.name,
         fabs(pitch / TONE_HZ - 1.0) < PITCH_TOLERANCE && fabs(curve[top] - TONE_DB) < LEVEL_TOLERANCE_DB,
         "shows the tone at %.0f Hz and %.1f dB", pitch, (double)curve[top]);
}

START_TEST(curves_flow_only_while_a_window_watches) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_OF_SOUND);
  Audio in = audio_tone(SECOND, RATE, TONE_HZ);
  Audio out = audio_new(SECOND);
  FOR_EACH_MODE(mode, modes) {
    Rig* rig = rig_start(mode, NULL);
    EXPECT(mode->name, !collect(rig, &in, &out).total, "sends curves that nobody asked for");

    host_send_object(rig->instance, MESSAGE_WATCH);
    const Received watched = collect(rig, &in, &out);
    EXPECT(mode->name, watched.counts[CURVE_INPUT] >= CURVES_PER_SECOND - 2, "sends %zu curves a second",
           watched.counts[CURVE_INPUT]);
    for (size_t kind = 0; kind < CURVE_KINDS; ++kind) {
      EXPECT(mode->name, watched.counts[kind] <= CURVES_PER_SECOND + 1, "sends curve %zu too often", kind);
    }
    expect_tone(rig, watched.input);

    if (mode->kind == MODE_DEFAULT) {
      for (int second = 0; second < (int)WATCH_SECONDS; ++second) {
        collect(rig, &in, &out);
      }
      EXPECT(mode->name, !collect(rig, &in, &out).total, "goes on sending to a window that has died");
      host_send_object(rig->instance, MESSAGE_WATCH);
      host_run_empty(rig->instance);
    }
    host_send_object(rig->instance, MESSAGE_UNWATCH);
    EXPECT(mode->name, !collect(rig, &in, &out).total, "goes on sending to a window that has closed");
    rig_free(rig);
  }
  audio_free(&out);
  audio_free(&in);
}
END_TEST

START_TEST(looking_does_not_change_the_sound) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_OF_SOUND);
  const RigOptions cheap = {.rate = CHEAP_RATE};
  Audio in = audio_programme(RIG_FRAMES / 4, CHEAP_RATE);
  FOR_EACH_MODE(mode, modes) {
    Audio expected = render_in_mode(mode, &cheap, &in);
    Rig* rig = rig_start(mode, &cheap);
    host_send_object(rig->instance, MESSAGE_WATCH);
    rig_draw(rig, WIDTH, HEIGHT);
    expect_render(rig, &in, &expected, "being looked at");
    rig_free(rig);
    audio_free(&expected);
  }
  audio_free(&in);
}
END_TEST

// Hosts differ on whether the capacity counts the atom's header. This takes the tighter reading.
START_TEST(a_small_notify_buffer_is_never_overrun) {
  enum { STEP = 8, FINE_BYTES = 256, COARSE_STEP = 104, MOST_BYTES = 12000 };
  const HostPlugin* plugin = contract_plugin(_i);
  const Modes modes = modes_of(plugin, plugin->path_parameter ? MODE_FILE : MODE_DEFAULT);
  Audio in = audio_programme(SECOND / CURVES_PER_SECOND, RATE);
  Rig* rig = rig_new(modes.items, NULL);
  Received received = {0};
  for (uint32_t capacity = sizeof(LV2_Atom); capacity < MOST_BYTES;
       capacity += capacity < FINE_BYTES ? STEP : COARSE_STEP) {
    LV2_Atom* notify = fenced_bytes(capacity);
    *notify = (LV2_Atom){capacity, map(LV2_ATOM__Chunk)};
    connect_atom_ports(rig, false, notify);
    host_send_object(rig->instance, MESSAGE_WATCH);
    host_send_object(rig->instance, LV2_PATCH__Get);
    rig_run(rig, &in, &in, 0, in.frames);
    if (capacity >= sizeof(LV2_Atom_Sequence)) {
      EXPECT(plugin->uri, notify->type == map(LV2_ATOM__Sequence) && lv2_atom_total_size(notify) <= capacity,
             "leaves no valid sequence in %u bytes", capacity);
      receive(rig, (const LV2_Atom_Sequence*)notify, &received);
    }
  }
  EXPECT(plugin->uri, received.total, "sends nothing");
  rig_free(rig);
  audio_free(&in);
}
END_TEST

/// Checks the image's shape, and returns a hash of all its pixels.
static uint32_t look_at(Rig* rig, uint32_t width, uint32_t max_height) {
  enum { HASH_FACTOR = 31 };
  const InlineImage* image = rig_draw(rig, width, max_height);
  if (!image) {
    return 0;
  }
  EXPECT(rig->mode.name,
         image->width == (int)width && image->height > 0 && image->height <= (int)max_height &&
             image->stride >= PIXEL_BYTES * image->width && image->stride % PIXEL_BYTES == 0,
         "draws %d by %d when asked for %u by %u", image->width, image->height, width, max_height);
  uint32_t hash = 1;
  for (int row = 0; row < image->height; ++row) {
    for (int byte = 0; byte < PIXEL_BYTES * image->width; ++byte) {
      hash = hash * HASH_FACTOR + image->data[row * image->stride + byte];
    }
  }
  return hash;
}

START_TEST(the_inline_display_follows_the_audio_at_any_size) {
  static const uint32_t sizes[][2] = {{0, 0}, {1, 1}, {2, 300}, {300, 2}, {37, 41}, {1000, 600}};
  const Modes modes = modes_of(contract_plugin(_i), MODES_OF_SOUND);
  Audio in = audio_programme(RIG_FRAMES / 2, RATE);
  FOR_EACH_MODE(mode, modes) {
    Rig* rig = rig_start(mode, NULL);
    const uint32_t empty = look_at(rig, WIDTH, HEIGHT);
    rig->draw_is_due = false;
    rig_feed(rig, &in);
    EXPECT(mode->name, rig->draw_is_due, "never asks to be drawn");
    const uint32_t playing = look_at(rig, WIDTH, HEIGHT);
    EXPECT(mode->name, empty && playing && empty != playing, "its picture does not show the audio");
    for (size_t i = 0; i < COUNT(sizes); ++i) {
      look_at(rig, sizes[i][0], sizes[i][1]);
    }
    EXPECT(mode->name, look_at(rig, WIDTH, HEIGHT) == playing, "its picture depends on earlier sizes");
    rig_free(rig);
  }
  audio_free(&in);
}
END_TEST

void add_display_tests(Suite* suite) {
  TCase* display = contract_case(suite, "display", NULL);
  contract_add(display, curves_flow_only_while_a_window_watches);
  contract_add(display, looking_does_not_change_the_sound);
  contract_add(display, a_small_notify_buffer_is_never_overrun);
  contract_add(display, the_inline_display_follows_the_audio_at_any_size);
}
