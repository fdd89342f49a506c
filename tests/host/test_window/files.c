// Dropped files, and stepping through a folder. The test is the source of the drags, and speaks XDND.

#include "tests/host/support/audio.h"
#include "tests/host/test_window/cases.h"
#include "tools/host/state.h"

#include <X11/Xatom.h>

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define FILTERS "Filter 1: ON PK Fc 100 Hz Gain -3 dB Q 1\n"

enum { XDND_VERSION = 5 };

static const Point inside = {300, 200};
static const Point outside = {1500, 1200};
static const Point previous = {135, 68};
static const Point next = {168, 68};

static Atom atom(const Frame* frame, const char* name) {
  return XInternAtom(frame->display, name, False);
}

static Window proxy_of(Display* display, Window window) {
  Atom type = None;
  int format = 0;
  unsigned long count = 0;
  unsigned long rest = 0;
  Window* data = NULL;
  XGetWindowProperty(display, window, XInternAtom(display, "XdndProxy", False), 0, 1, False, XA_WINDOW, &type,
                     &format, &count, &rest, (unsigned char**)&data);
  const Window proxy = count ? *data : None;
  XFree(data);
  return proxy;
}

/// Addresses the host's top-level window, as GTK does, which also stands for the source.
static void tell(Frame* frame, const char* type, long second, long third) {
  XEvent event = {.xclient = {.type = ClientMessage,
                              .window = frame->parent,
                              .message_type = atom(frame, type),
                              .format = 32,
                              .data.l = {(long)frame->parent, second, third}}};
  XSendEvent(frame->display, proxy_of(frame->display, frame->parent), False, NoEventMask, &event);
}

static XEvent await(Frame* frame, int type) {
  XEvent event;
  for (Patience patience = patience_start(); !XCheckTypedEvent(frame->display, type, &event);
       frame_idle(frame)) {
    ck_assert_msg(patience_wait(&patience), "the window does not answer");
  }
  return event;
}

/// Returns the second word.
static long await_message(Frame* frame, const char* type) {
  const XEvent event = await(frame, ClientMessage);
  ck_assert_uint_eq(event.xclient.message_type, atom(frame, type));
  return event.xclient.data.l[1];
}

static void enter(Frame* frame, const char* type) {
  tell(frame, "XdndEnter", (long)XDND_VERSION << 24, (long)atom(frame, type));
}

static void move(Frame* frame, Point to) {
  tell(frame, "XdndPosition", 0, (long)to.x << 16 | to.y);
}

static void drop(Frame* frame, const char* uris) {
  XSetSelectionOwner(frame->display, atom(frame, "XdndSelection"), frame->parent, CurrentTime);
  enter(frame, "text/uri-list");
  move(frame, inside);
  ck_assert(await_message(frame, "XdndStatus") & 1);
  tell(frame, "XdndDrop", 0, CurrentTime);
  const XSelectionRequestEvent request = await(frame, SelectionRequest).xselectionrequest;
  XChangeProperty(frame->display, request.requestor, request.property, request.target, 8, PropModeReplace,
                  (const unsigned char*)uris, (int)strlen(uris));
  XEvent reply = {.xselection = {.type = SelectionNotify,
                                 .requestor = request.requestor,
                                 .selection = request.selection,
                                 .target = request.target,
                                 .property = request.property}};
  XSendEvent(frame->display, request.requestor, False, NoEventMask, &reply);
  await_message(frame, "XdndFinished");
  frame_play(frame);
}

static Text write_text(const Text* folder, const char* name, const char* text) {
  const Text path = text_format("%s/%s", folder->text, name);
  file_write(path.text, text, strlen(text));
  return path;
}

static void write_response(const Text* folder, const char* name) {
  Audio impulse = audio_new(FRAME_RATE / 100);
  impulse.channels[0][0] = 1.0f;
  audio_write(&impulse, 1, FRAME_RATE, text_format("%s/%s", folder->text, name).text);
  audio_free(&impulse);
}

START_TEST(a_dropped_file_loads) {
  static const char* const forms[] = {"file://%s/caf%%C3%%A9%%20100%%25.txt\r\nfile:///other.txt\r\n",
                                      "# note\nfile://localhost%s/caf%%c3%%a9%%20100%%25.txt",
                                      "file:%s/café 100%%.txt"};
  const Text folder = scratch_folder();
  const Text path = write_text(&folder, "café 100%.txt", FILTERS);
  Frame* frame = frame_open("eq", 1.0f);
  drop(frame, text_format(forms[_i], folder.text).text);
  ck_assert_str_eq(frame->asked_path.text, path.text);
  ck_assert_float_eq(host_get(frame->instance, "status"), 1.0f);
  host_instance_free(frame_close(frame));
}
END_TEST

START_TEST(a_drop_of_no_local_file_only_leaves_a_notice) {
  Frame* frame = frame_open("convolve", 1.0f);
  const Point footer = {0, frame->height - 30};
  const Point size = {frame->width, 30};
  const unsigned long plain = frame_part(frame, footer, size);
  frame->asked_path = text_format("none");
  for (const char* const* uris =
           STRINGS("trash:///a.wav", "file://elsewhere/a.wav", "file:///a%00.wav", "file:a.wav", "#", "");
       *uris; ++uris) {
    drop(frame, *uris);
    ck_assert_str_eq(frame->asked_path.text, "none");
    ck_assert_uint_ne(frame_part(frame, footer, size), plain);
  }
  host_instance_free(frame_close(frame));
}
END_TEST

START_TEST(the_footer_names_the_line_that_was_refused) {
  const Text folder = scratch_folder();
  Frame* frame = frame_open("eq", 1.0f);
  const char* const texts[] = {FILTERS, "Filter 1: ON XY\n", FILTERS "Filter 1: ON XY\n", FILTERS};
  unsigned long footers[4];
  for (size_t i = 0; i < 4; ++i) {
    drop(frame, text_format("file://%s", write_text(&folder, "filters.txt", texts[i]).text).text);
    footers[i] = frame_part(frame, (Point){0, frame->height - 30}, (Point){frame->width, 30});
  }
  ck_assert(footers[1] != footers[0] && footers[2] != footers[1] && footers[3] == footers[0]);
  host_instance_free(frame_close(frame));
}
END_TEST

START_TEST(the_host_keeps_all_other_drags) {
  Frame* frame = frame_open("convolve", 1.0f);
  enter(frame, "UTF8_STRING");
  move(frame, inside);
  ck_assert(!(await_message(frame, "XdndStatus") & 1));

  XChangeProperty(frame->display, frame->parent, atom(frame, "XdndAware"), XA_ATOM, 32, PropModeReplace,
                  (const unsigned char*)&(Atom){XDND_VERSION}, 1);
  enter(frame, "text/uri-list");
  for (int round = 0; round < 2; ++round) {
    move(frame, outside);
    await_message(frame, "XdndEnter");
    await_message(frame, "XdndPosition");
    if (!round) {
      move(frame, inside);
      await_message(frame, "XdndLeave");
      ck_assert(await_message(frame, "XdndStatus") & 1);
    }
  }
  tell(frame, "XdndDrop", 0, CurrentTime);
  await_message(frame, "XdndDrop");
  host_instance_free(frame_close(frame));
}
END_TEST

static void expect_step(Frame* frame, Point button, const Text* folder, const char* name, float status) {
  frame_click(frame, button, Button1);
  frame_play(frame);
  const Text path = text_format("%s/%s", folder->text, name);
  ck_assert_str_eq(frame->asked_path.text, path.text);
  ck_assert_float_eq(host_get(frame->instance, "status"), status);
}

START_TEST(previous_and_next_step_through_the_folder) {
  const Text folder = scratch_folder();
  for (const char* const* name = STRINGS("Hall 2.wav", "hall 10.WAV", "room.wav", ".hidden.wav"); *name;
       ++name) {
    write_response(&folder, *name);
  }
  write_text(&folder, "plate.flac", "damaged");
  write_text(&folder, "notes.md", "no audio");
  ck_assert_int_eq(mkdir(text_format("%s/more.wav", folder.text).text, S_IRWXU), 0);
  const Text link = text_format("%s/saved.wav", scratch_folder().text); // As hosts keep beside a project
  ck_assert_int_eq(symlink(text_format("%s/Hall 2.wav", folder.text).text, link.text), 0);

  Frame* frame = frame_open("convolve", 1.0f);
  frame_click(frame, next, Button1);
  ck_assert_str_eq(frame->asked_path.text, "");
  host_send_path(frame->instance, host_instance_plugin(frame->instance)->path_parameter, link.text);
  frame_play(frame);
  expect_step(frame, next, &folder, "hall 10.WAV", 1.0f);
  expect_step(frame, next, &folder, "plate.flac", -4.0f);
  expect_step(frame, next, &folder, "room.wav", 1.0f);
  expect_step(frame, next, &folder, "Hall 2.wav", 1.0f);
  expect_step(frame, previous, &folder, "room.wav", 1.0f);
  expect_step(frame, previous, &folder, "plate.flac", -4.0f);
  expect_step(frame, previous, &folder, "hall 10.WAV", 1.0f);
  host_instance_free(frame_close(frame));
}
END_TEST

void add_file_tests(TCase* tests) {
  tcase_add_loop_test(tests, a_dropped_file_loads, 0, 3);
  tcase_add_test(tests, a_drop_of_no_local_file_only_leaves_a_notice);
  tcase_add_test(tests, the_footer_names_the_line_that_was_refused);
  tcase_add_test(tests, the_host_keeps_all_other_drags);
  tcase_add_test(tests, previous_and_next_step_through_the_folder);
}
