#include "tests/host/support/frame.h"

#include "plugin/protocol.h"

#include <X11/Xutil.h>
#include <lv2/atom/util.h>
#include <lv2/options/options.h>
#include <lv2/patch/patch.h>

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

enum { LONG_PAUSE_MS = 1000, SCAN_STEP = 12, PARENT_SIZE = 2000 };

static Process* x_server;

void x_server_start(void) {
  x_server = process_start(
      STRINGS("Xvfb", "-displayfd", "1", "-screen", "0", "2000x1500x24", "-nolisten", "tcp", "-noreset"),
      NULL);
  const char* number = "";
  for (Patience patience = patience_start(); !strchr(number, '\n') && patience_wait(&patience);) {
    number = process_output(x_server, NULL);
    ck_assert_msg(process_is_running(x_server), "%s", process_summary(x_server));
  }
  setenv("DISPLAY", text_format(":%ld", strtol(number, NULL, 10)).text, 1);
}

void x_server_stop(void) {
  process_free(x_server);
}

static const LV2UI_Descriptor* descriptor(void) {
  static const LV2UI_Descriptor* found;
  if (!found) {
    void* binary = dlopen(text_format("%s/twiddle_ui.so", test_setting("TWIDDLE_BUNDLE")).text, RTLD_NOW);
    ck_assert_msg(binary, "%s", dlerror());
    LV2UI_DescriptorFunction function = NULL;
    *(void**)&function = dlsym(binary, "lv2ui_descriptor");
    found = function(0);
  }
  return found;
}

static void on_write(LV2UI_Controller controller, uint32_t port, uint32_t size, uint32_t format,
                     const void* data) {
  Frame* frame = controller;
  if (format) {
    host_send(frame->instance, data);
    frame->is_watching =
        ((const LV2_Atom_Object*)data)->body.otype != host_map(fixture_world(), MESSAGE_UNWATCH);
    const LV2_Atom* path = NULL;
    lv2_atom_object_get(data, host_map(fixture_world(), LV2_PATCH__value), &path, 0);
    frame->asked_path = path ? text_format("%s", (const char*)LV2_ATOM_BODY_CONST(path)) : frame->asked_path;
  } else if (size == sizeof(float)) {
    host_set(frame->instance, host_instance_plugin(frame->instance)->ports[port].symbol, *(const float*)data);
    frame->last_written = (int)port;
    frame->wrote_untouched |= frame->touches[port] != 1;
  }
}

static void on_touch(LV2UI_Feature_Handle handle, uint32_t port, bool grabbed) {
  ((Frame*)handle)->touches[port] += grabbed ? 1 : -1;
}

static int on_resize(LV2UI_Feature_Handle handle, int width, int height) {
  ((Frame*)handle)->width = width;
  ((Frame*)handle)->height = height;
  return 0;
}

static LV2UI_Request_Value_Status on_request(LV2UI_Feature_Handle handle, LV2_URID key, LV2_URID type,
                                             const LV2_Feature* const* features) {
  (void)type;
  (void)features;
  Frame* frame = handle;
  frame->file_requests +=
      key == host_map(fixture_world(), host_instance_plugin(frame->instance)->path_parameter);
  return LV2UI_REQUEST_VALUE_SUCCESS;
}

Frame* frame_open(const char* plugin, float scale) {
  HostWorld* world = fixture_world();
  Frame* frame = calloc(1, sizeof(Frame));
  ck_assert_ptr_nonnull(frame);
  frame->instance = fixture_instance(plugin, FRAME_RATE);
  frame->loudness = 0.1f;
  frame->random = (Random){1};
  frame->display = XOpenDisplay(NULL);
  ck_assert_ptr_nonnull(frame->display);
  frame->parent = XCreateSimpleWindow(frame->display, DefaultRootWindow(frame->display), 0, 0, PARENT_SIZE,
                                      PARENT_SIZE, 0, 0, 0);
  XMapWindow(frame->display, frame->parent);
  XSync(frame->display, False);
  frame->touch = (LV2UI_Touch){frame, on_touch};
  frame->resize = (LV2UI_Resize){frame, on_resize};
  frame->request = (LV2UI_Request_Value){frame, on_request};
  LV2_Options_Option options[2] = {{LV2_OPTIONS_INSTANCE, 0, host_map(world, LV2_UI__scaleFactor),
                                    sizeof(scale), host_map(world, LV2_ATOM__Float), &scale}};
  const LV2_Feature* features[] = {
      &(LV2_Feature){LV2_URID__map, host_urid_map(world)},
      &(LV2_Feature){LV2_UI__parent,
                     (void*)frame->parent}, // NOLINT(performance-no-int-to-ptr): as LV2 has it
      &(LV2_Feature){LV2_UI__touch, &frame->touch},
      &(LV2_Feature){LV2_UI__resize, &frame->resize},
      &(LV2_Feature){LV2_UI__requestValue, &frame->request},
      &(LV2_Feature){LV2_OPTIONS__options, options},
      NULL,
  };
  LV2UI_Widget widget = NULL;
  frame->handle =
      descriptor()->instantiate(descriptor(), host_instance_plugin(frame->instance)->uri,
                                test_setting("TWIDDLE_BUNDLE"), on_write, frame, &widget, features);
  ck_assert_ptr_nonnull(frame->handle);
  frame->window = (Window)widget;
  frame_idle(frame);
  return frame;
}

HostInstance* frame_close(Frame* frame) {
  descriptor()->cleanup(frame->handle);
  for (size_t port = 0; port < FRAME_MAX_PORTS; ++port) {
    if (frame->touches[port]) {
      ck_abort_msg("port %zu is still touched", port);
    }
  }
  ck_assert(!frame->wrote_untouched);
  HostInstance* instance = frame->instance;
  XCloseDisplay(frame->display);
  free(frame);
  return instance;
}

void frame_idle(Frame* frame) {
  // The server has passed an event on, to whichever client, by the time it answers a later request.
  const LV2UI_Idle_Interface* interface = descriptor()->extension_data(LV2_UI__idleInterface);
  for (int round = 0; round < 2; ++round) {
    XSync(frame->display, False);
    XSync(frame->display, False);
    interface->idle(frame->handle);
  }
}

void frame_run_plugin(Frame* frame) {
  static float noise[FRAME_BLOCK];
  static float out[FRAME_BLOCK];
  random_fill_gaussian(&frame->random, noise, FRAME_BLOCK, frame->loudness);
  host_run(frame->instance, (const float*[]){noise, noise, noise, noise}, (float*[]){out, out}, FRAME_BLOCK);
}

size_t frame_deliver(Frame* frame) {
  const HostPlugin* plugin = host_instance_plugin(frame->instance);
  const uint32_t notify = host_find_port(plugin, "notify")->index;
  size_t messages = 0;
  LV2_ATOM_SEQUENCE_FOREACH(host_notifications(frame->instance), event) {
    descriptor()->port_event(frame->handle, notify, lv2_atom_total_size(&event->body),
                             host_map(fixture_world(), LV2_ATOM__eventTransfer), &event->body);
    ++messages;
  }
  for (const HostPort* port = plugin->ports; port < plugin->ports + plugin->port_count; ++port) {
    if (port->kind == HOST_PORT_CONTROL && !port->is_input && strcmp(port->symbol, "latency") != 0) {
      descriptor()->port_event(frame->handle, port->index, sizeof(float), 0,
                               host_control(frame->instance, port->symbol));
    }
  }
  return messages;
}

size_t frame_play(Frame* frame) {
  size_t messages = 0;
  for (size_t done = 0; done < FRAME_RATE / 10; done += FRAME_BLOCK) {
    frame_run_plugin(frame);
    messages += frame_deliver(frame);
  }
  frame_idle(frame);
  return messages;
}

void frame_play_for(Frame* frame, int tenths) {
  for (int tenth = 0; tenth < tenths; ++tenth) {
    host_send_object(frame->instance, MESSAGE_WATCH);
    frame_play(frame);
  }
}

void frame_set(Frame* frame, const char* symbol, float value) {
  const uint32_t port = host_find_port(host_instance_plugin(frame->instance), symbol)->index;
  host_set(frame->instance, symbol, value);
  descriptor()->port_event(frame->handle, port, sizeof(value), 0, &value);
  frame_idle(frame);
}

static void post(Frame* frame, int type, Point at, unsigned detail, unsigned modifiers) {
  // Key, button and motion events agree in these fields.
  XEvent event = {.xbutton = {.type = type,
                              .window = frame->window,
                              .time = ++frame->clock,
                              .x = at.x,
                              .y = at.y,
                              .state = modifiers,
                              .button = detail,
                              .same_screen = True}};
  XSendEvent(frame->display, frame->window, False, NoEventMask, &event);
}

void frame_send(Frame* frame, int type, Point at, unsigned button, unsigned modifiers) {
  post(frame, type, at, button, modifiers);
  frame_idle(frame);
}

void frame_click(Frame* frame, Point at, unsigned button) {
  post(frame, ButtonPress, at, button, 0);
  frame_send(frame, ButtonRelease, at, button, 0);
}

void frame_drag(Frame* frame, Point from, Point to, unsigned modifiers) {
  frame->clock += LONG_PAUSE_MS;
  post(frame, ButtonPress, from, Button1, modifiers);
  post(frame, MotionNotify, to, 0, modifiers);
  frame_send(frame, ButtonRelease, to, Button1, modifiers);
  frame->clock += LONG_PAUSE_MS;
}

void frame_type(Frame* frame, const char* keys) {
  for (; *keys; ++keys) {
    const KeySym symbol = *keys == '\n' ? XK_Return : *keys == '\033' ? XK_Escape : (KeySym)*keys;
    post(frame, KeyPress, (Point){0, 0}, XKeysymToKeycode(frame->display, symbol), 0);
  }
  frame_idle(frame);
}

Point frame_find(Frame* frame, const char* symbol, bool in_graph) {
  const HostPort* port = host_find_port(host_instance_plugin(frame->instance), symbol);
  const int step = SCAN_STEP * (frame->width > PARENT_SIZE * 3 / 4 ? 2 : 1);
  for (int y = frame->height * (in_graph ? 41 : 83) / 100; y < frame->height; y += step) {
    int first = -1;
    int last = -1;
    for (int x = 0; x < frame->width && (first < 0 || last == x - step); x += step) {
      frame->last_written = -1;
      post(frame, ButtonPress, (Point){x, y}, Button4, 0);
      frame_send(frame, ButtonPress, (Point){x, y}, Button5, 0);
      last = frame->last_written == (int)port->index ? x : last;
      first = first < 0 ? last : first;
    }
    if (first >= 0) {
      frame_set(frame, symbol, port->default_value);
      return (Point){(first + last) / 2, y};
    }
  }
  ck_abort_msg("nothing in the window moves %s", symbol);
  return (Point){0, 0};
}

unsigned long frame_picture(Frame* frame) {
  return frame_part(frame, (Point){0, 0}, (Point){frame->width, frame->height});
}

unsigned long frame_part(Frame* frame, Point corner, Point size) {
  // The window draws through a connection of its own, so wait until the picture has settled.
  unsigned long hash = 0;
  for (unsigned long before = 1; hash != before;) {
    before = hash;
    hash = 0;
    const Patience moment = patience_start();
    patience_wait(&moment);
    XImage* image = XGetImage(frame->display, frame->window, corner.x, corner.y, (unsigned)size.x,
                              (unsigned)size.y, AllPlanes, ZPixmap);
    const uint32_t* pixels = (const void*)image->data;
    for (size_t i = 0; i < (size_t)image->width * (size_t)image->height; ++i) {
      hash = hash * 31 + pixels[i];
    }
    XDestroyImage(image);
  }
  return hash;
}

size_t frame_count(Frame* frame, Point corner, Point size, uint32_t colour) {
  frame_part(frame, corner, size);
  XImage* image = XGetImage(frame->display, frame->window, corner.x, corner.y, (unsigned)size.x,
                            (unsigned)size.y, AllPlanes, ZPixmap);
  const uint32_t* pixels = (const void*)image->data;
  size_t count = 0;
  for (size_t i = 0; i < (size_t)image->width * (size_t)image->height; ++i) {
    count += (pixels[i] & 0xFFFFFFU) == colour;
  }
  XDestroyImage(image);
  return count;
}

const char* frame_plugin_at(size_t index) {
  HostWorld* world = fixture_world();
  return strrchr(host_plugin_at(world, index % host_plugin_count(world), NULL)->uri, ':') + 1;
}
