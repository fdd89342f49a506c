// The meters, and the output controls.

#include "plugin/protocol.h"
#include "plugin/ui/theme.h"
#include "tests/host/test_window/cases.h"

#include <string.h>

enum { METER_WIDTH = 40, TOP = 44, LIGHT_PIXELS = 200, ABOVE_STRIP = 380 };

static size_t meter_pixels(Frame* frame, MeterSide side, Colour colour) {
  const Point corner = {frame->width - METER_WIDTH * (int)(METER_SIDES - side), TOP};
  return frame_count(frame, corner, (Point){METER_WIDTH - 4, ABOVE_STRIP - TOP}, colour);
}

static bool is_lit(Frame* frame, MeterSide side) {
  return meter_pixels(frame, side, COLOUR_CLIP) > LIGHT_PIXELS;
}

START_TEST(every_effect_has_meters_with_a_clip_light) {
  for (size_t i = 1; i < host_plugin_count(fixture_world()); i += 2) {
    Frame* frame = frame_open(frame_plugin_at(i), 1.0f);
    frame_play(frame);
    ck_assert(meter_pixels(frame, METER_INPUT, COLOUR_OUTPUT) > 0 && !is_lit(frame, METER_INPUT));
    frame->loudness = 10.0f;
    frame_play_for(frame, 2);
    ck_assert_msg(is_lit(frame, METER_INPUT) && is_lit(frame, METER_OUTPUT), "%s shows no clip",
                  frame_plugin_at(i));
    host_instance_free(frame_close(frame));
  }
}
END_TEST

START_TEST(the_clip_light_holds_until_it_is_clicked) {
  Frame* frame = frame_open("tame", 1.0f);
  frame_set(frame, "output_gain", 18.0f);
  frame_play_for(frame, 2);
  frame->loudness = 0.0f;
  frame_play_for(frame, 40);
  ck_assert_uint_eq(meter_pixels(frame, METER_OUTPUT, COLOUR_OUTPUT), 0);
  ck_assert(is_lit(frame, METER_OUTPUT) && !is_lit(frame, METER_INPUT));
  frame_click(frame, (Point){frame->width - METER_WIDTH / 2, TOP + 14}, Button1);
  frame_play_for(frame, 1);
  ck_assert(!is_lit(frame, METER_OUTPUT));
  host_instance_free(frame_close(frame));
}
END_TEST

static void expect_shown(Frame* frame, const HostPort* port) {
  const Point above_graph = {frame->width, 2 * TOP - 8};
  frame_set(frame, port->symbol, port->minimum);
  const unsigned long before = frame_part(frame, (Point){0, 0}, above_graph);
  frame_set(frame, port->symbol, port->maximum);
  for (Patience patience = patience_start(); frame_part(frame, (Point){0, 0}, above_graph) == before;
       frame_idle(frame)) {
    ck_assert_msg(patience_wait(&patience), "%s is not shown", port->symbol);
  }
}

START_TEST(every_output_control_is_shown) {
  for (size_t i = 1; i < host_plugin_count(fixture_world()); i += 2) {
    Frame* frame = frame_open(frame_plugin_at(i), 1.0f);
    const HostPlugin* plugin = host_instance_plugin(frame->instance);
    for (const HostPort* port = plugin->ports; port < plugin->ports + plugin->port_count; ++port) {
      if (port->kind == HOST_PORT_CONTROL && !port->is_input && strcmp(port->symbol, "latency") != 0) {
        expect_shown(frame, port);
      }
    }
    host_instance_free(frame_close(frame));
  }
}
END_TEST

void add_reading_tests(TCase* tests) {
  tcase_add_test(tests, every_effect_has_meters_with_a_clip_light);
  tcase_add_test(tests, the_clip_light_holds_until_it_is_clicked);
  tcase_add_test(tests, every_output_control_is_shown);
}
