#include "tests/host/test_window/cases.h"

#include <math.h>

static float reduction(const Frame* frame) {
  return host_get(frame->instance, "reduction");
}

START_TEST(a_knob_follows_drag_wheel_shift_and_double_click) {
  const int scale = _i + 1;
  Frame* frame = frame_open("denoise", (float)scale);
  const Point knob = frame_find(frame, "reduction", false);
  const Point above = {knob.x, knob.y - 55 * scale}; // A quarter of a knob's travel
  const float initial = reduction(frame);
  frame_drag(frame, knob, above, 0);
  ck_assert_float_eq_tol(reduction(frame), initial + 10.0f, 0.3f);
  frame_click(frame, knob, Button1);
  frame_click(frame, knob, Button1);
  ck_assert_float_eq(reduction(frame), initial);
  frame_drag(frame, knob, above, ShiftMask);
  ck_assert(reduction(frame) > initial && reduction(frame) < initial + 2.5f);

  frame_set(frame, "reduction", 20.0f);
  frame_send(frame, ButtonPress, knob, Button5, 0);
  const float step = 20.0f - reduction(frame);
  frame_set(frame, "reduction", 20.0f);
  frame_send(frame, ButtonPress, knob, Button4, ShiftMask);
  ck_assert(step > 0.0f && reduction(frame) > 20.0f && reduction(frame) < 20.0f + step / 2);

  frame_send(frame, ButtonPress, knob, Button1, 0); // Closing in mid-drag must end the touch.
  host_instance_free(frame_close(frame));
}
END_TEST

START_TEST(a_value_can_be_typed) {
  const struct {
    const char* keys;
    float value;
  } cases[] = {{"12.5\n", 12.5f}, {"7,25\n", 7.25f}, {"9 db\n", 9.0f}, {"400\n", 40.0f}, {"loud\n", 40.0f}};
  Frame* frame = frame_open("denoise", 1.0f);
  const Point knob = frame_find(frame, "reduction", false);
  for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); ++i) {
    frame_click(frame, knob, Button3);
    frame_type(frame, cases[i].keys);
    ck_assert_float_eq(reduction(frame), cases[i].value);
  }
  host_instance_free(frame_close(frame));
}
END_TEST

START_TEST(a_bands_handle_moves_its_frequency_and_gain) {
  Frame* frame = frame_open("eq", 1.0f);
  const Point handle = frame_find(frame, "b1_q", true);
  const float frequency = host_get(frame->instance, "b1_freq");
  frame_drag(frame, handle, (Point){handle.x + 40, handle.y - 40}, 0);
  ck_assert_float_gt(host_get(frame->instance, "b1_freq"), 1.2f * frequency);
  ck_assert_float_gt(host_get(frame->instance, "b1_gain"), 2.0f);
  ck_assert_float_eq(host_get(frame->instance, "b2_gain"), 0.0f);
  host_instance_free(frame_close(frame));
}
END_TEST

START_TEST(a_band_beyond_the_picture_keeps_its_frequency_when_dragged_up) {
  const float frequency = _i ? 24000.0f : 12.0f;
  Frame* frame = frame_open("eq", 1.0f);
  frame_set(frame, "b1_freq", frequency);
  const Point handle = frame_find(frame, "b1_q", true);
  frame_drag(frame, handle, (Point){handle.x, handle.y - 40}, 0);
  ck_assert_float_gt(host_get(frame->instance, "b1_gain"), 2.0f);
  ck_assert_float_eq(host_get(frame->instance, "b1_freq"), frequency);
  host_instance_free(frame_close(frame));
}
END_TEST

static Window focus_of(const Frame* frame) {
  Window focus = None;
  int revert = 0;
  XGetInputFocus(frame->display, &focus, &revert);
  return focus;
}

START_TEST(escape_closes_a_menu_or_an_entry_and_returns_the_keyboard) {
  Frame* frame = frame_open("eq", 1.0f);
  const Point control = frame_find(frame, _i ? "length" : "mix", false);
  frame_send(frame, MotionNotify, control, 0, 0);
  const unsigned long closed = frame_picture(frame);
  const Window host_focus = focus_of(frame);
  frame->last_written = -1;
  frame_click(frame, control, _i ? Button1 : Button3);
  ck_assert_uint_ne(frame_picture(frame), closed);
  ck_assert_uint_eq(focus_of(frame), frame->window);
  frame_type(frame, "5\033");
  ck_assert_uint_eq(frame_picture(frame), closed);
  ck_assert_uint_eq(focus_of(frame), host_focus);
  ck_assert_int_eq(frame->last_written, -1);
  host_instance_free(frame_close(frame));
}
END_TEST

static void lose_focus(Frame* frame) {
  XSetInputFocus(frame->display, frame->parent, RevertToParent, CurrentTime);
  frame_idle(frame);
}

/// A window manager gives the keyboard to the host's window before it passes a click on.
static void click_through_manager(Frame* frame, Point at) {
  lose_focus(frame);
  frame_click(frame, at, Button1);
}

START_TEST(a_menu_takes_a_click_that_moves_the_focus) {
  Frame* frame = frame_open("eq", 1.0f);
  const Point choice = frame_find(frame, "length", false);
  const float initial = host_get(frame->instance, "length");
  click_through_manager(frame, choice);
  click_through_manager(frame, (Point){choice.x, choice.y - 20});
  ck_assert_float_gt(host_get(frame->instance, "length"), initial);
  host_instance_free(frame_close(frame));
}
END_TEST

START_TEST(an_entry_outlasts_a_click_on_it_but_not_the_users_leaving) {
  Frame* frame = frame_open("denoise", 1.0f);
  const Point knob = frame_find(frame, "reduction", false);
  const Point value = {knob.x, knob.y + 36};
  click_through_manager(frame, value);
  frame_type(frame, "2");
  click_through_manager(frame, value);
  ck_assert_uint_eq(focus_of(frame), frame->window);
  frame_type(frame, "7");
  click_through_manager(frame, (Point){frame->width / 2, 20});
  ck_assert_float_eq(reduction(frame), 27.0f);

  click_through_manager(frame, value);
  frame_type(frame, "3");
  XEvent leave = {.xcrossing = {.type = LeaveNotify, .window = frame->window, .mode = NotifyNormal}};
  XSendEvent(frame->display, frame->window, False, NoEventMask, &leave);
  lose_focus(frame);
  frame_type(frame, "\n");
  ck_assert_float_eq(reduction(frame), 27.0f);
  host_instance_free(frame_close(frame));
}
END_TEST

static unsigned long header_at_size(Frame* frame, float size) {
  frame_set(frame, "size", size);
  frame_play(frame);
  return frame_part(frame, (Point){0, 0}, (Point){frame->width, 40});
}

// Like jalv, this host passes no news of the latency port to the window.
START_TEST(the_latency_shown_follows_the_size) {
  Frame* frame = frame_open("denoise", 1.0f);
  const unsigned long before = header_at_size(frame, 512.0f);
  ck_assert_uint_ne(header_at_size(frame, 4096.0f), before);
  ck_assert_uint_eq(header_at_size(frame, 512.0f), before);
  host_instance_free(frame_close(frame));
}
END_TEST

START_TEST(a_change_by_the_host_shows_at_once_and_is_not_echoed) {
  Frame* frame = frame_open("denoise", 1.0f);
  frame_set(frame, "reduction", 10.0f);
  const unsigned long before = frame_picture(frame);
  frame->last_written = -1;
  frame_set(frame, "reduction", 30.0f);
  ck_assert_uint_ne(frame_picture(frame), before);
  frame_set(frame, "reduction", NAN);
  frame_set(frame, "reduction", 10.0f);
  ck_assert_uint_eq(frame_picture(frame), before);
  ck_assert_int_eq(frame->last_written, -1);
  host_instance_free(frame_close(frame));
}
END_TEST

START_TEST(convolve_asks_for_a_file_and_shows_any_name) {
  Frame* frame = frame_open("convolve", 1.0f);
  frame_click(frame, (Point){60, 68}, Button1);
  ck_assert_int_eq(frame->file_requests, 1);
  unsigned long before = frame_picture(frame);
  for (const char* const* path = STRINGS("/no/<b>%s%n</b>.wav", "/no/\xff\xc3 \xe9\n.wav", "/no/Église.wav");
       *path; ++path) {
    host_restore_path(frame->instance, host_instance_plugin(frame->instance)->path_parameter, *path,
                      HOST_RESTORE_AT_ONCE, NULL);
    frame_play(frame);
    const unsigned long now = frame_picture(frame);
    ck_assert_uint_ne(now, before);
    before = now;
  }
  host_instance_free(frame_close(frame));
}
END_TEST

void add_gesture_tests(TCase* tests) {
  tcase_add_loop_test(tests, a_knob_follows_drag_wheel_shift_and_double_click, 0, 2);
  tcase_add_test(tests, a_value_can_be_typed);
  tcase_add_test(tests, a_bands_handle_moves_its_frequency_and_gain);
  tcase_add_loop_test(tests, a_band_beyond_the_picture_keeps_its_frequency_when_dragged_up, 0, 2);
  tcase_add_loop_test(tests, escape_closes_a_menu_or_an_entry_and_returns_the_keyboard, 0, 2);
  tcase_add_test(tests, a_menu_takes_a_click_that_moves_the_focus);
  tcase_add_test(tests, an_entry_outlasts_a_click_on_it_but_not_the_users_leaving);
  tcase_add_test(tests, the_latency_shown_follows_the_size);
  tcase_add_test(tests, a_change_by_the_host_shows_at_once_and_is_not_echoed);
  tcase_add_test(tests, convolve_asks_for_a_file_and_shows_any_name);
}
