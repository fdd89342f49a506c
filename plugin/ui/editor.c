#include "plugin/ui/editor.h"

#include <math.h>
#include <time.h>

#define TRIGGER_SECONDS 0.25 ///< Longer than a host's block, so that the plugin sees it

double seconds_now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

void editor_damage(Editor* editor, Box box) {
  const cairo_rectangle_int_t pixels = box_pixels(box, editor->scale);
  cairo_region_union_rectangle(editor->damage, &pixels);
}

void editor_damage_widgets(Editor* editor, WidgetKind kind, size_t control) {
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
    editor->needs_everything |=
        editor_control(editor, control)->flags & (CONTROL_IS_ENUMERATION | CONTROL_IS_TOGGLE) ||
        was_neutral != bands_is_neutral(&graph->bands, band);
  }
  const Bands* bands = &graph->bands;
  graph->bands.totals_are_stale |= control == bands->solo;
  editor->needs_everything |= control == CONTROL_ENABLED || control == bands->solo ||
                              control == bands->length || control == bands->needed_length;
  if (control == graph->tail || control == graph->predelay || control == graph->slope ||
      control == CONTROL_LATENCY) {
    editor_damage(editor, editor->layout.graph);
  } else if (is_in_band || control == graph->limits[0] || control == graph->limits[1]) {
    editor_damage(editor, graph->axes.box);
  }
  const ControlInfo* info = editor_control(editor, control);
  editor->readouts_are_stale |= readout_is_slowed(info);
  if (!readout_is_slowed(info) || readout_has_bar(info)) {
    editor_damage_widgets(editor, WIDGET_KNOB, control);
  }
}

void editor_refresh_readouts(Editor* editor) {
  editor->readouts_are_stale = false;
  for (size_t i = 0; i < editor->layout.widget_count; ++i) {
    Widget* widget = &editor->layout.widgets[i];
    widget->reading = model_value(&editor->model, widget->control);
  }
  editor_damage_widgets(editor, WIDGET_READOUT, NO_CONTROL);
}

static void show_readings(Editor* editor, const ReadingsMessage* readings) {
  Model* model = &editor->model;
  editor->needs_everything |= (model->kinds & ~readings->kinds) != 0;
  model->kinds &= readings->kinds;
  const float rate = isfinite(readings->rate) && readings->rate >= 1.0f ? readings->rate : 0.0f;
  editor->readouts_are_stale |= rate != model->rate;
  model->rate = rate;
  show_value(editor, CONTROL_LATENCY, readings->latency);
  for (MeterSide side = 0; side < METER_SIDES; ++side) {
    if (meter_feed(&editor->meters[side], readings->peaks[side], readings->highest[side])) {
      editor_damage_widgets(editor, WIDGET_METERS, NO_CONTROL);
    }
  }
}

static void show_curve(Editor* editor, CurveKind kind, const float* points) {
  Graph* graph = &editor->graph;
  Model* model = &editor->model;
  editor->needs_everything |= !model_curve(model, kind);
  const bool differs = model_set_curve(model, kind, points);
  if (differs) {
    editor_damage(editor, kind == CURVE_ENVELOPE ? graph->lower : graph->axes.box);
  }
  if (graph->spectrogram && kind == CURVE_INPUT &&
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
  } else if (news->kind == NEWS_READINGS) {
    show_readings(editor, news->readings);
  } else if (news->kind == NEWS_CURVE) {
    show_curve(editor, (CurveKind)news->curve->kind, news->curve->points);
  } else if (news->kind == NEWS_PATH) {
    model_set_path(&editor->model, news->path, news->path_size);
    model_set_remark(&editor->model, news->remark, news->remark_size);
    editor->needs_everything = true;
  }
}

void editor_clear_peaks(Editor* editor) {
  link_clear_peaks(&editor->link);
  for (MeterSide side = 0; side < METER_SIDES; ++side) {
    meter_clear_highest(&editor->meters[side]);
  }
  editor_damage_widgets(editor, WIDGET_METERS, NO_CONTROL);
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

void editor_end_trigger(Editor* editor) {
  if (editor->trigger != NO_CONTROL) {
    const size_t control = editor->trigger;
    editor->trigger = NO_CONTROL;
    editor_write(editor, control, editor_control(editor, control)->initial);
    link_touch(&editor->link, control, false);
  }
}

// Some hosts reset a trigger by themselves and others never do, so the window does.
void editor_fire_trigger(Editor* editor, size_t control) {
  editor_end_trigger(editor);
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
