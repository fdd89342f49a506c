// What the window reads: port events from its plugin, lists of dropped files, and typed values. This file
// stands in for plugin/ui/pane.c, so that the window draws into memory and needs no X server.
//
// Input: a byte for the plugin, and then steps, each a byte for its kind and what that kind takes.

#include "generated/plugins.h"
#include "plugin/ui/files.h"
#include "plugin/ui/popups.h"
#include "plugin/ui/window.h"
#include "tests/fuzz/support/fuzz.h"
#include "tests/fuzz/support/urids.h"

#include <lv2/atom/util.h>

#include <locale.h>
#include <stdlib.h>
#include <string.h>

enum { STEP_EVENT, STEP_ANY_PORT, STEP_VALUE, STEP_DROP, STEP_NEIGHBOUR, STEP_TYPING, STEP_DRAW, STEP_KINDS };

/// Small and few, as drawing costs a hundred times more than all else.
enum { WIDTH = 240, HEIGHT = 150, MOST_DRAWINGS = 2 };

struct Pane {
  cairo_surface_t* image;
};

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-parameter"
// NOLINTBEGIN(misc-unused-parameters)
// clang-format off
Pane* pane_new(void) { return calloc(1, sizeof(Pane)); }
void pane_free(Pane* pane) { cairo_surface_destroy(pane->image); free(pane); }
double pane_desktop_scale(const Pane* pane) { return 1; }
uintptr_t pane_open(Pane* pane, uintptr_t parent, const char* title, int width, int height) { return 1; }
void pane_accept_files(Pane* pane) {}
void pane_advise_size(Pane* pane, int least_width, int least_height, int width, int height) {}
void pane_resize(Pane* pane, int width, int height) {}
int pane_width(const Pane* pane) { return WIDTH; }
int pane_height(const Pane* pane) { return HEIGHT; }
bool pane_is_visible(const Pane* pane) { return true; }
void pane_check_parents(Pane* pane) {}
void pane_want_keys(Pane* pane, bool wanted) {}
bool pane_next_event(Pane* pane, Event* event) { return false; }
void pane_present(Pane* pane, const cairo_region_t* region) {}
void pane_clip(cairo_t* cr, const cairo_region_t* region) {}
// clang-format on
// NOLINTEND(misc-unused-parameters)
#pragma GCC diagnostic pop

cairo_surface_t* pane_image(Pane* pane) {
  pane->image = pane->image ? pane->image : cairo_image_surface_create(CAIRO_FORMAT_RGB24, WIDTH, HEIGHT);
  return pane->image;
}

/// It keeps its fonts for good, by offsets that LeakSanitizer cannot follow.
const char* __lsan_default_suppressions(void) {
  return "leak:libfontconfig";
}

void __real_cairo_destroy(cairo_t* cr);

/// After a text that is not UTF-8, or a matrix that is not finite, cairo draws nothing more.
void __wrap_cairo_destroy(cairo_t* cr) {
  REQUIRE(cairo_status(cr) == CAIRO_STATUS_SUCCESS);
  __real_cairo_destroy(cr);
}

static void take_write(LV2UI_Controller controller, uint32_t port, uint32_t size, uint32_t format,
                       const void* buffer) {
  const PluginInfo* plugin = controller;
  REQUIRE(port < plugin->port_count);
  if (format) {
    REQUIRE(plugin->ports[port].role == PORT_EVENTS && lv2_atom_total_size(buffer) <= size);
  } else {
    const ControlInfo* control = &plugin->controls[plugin->ports[port].index];
    REQUIRE(!(control->flags & CONTROL_IS_OUTPUT));
    REQUIRE(control_clamp(control, *(const float*)buffer) == *(const float*)buffer);
  }
}

static void hear(Editor* editor, uint32_t port, uint32_t format, Input bytes) {
  void* buffer = copy_bytes(bytes);
  const News news = link_read(&editor->link, port, (uint32_t)bytes.size, format, buffer);
  editor_hear(editor, &news);
  free(buffer);
}

static void type(Editor* editor, size_t place, Input keys) {
  Widget* widget = &editor->layout.widgets[place % editor->layout.widget_count];
  if (widget->kind != WIDGET_KNOB) {
    return;
  }
  entry_open(editor, widget);
  while (keys.size > 0) {
    const char key = (char)take_byte(&keys);
    if (key == KEY_BACKSPACE || (key >= ' ' && key <= '~')) {
      entry_type(editor, key);
    }
  }
  const float before = editor->model.values[widget->control];
  entry_type(editor, KEY_ENTER);
  REQUIRE(!editor->entry.is_refused || editor->model.values[widget->control] == before);
}

static void take_step(Editor* editor, int kind, Input* input) {
  const bool has_file = editor->model.plugin->file_key;
  const uint32_t number = take_byte(input);
  if (kind == STEP_EVENT) {
    const Input atom = take_bytes(input, take_word(input));
    hear(editor, model_port(&editor->model, PORT_NOTIFY, 0), editor->link.uris.event_transfer, atom);
  } else if (kind == STEP_ANY_PORT) {
    const uint32_t format = take_word(input);
    hear(editor, number, format, take_bytes(input, take_word(input)));
  } else if (kind == STEP_VALUE) {
    hear(editor, number, 0, take_bytes(input, sizeof(float)));
  } else if (kind == STEP_DROP && has_file) {
    char* uris = copy_text(take_part(input, NEXT_FILE));
    files_take_drop(editor, uris);
    REQUIRE(editor->notice || *editor->model.asked_path == '/');
    free(uris);
  } else if (kind == STEP_NEIGHBOUR && has_file) {
    files_step(editor, number % 2 ? 1 : -1);
  } else if (kind == STEP_TYPING) {
    type(editor, number, take_part(input, "\n"));
  }
}

static void require_sound_model(const Model* model) {
  for (size_t i = 0; i < model->plugin->control_count; ++i) {
    const ControlInfo* control = &model->plugin->controls[i];
    REQUIRE(model->values[i] >= control->minimum && model->values[i] <= control->maximum);
  }
  for (CurveKind kind = 0; kind < CURVE_KINDS; ++kind) {
    REQUIRE(!model_curve(model, kind) || all_finite(model->curves[kind], TWIDDLE_CURVE_POINTS));
  }
  REQUIRE(!model->file_name || mbstowcs(NULL, model->file_name, 0) != (size_t)-1);
  REQUIRE(!model->remark || mbstowcs(NULL, model->remark, 0) != (size_t)-1);
}

static void prepare(void) {
  static const char* const neighbours[] = {"hall 2.wav", "Hall 10.FLAC", "room.txt"};
  static bool is_prepared;
  for (size_t i = 0; !is_prepared && i < COUNT(neighbours); ++i) {
    scratch_write(neighbours[i], (Input){(const uint8_t*)"", 0});
  }
  REQUIRE(is_prepared || setlocale(LC_CTYPE, "C.UTF-8"));
  is_prepared = true;
}

void fuzz_one(Input input) {
  prepare();
  const PluginInfo* plugin = &TAKE_ONE_OF(&input, catalog);
  Editor* editor = window_new(plugin, take_write, (void*)plugin, (const LV2_Feature*[]){&urid_feature, NULL},
                              &(uintptr_t){0});
  REQUIRE(editor);
  for (int drawings = 0; input.size > 0;) {
    const int kind = take_byte(&input) % STEP_KINDS;
    take_step(editor, kind, &input);
    if (kind == STEP_DRAW && drawings++ < MOST_DRAWINGS) {
      editor->next_readouts = 0;
      window_idle(editor);
    }
  }
  require_sound_model(&editor->model);
  window_free(editor);
}
