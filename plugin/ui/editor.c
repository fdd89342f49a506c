#include "plugin/ui/editor.h"

#include <lv2/core/lv2_util.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define LEAST_SCALE 0.5
#define MOST_SCALE 6.0
#define LEAST_SHRUNK_SCALE 0.1
#define READOUT_SECONDS 0.125 ///< Digits that change faster cannot be read
#define VISIBILITY_SECONDS 1.0
#define TRIGGER_SECONDS 0.25 ///< Longer than a host's block, so that the plugin sees it

static double seconds_now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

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

Editor* editor_new(const PluginInfo* plugin, LV2UI_Write_Function write, LV2UI_Controller controller,
                   const LV2_Feature* const* features, uintptr_t* window) {
  Editor* editor = calloc(1, sizeof(Editor));
  if (!editor) {
    return NULL;
  }
  editor->menu.control = editor->trigger = NO_CONTROL;
  editor->damage = cairo_region_create();
  editor->pane = pane_new();
  if (!editor->pane || !model_init(&editor->model, plugin) ||
      !link_init(&editor->link, &editor->model, write, controller, features) ||
      !graph_init(&editor->graph, &editor->model) ||
      !layout_init(&editor->layout, &editor->model, &editor->graph.bands)) {
    editor_free(editor);
    return NULL;
  }
  editor->host_scale =
      read_scale(editor, lv2_features_data(features, LV2_OPTIONS__options), pane_desktop_scale(editor->pane));
  *window = pane_open(editor->pane, (uintptr_t)lv2_features_data(features, LV2_UI__parent), plugin->name,
                      host_pixels(editor, editor->layout.usual_width),
                      host_pixels(editor, editor->layout.usual_height));
  advise_size(editor);
  return editor;
}

static void end_trigger(Editor* editor) {
  if (editor->trigger != NO_CONTROL) {
    const size_t control = editor->trigger;
    editor->trigger = NO_CONTROL;
    editor_write(editor, control, editor_control(editor, control)->initial);
    link_touch(&editor->link, control, false);
  }
}

void editor_free(Editor* editor) {
  gestures_cancel(editor);
  end_trigger(editor);
  link_watch(&editor->link, false, 0.0);
  pane_free(editor->pane);
  cairo_region_destroy(editor->damage);
  layout_destroy(&editor->layout);
  graph_destroy(&editor->graph);
  model_destroy(&editor->model);
  free(editor);
}

void editor_set_options(Editor* editor, const LV2_Options_Option* options) {
  const double scale = read_scale(editor, options, editor->host_scale);
  if (scale != editor->host_scale) {
    editor->host_scale = scale;
    editor->is_placed = false;
    advise_size(editor);
    pane_resize(editor->pane, host_pixels(editor, editor->layout.usual_width),
                host_pixels(editor, editor->layout.usual_height));
  }
}

void editor_damage(Editor* editor, Box box) {
  const cairo_rectangle_int_t pixels = box_pixels(box, editor->scale);
  cairo_region_union_rectangle(editor->damage, &pixels);
}

static void damage_widgets(Editor* editor, WidgetKind kind, size_t control) {
  for (size_t i = 0; i < editor->layout.widget_count; ++i) {
    const Widget* widget = &editor->layout.widgets[i];
    if (control == NO_CONTROL ? widget->kind == kind : widget->control == control) {
      editor_damage(editor, widget->box);
    }
  }
}

static void show_value(Editor* editor, size_t control, float value) {
  Graph* graph = &editor->graph;
  size_t band = 0;
  BandField field = 0;
  const bool is_in_band = bands_locate(&graph->bands, control, &band, &field);
  const bool was_neutral = is_in_band && bands_is_neutral(&graph->bands, band);
  if (!model_set_value(&editor->model, control, value)) {
    return;
  }
  if (is_in_band) {
    graph->bands.is_stale[band] = true;
    editor->needs_everything |= editor_control(editor, control)->flags & CONTROL_IS_ENUMERATION ||
                                was_neutral != bands_is_neutral(&graph->bands, band);
  }
  editor->needs_everything |= control == CONTROL_ENABLED;
  if (control == graph->tail || control == graph->predelay || control == graph->slope) {
    editor_damage(editor, editor->layout.graph);
  } else if (is_in_band || control == graph->limits[0] || control == graph->limits[1]) {
    editor_damage(editor, graph->axes.box);
  }
  const unsigned flags = editor_control(editor, control)->flags;
  if (flags & CONTROL_IS_OUTPUT && !(flags & (CONTROL_IS_TOGGLE | CONTROL_IS_INTEGER))) {
    editor->readouts_are_stale = true;
  } else {
    damage_widgets(editor, WIDGET_KNOB, control);
  }
}

static void show_curve(Editor* editor, const News* news) {
  Graph* graph = &editor->graph;
  Model* model = &editor->model;
  const unsigned kinds = model_kinds(model);
  const bool differs = model_set_curve(model, news->curve, news->points);
  editor->needs_everything |= kinds != model_kinds(model);
  editor->readouts_are_stale |= news->value != model->rate;
  model->rate = news->value;
  if (news->latency) {
    show_value(editor, CONTROL_LATENCY, *news->latency);
  }
  if (differs) {
    editor_damage(editor, news->curve == CURVE_ENVELOPE ? graph->lower : graph->axes.box);
  }
  if (graph->spectrogram && news->curve == CURVE_INPUT &&
      spectrogram_add(graph->spectrogram, model->curves[CURVE_INPUT], differs, seconds_now())) {
    editor_damage(editor, graph->lower);
    if (graph->has_cursor) {
      editor_damage(editor, graph->axes.box);
    }
  }
}

void editor_hear(Editor* editor, const News* news) {
  if (news->kind == NEWS_VALUE) {
    show_value(editor, news->control, news->value);
  } else if (news->kind == NEWS_CURVE) {
    show_curve(editor, news);
  } else if (news->kind == NEWS_PATH) {
    free(editor->model.file_name);
    editor->model.file_name = words_file_name(news->path, news->path_size);
    damage_widgets(editor, WIDGET_FILE, NO_CONTROL);
  }
}

void editor_write(Editor* editor, size_t control, float value) {
  const float before = editor->model.values[control];
  show_value(editor, control, value);
  if (editor->model.values[control] != before) {
    link_write(&editor->link, control, editor->model.values[control]);
  }
}

void editor_tap(Editor* editor, size_t control, float value) {
  link_touch(&editor->link, control, true);
  editor_write(editor, control, value);
  link_touch(&editor->link, control, false);
}

// Some hosts reset a trigger by themselves and others never do, so the window does.
void editor_fire_trigger(Editor* editor, size_t control) {
  end_trigger(editor);
  link_touch(&editor->link, control, true);
  editor_write(editor, control, editor_control(editor, control)->maximum);
  editor->trigger = control;
  editor->trigger_end = seconds_now() + TRIGGER_SECONDS;
}

void editor_select_band(Editor* editor, size_t band) {
  Bands* bands = &editor->graph.bands;
  for (size_t i = 0; i < editor->layout.widget_count; ++i) {
    Widget* widget = &editor->layout.widgets[i];
    size_t former = 0;
    BandField field = 0;
    if (bands_locate(bands, widget->control, &former, &field)) {
      widget->control = bands->controls[band][field];
    }
  }
  editor->needs_everything |= band != bands->selected;
  bands->selected = band;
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

void editor_idle(Editor* editor) {
  if (!editor->is_placed) {
    place(editor);
  }
  handle_events(editor);
  const double now = seconds_now();
  if (now >= editor->trigger_end) {
    end_trigger(editor);
  }
  if (now >= editor->next_visibility_check) {
    editor->next_visibility_check = now + VISIBILITY_SECONDS;
    pane_check_visibility(editor->pane);
  }
  const bool is_visible = pane_is_visible(editor->pane);
  link_watch(&editor->link, is_visible, now);
  if (!is_visible) {
    gestures_cancel(editor);
    return;
  }
  if (editor->readouts_are_stale && now >= editor->next_readouts) {
    editor->readouts_are_stale = false;
    editor->next_readouts = now + READOUT_SECONDS;
    damage_widgets(editor, WIDGET_READOUT, NO_CONTROL);
  }
  redraw(editor);
}
