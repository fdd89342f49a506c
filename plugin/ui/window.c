#include "plugin/ui/window.h"

#include "plugin/ui/files.h"
#include "plugin/ui/gestures.h"
#include "plugin/ui/popups.h"
#include "plugin/ui/view.h"

#include <lv2/core/lv2_util.h>

#include <math.h>
#include <stdlib.h>

#define LEAST_SCALE 0.5
#define MOST_SCALE 6.0
#define LEAST_SHRUNK_SCALE 0.1
#define READOUT_SECONDS 0.125 ///< Digits that change faster cannot be read
#define VISIBILITY_SECONDS 1.0

static int host_pixels(const Editor* editor, double length) {
  return (int)ceil(length * editor->host_scale);
}

static void advise_size(Editor* editor) {
  const Layout* layout = &editor->layout;
  const int width = host_pixels(editor, layout->usual_width);
  const int height = host_pixels(editor, layout->usual_height);
  pane_advise_size(editor->pane, host_pixels(editor, layout->least_width),
                   host_pixels(editor, layout->least_height), width, height);
  if (editor->link.resize && editor->link.resize->ui_resize) {
    editor->link.resize->ui_resize(editor->link.resize->handle, width, height);
  }
}

static double read_scale(const Editor* editor, const LV2_Options_Option* options, double otherwise) {
  for (const LV2_Options_Option* option = options; option && option->key; ++option) {
    if (option->key == editor->link.uris.scale_factor && option->type == editor->link.forge.Float &&
        option->size == sizeof(float) && option->value && *(const float*)option->value > 0.0f) {
      otherwise = *(const float*)option->value;
    }
  }
  return clamp(otherwise, LEAST_SCALE, MOST_SCALE);
}

Editor* window_new(const PluginInfo* plugin, LV2UI_Write_Function write, LV2UI_Controller controller,
                   const LV2_Feature* const* features, uintptr_t* window) {
  Editor* editor = calloc(1, sizeof(Editor));
  if (!editor) {
    return NULL;
  }
  editor->menu.control = editor->trigger = NO_CONTROL;
  editor->readouts_are_stale = true;
  editor->damage = cairo_region_create();
  editor->pane = pane_new();
  if (!editor->pane || !model_init(&editor->model, plugin) ||
      !link_init(&editor->link, &editor->model, write, controller, features) ||
      !graph_init(&editor->graph, &editor->model) ||
      !layout_init(&editor->layout, &editor->model, &editor->graph.bands)) {
    window_free(editor);
    return NULL;
  }
  editor->host_scale =
      read_scale(editor, lv2_features_data(features, LV2_OPTIONS__options), pane_desktop_scale(editor->pane));
  *window = pane_open(editor->pane, (uintptr_t)lv2_features_data(features, LV2_UI__parent), plugin->name,
                      host_pixels(editor, editor->layout.usual_width),
                      host_pixels(editor, editor->layout.usual_height));
  if (plugin->file_key) {
    pane_accept_files(editor->pane);
  }
  advise_size(editor);
  return editor;
}

void window_free(Editor* editor) {
  gestures_cancel(editor);
  editor_end_trigger(editor);
  link_watch(&editor->link, false, 0.0);
  pane_free(editor->pane);
  cairo_region_destroy(editor->damage);
  layout_destroy(&editor->layout);
  graph_destroy(&editor->graph);
  model_destroy(&editor->model);
  free(editor);
}

void window_set_options(Editor* editor, const LV2_Options_Option* options) {
  const double scale = read_scale(editor, options, editor->host_scale);
  if (scale != editor->host_scale) {
    editor->host_scale = scale;
    editor->is_placed = false;
    advise_size(editor);
    pane_resize(editor->pane, host_pixels(editor, editor->layout.usual_width),
                host_pixels(editor, editor->layout.usual_height));
  }
}

static void place(Editor* editor) {
  Layout* layout = &editor->layout;
  const double width = pane_width(editor->pane);
  const double height = pane_height(editor->pane);
  const double fitting = fmin(width / layout->least_width, height / layout->least_height);
  editor->scale = clamp(fitting, LEAST_SHRUNK_SCALE, editor->host_scale);
  layout_place(layout, fmax(width / editor->scale, layout->least_width),
               fmax(height / editor->scale, layout->least_height));
  graph_place(&editor->graph, layout->graph);
  menu_close(editor);
  editor->is_placed = editor->needs_everything = true;
}

static void handle_events(Editor* editor) {
  for (Event event; pane_next_event(editor->pane, &event);) {
    if (event.kind == EVENT_RESIZE) {
      place(editor);
    } else if (event.kind == EVENT_EXPOSE) {
      editor->needs_everything = true;
    } else if (event.kind == EVENT_FILE_DROPPED) {
      files_take_drop(editor, event.uris);
    } else if (event.kind == EVENT_FILE_ARRIVED || event.kind == EVENT_FILE_LEFT) {
      editor->has_dragged_file = event.kind == EVENT_FILE_ARRIVED;
      editor_damage_widgets(editor, WIDGET_FILE, NO_CONTROL);
    } else {
      event.x /= editor->scale;
      event.y /= editor->scale;
      gestures_handle(editor, &event);
    }
  }
}

static void redraw(Editor* editor) {
  if (editor->needs_everything) {
    const cairo_rectangle_int_t all = {0, 0, pane_width(editor->pane), pane_height(editor->pane)};
    cairo_region_union_rectangle(editor->damage, &all);
  }
  cairo_surface_t* image = cairo_region_is_empty(editor->damage) ? NULL : pane_image(editor->pane);
  if (image) {
    view_draw(editor, image);
    pane_present(editor->pane, editor->damage);
    cairo_region_destroy(editor->damage);
    editor->damage = cairo_region_create();
    editor->needs_everything = false;
  }
}

void window_idle(Editor* editor) {
  if (!editor->is_placed) {
    place(editor);
  }
  handle_events(editor);
  const double now = seconds_now();
  if (now >= editor->trigger_end) {
    editor_end_trigger(editor);
  }
  if (now >= editor->next_visibility_check) {
    editor->next_visibility_check = now + VISIBILITY_SECONDS;
    pane_check_parents(editor->pane);
  }
  const bool is_visible = pane_is_visible(editor->pane);
  link_watch(&editor->link, is_visible, now);
  if (!is_visible) {
    gestures_cancel(editor);
    return;
  }
  if (editor->readouts_are_stale && now >= editor->next_readouts) {
    editor->next_readouts = now + READOUT_SECONDS;
    editor_refresh_readouts(editor);
  }
  redraw(editor);
}
