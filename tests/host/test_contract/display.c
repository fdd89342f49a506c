// Readings and curves for a window, and the inline display.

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

enum {
  SECOND = (int)RATE,
  SPAN = 2 * SECOND / 3,
  SPAN_ROUNDS = 2 * CURVES_PER_SECOND / 3,
  WIDTH = 120,
  HEIGHT = 80,
  PIXEL_BYTES = 4
};

typedef struct {
  size_t counts[CURVE_KINDS];
  size_t total;
  float input[TWIDDLE_CURVE_POINTS];
  ReadingsMessage readings; ///< The last
} Received;

static LV2_URID map(const char* uri) {
  return host_map(contract_world(), uri);
}

static void receive_curve(const Rig* rig, const CurveMessage* curve, Received* received) {
  EXPECT(rig->mode.name, curve->kind < CURVE_KINDS, "sends a curve of no known kind");
  for (size_t i = 0; i < TWIDDLE_CURVE_POINTS; ++i) {
    EXPECT(rig->mode.name, isfinite(curve->points[i]), "point %zu of curve %u is not finite", i, curve->kind);
  }
  if (curve->kind == CURVE_INPUT) {
    memcpy(received->input, curve->points, sizeof(received->input));
  }
  ++received->counts[curve->kind];
}

static void receive(const Rig* rig, const LV2_Atom_Sequence* sequence, Received* received) {
  LV2_ATOM_SEQUENCE_FOREACH(sequence, event) {
    const void* body = LV2_ATOM_BODY_CONST(&event->body);
    const bool is_curve = event->body.type == map(MESSAGE_CURVE);
    if (!is_curve && event->body.type != map(MESSAGE_READINGS)) {
      continue;
    }
    EXPECT(rig->mode.name, event->body.size == (is_curve ? sizeof(CurveMessage) : sizeof(ReadingsMessage)),
           "sends a message of %u bytes", event->body.size);
    EXPECT(rig->mode.name, *(const uint32_t*)body == event->body.size - sizeof(uint32_t),
           "sends a message that would leave jalv 1.6.6 out of step after a torn read");
    if (is_curve) {
      receive_curve(rig, body, received);
    } else {
      received->readings = *(const ReadingsMessage*)body;
    }
    ++received->total;
  }
}

/// Plays all of `in`.
static Received collect(Rig* rig, const Audio* in, const Audio* out) {
  Received received = {0};
  for (size_t start = 0; start + RIG_BLOCK <= in->frames; start += RIG_BLOCK) {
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
  Audio in = audio_tone(SPAN, RATE, TONE_HZ);
  Audio out = audio_new(SPAN);
  FOR_EACH_MODE(mode, modes) {
    Rig* rig = rig_start(mode, NULL);
    EXPECT(mode->name, !collect(rig, &in, &out).total, "sends curves that nobody asked for");

    host_send_object(rig->instance, MESSAGE_WATCH);
    const Received watched = collect(rig, &in, &out);
    EXPECT(mode->name, watched.counts[CURVE_INPUT] >= SPAN_ROUNDS - 1, "sends only %zu curves",
           watched.counts[CURVE_INPUT]);
    for (size_t kind = 0; kind < CURVE_KINDS; ++kind) {
      EXPECT(mode->name, watched.counts[kind] <= SPAN_ROUNDS + 1, "sends curve %zu too often", kind);
      EXPECT(mode->name, watched.counts[kind] || !(watched.readings.kinds & 1U << kind),
             "announces curve %zu and does not send it", kind);
    }
    expect_tone(rig, watched.input);
    EXPECT(mode->name,
           watched.readings.rate == RATE && watched.readings.latency == (float)host_latency(rig->instance),
           "tells the wrong rate or latency");

    if (mode->kind == MODE_DEFAULT) {
      collect(rig, &in, &out);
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

static float peak_of(const Audio* audio, size_t channel) {
  float peak = 0.0f;
  for (size_t i = 0; i < audio->frames; ++i) {
    peak = fmaxf(peak, fabsf(audio->channels[channel][i]));
  }
  return peak;
}

START_TEST(one_loud_sample_is_remembered_for_a_window_that_opens_later) {
  const Mode mode = default_mode(contract_plugin(_i));
  const size_t last = mode.plugin->outputs - 1;
  const float loud = 1.5f;
  Audio in = audio_tone(SECOND / 3, RATE, TONE_HZ);
  Audio out = audio_new(in.frames);
  const float steady = peak_of(&in, last);
  Rig* rig = rig_new(&mode, &(RigOptions){.neutral = true});
  host_set(rig->instance, "output_gain", 6.0f);
  const float kept = in.channels[last][1];
  in.channels[last][1] = -loud;
  rig_play(rig, &in, &out, 0, in.frames);
  const float loudest_out = peak_of(&out, last);
  in.channels[last][1] = kept;

  host_send_object(rig->instance, MESSAGE_WATCH);
  ReadingsMessage readings = collect(rig, &in, &out).readings;
  ck_assert_float_eq(readings.highest[METER_INPUT], loud);
  ck_assert_float_eq(readings.highest[METER_OUTPUT], loudest_out);
  ck_assert_float_eq_tol(readings.peaks[METER_INPUT][last], steady, 1e-3f);
  ck_assert_float_eq_tol(readings.peaks[METER_OUTPUT][last], steady * loudest_out / loud, 1e-3f);

  host_send_object(rig->instance, MESSAGE_CLEAR_PEAKS);
  readings = collect(rig, &in, &out).readings;
  ck_assert_float_eq_tol(readings.highest[METER_INPUT], steady, 1e-3f);
  rig_free(rig);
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
  contract_add(display, one_loud_sample_is_remembered_for_a_window_that_opens_later);
  contract_add(display, looking_does_not_change_the_sound);
  contract_add(display, a_small_notify_buffer_is_never_overrun);
  contract_add(display, the_inline_display_follows_the_audio_at_any_size);
}
