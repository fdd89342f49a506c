// Opening, sizing and closing. The build with AddressSanitizer runs these too.

#include "tests/host/test_window/cases.h"

START_TEST(every_plugin_draws_its_sound_and_only_while_open) {
  for (size_t i = 0; i < host_plugin_count(fixture_world()); ++i) {
    Frame* frame = frame_open(frame_plugin_at(i), 1.0f);
    const unsigned long empty = frame_picture(frame);
    frame_play(frame);
    ck_assert_uint_gt(frame_play(frame), 0);
    ck_assert_msg(frame_picture(frame) != empty, "%s draws nothing", frame_plugin_at(i));
    HostInstance* instance = frame_close(frame);
    static float silence[FRAME_RATE / 10];
    host_run(instance, (const float*[]){silence, silence, silence, silence}, (float*[]){silence, silence},
             FRAME_RATE / 10);
    ck_assert_uint_eq(host_notifications(instance)->atom.size, sizeof(LV2_Atom_Sequence_Body));
    host_instance_free(instance);
  }
}
END_TEST

// A minimised window is not told: only its parent is unmapped.
START_TEST(no_curves_flow_while_the_parent_is_hidden) {
  Frame* frame = frame_open("denoise", 1.0f);
  ck_assert_uint_gt(frame_play(frame), 0);
  XUnmapWindow(frame->display, frame->parent);
  for (Patience patience = patience_start(); frame->is_watching; frame_idle(frame)) {
    ck_assert_msg(patience_wait(&patience), "the window still asks for curves");
  }
  ck_assert_uint_eq(frame_play(frame), 0);
  XMapWindow(frame->display, frame->parent);
  frame_idle(frame);
  ck_assert_uint_gt(frame_play(frame), 0);
  host_instance_free(frame_close(frame));
}
END_TEST

START_TEST(it_opens_a_hundred_times_beside_another) {
  Frame* lasting = frame_open("analyser", 1.0f);
  for (size_t i = 0; i < 100; ++i) {
    Frame* frame = frame_open(frame_plugin_at(i), 1.0f);
    if (i % 10 == 0) { // Some hosts destroy the parent first.
      XDestroyWindow(frame->display, frame->parent);
    }
    frame_play(frame);
    host_instance_free(frame_close(frame));
    frame_idle(lasting);
  }
  const unsigned long before = frame_picture(lasting);
  frame_play(lasting);
  frame_play(lasting);
  ck_assert_uint_ne(frame_picture(lasting), before);
  host_instance_free(frame_close(lasting));
}
END_TEST

static void try_scale_and_sizes(const char* name) {
  Frame* usual = frame_open(name, 1.0f);
  Frame* frame = frame_open(name, 2.0f);
  ck_assert_int_eq(frame->width, 2 * usual->width);
  ck_assert_int_eq(frame->height, 2 * usual->height);
  const Point sizes[] = {{1, 1}, {1900, 40}, {40, 1400}, {1000, 700}};
  for (size_t i = 0; i < sizeof(sizes) / sizeof(*sizes); ++i) {
    XResizeWindow(frame->display, frame->window, (unsigned)sizes[i].x, (unsigned)sizes[i].y);
    frame->width = sizes[i].x;
    frame->height = sizes[i].y;
    frame_send(frame, MotionNotify, (Point){sizes[i].x / 2, sizes[i].y / 3}, 0, 0);
    frame_play(frame);
  }
  const unsigned long before = frame_picture(frame);
  frame_set(frame, "enabled", 0.0f);
  ck_assert_uint_ne(frame_picture(frame), before);
  host_instance_free(frame_close(frame));
  host_instance_free(frame_close(usual));
}

START_TEST(it_honours_the_scale_and_takes_any_size) {
  for (size_t i = 0; i < host_plugin_count(fixture_world()); i += 2) {
    try_scale_and_sizes(frame_plugin_at(i));
  }
}
END_TEST

START_TEST(the_binary_exports_one_function_and_links_no_toolkit) {
  const Text binary = text_format("%s/twiddle_ui.so", test_setting("TWIDDLE_BUNDLE"));
  const char* script =
      "nm -D --defined-only \"$0\" | awk '$2 == \"T\" { print $3 }'; ldd \"$0\" | grep -i 'gtk\\|qt'";
  Process* process = process_run(STRINGS("sh", "-c", script, binary.text), NULL);
  ck_assert_str_eq(process_output(process, NULL), "lv2ui_descriptor\n");
  process_free(process);
}
END_TEST

void add_life_tests(TCase* tests) {
  tcase_add_test(tests, every_plugin_draws_its_sound_and_only_while_open);
  tcase_add_test(tests, no_curves_flow_while_the_parent_is_hidden);
  tcase_add_test(tests, it_opens_a_hundred_times_beside_another);
  tcase_add_test(tests, it_honours_the_scale_and_takes_any_size);
  tcase_add_test(tests, the_binary_exports_one_function_and_links_no_toolkit);
}
