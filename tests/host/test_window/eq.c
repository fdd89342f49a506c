// What only the EQ's window has. Places are those of the mono plugin at its usual size.

#include "plugin/ui/theme.h"
#include "tests/host/support/filter_file.h"
#include "tests/host/test_window/cases.h"
#include "tools/host/state.h"

#include <math.h>

#define PIXELS_PER_DB 4.9

enum { ZERO_DB_Y = 257, X_OF_71_HZ = 180, BANDS = 8, BAND_PITCH = 31 };

static const Point first_band = {31, 448};
static const Point mute = {46, 510};
static const Point solo = {108, 510};
static const Point zoom = {800, 96};
static const Point offer = {680, 22};

static void click(Frame* frame, Point at) {
  frame_drag(frame, at, at, 0);
}

static void select_band(Frame* frame, int band) {
  click(frame, (Point){first_band.x + band % 4 * BAND_PITCH, first_band.y + band / 4 * BAND_PITCH});
}

static bool curve_passes(Frame* frame, double decibels) {
  const Point corner = {X_OF_71_HZ - 1, ZERO_DB_Y - (int)lround(decibels * PIXELS_PER_DB) - 2};
  return frame_count(frame, corner, (Point){3, 5}, COLOUR_ACCENT) > 0;
}

START_TEST(mute_and_solo_act_on_the_selected_band_and_on_the_curve) {
  Frame* frame = frame_open("eq", 1.0f);
  frame_set(frame, "b6_type", 1.0f); // A low shelf
  frame_set(frame, "b6_gain", 12.0f);
  ck_assert(curve_passes(frame, 12.0));
  select_band(frame, 5);
  click(frame, mute);
  ck_assert_float_eq(host_get(frame->instance, "b6_mute"), 1.0f);
  ck_assert(!curve_passes(frame, 12.0));
  click(frame, solo);
  ck_assert_float_eq(host_get(frame->instance, "solo"), 6.0f);
  ck_assert(curve_passes(frame, 12.0));
  click(frame, mute);
  select_band(frame, 2);
  click(frame, solo);
  ck_assert_float_eq(host_get(frame->instance, "solo"), 3.0f);
  ck_assert(!curve_passes(frame, 12.0));
  click(frame, solo);
  ck_assert_float_eq(host_get(frame->instance, "solo"), 0.0f);
  ck_assert(curve_passes(frame, 12.0));
  host_instance_free(frame_close(frame));
}
END_TEST

START_TEST(each_handle_has_a_colour_of_its_own) {
  Frame* frame = frame_open("eq", 1.0f);
  for (int band = 0; band < BANDS; ++band) {
    select_band(frame, band);
    const Point corner = {0, ZERO_DB_Y - 10};
    const Point size = {frame->width, 20};
    ck_assert_uint_gt(frame_count(frame, corner, size, band_colours[band]), 100);
    ck_assert_uint_eq(frame_count(frame, corner, size, band_colours[(band + 1) % BANDS]), 0);
  }
  host_instance_free(frame_close(frame));
}
END_TEST

START_TEST(the_gain_axis_zooms_to_three_decibels) {
  Frame* frame = frame_open("eq", 1.0f);
  const Point handle = frame_find(frame, "b1_q", true);
  const Point above = {handle.x, handle.y - (int)lround(24.0 * PIXELS_PER_DB)};
  for (int step = 0; step < 5; ++step) { // The wheel stops at the end, and a click goes round.
    if (_i) {
      frame_send(frame, ButtonPress, (Point){zoom.x + 14, ZERO_DB_Y}, Button4, 0);
    } else if (step < 3) {
      click(frame, zoom);
    }
  }
  frame_drag(frame, handle, above, 0);
  ck_assert_float_eq_tol(host_get(frame->instance, "b1_gain"), 3.0f, 0.05f);
  frame_set(frame, "b1_gain", 0.0f);
  click(frame, zoom);
  frame_drag(frame, handle, above, 0);
  ck_assert_float_eq_tol(host_get(frame->instance, "b1_gain"), 24.0f, 0.2f);
  host_instance_free(frame_close(frame));
}
END_TEST

START_TEST(a_band_that_is_cut_short_shows_so_and_a_click_mends_it) {
  Frame* frame = frame_open("eq", 1.0f);
  click(frame, offer);
  ck_assert_float_eq(host_get(frame->instance, "length"), 4096.0f);
  frame_set(frame, "b1_freq", 71.0f);
  frame_set(frame, "b1_gain", -8.4f);
  frame_set(frame, "b1_q", 7.0f);
  frame_play_for(frame, 10);
  ck_assert(curve_passes(frame, -5.3));
  click(frame, offer);
  ck_assert_float_gt(host_get(frame->instance, "length"), 4096.0f);
  ck_assert_float_eq(host_get(frame->instance, "length"), host_get(frame->instance, "needed_length"));
  frame_play_for(frame, 10);
  ck_assert(!curve_passes(frame, -5.3));
  host_instance_free(frame_close(frame));
}
END_TEST

START_TEST(the_curve_includes_the_filter_file) {
  static const char filters[] = "Filter 1: ON PK Fc 71 Hz Gain -12 dB Q 0.5\n";
  const Text path = text_format("%s/room.txt", scratch_folder().text);
  file_write(path.text, filters, sizeof(filters) - 1);
  Frame* frame = frame_open("eq", 1.0f);
  ck_assert(host_restore_path(frame->instance, FILTERS_KEY, path.text, HOST_RESTORE_AT_ONCE, NULL));
  frame_play_for(frame, 3);
  ck_assert(curve_passes(frame, -12.0));
  host_instance_free(frame_close(frame));
}
END_TEST

void add_eq_tests(TCase* tests) {
  tcase_add_test(tests, mute_and_solo_act_on_the_selected_band_and_on_the_curve);
  tcase_add_test(tests, each_handle_has_a_colour_of_its_own);
  tcase_add_loop_test(tests, the_gain_axis_zooms_to_three_decibels, 0, 2);
  tcase_add_test(tests, a_band_that_is_cut_short_shows_so_and_a_click_mends_it);
  tcase_add_test(tests, the_curve_includes_the_filter_file);
}
