#include "plugin/ui/gestures.h"

#include "plugin/ui/files.h"
#include "plugin/ui/popups.h"
#include "plugin/ui/travel.h"

#include <math.h>

#define KNOB_TRAVEL 220.0 ///< The drag that covers a knob's range
#define CLICK_RADIUS 3.0  ///< A hand may shake this much in a click
#define HANDLE_SIZE 20.0
#define LEAST_HZ 1.0 ///< 0 has no place on a logarithmic axis

enum { DOUBLE_CLICK_MS = 400 };

static void damage_plots(Editor* editor) {
  editor_damage(editor, editor->graph.axes.box);
  if (editor->graph.spectrogram) {
    editor_damage(editor, editor->graph.lower);
  }
}

static void hover(Editor* editor, Widget* widget, size_t handle, bool has_cursor) {
  Graph* graph = &editor->graph;
  if (widget != editor->hovered || handle != graph->lit_handle || has_cursor != graph->has_cursor) {
    editor->notice = NULL;
    editor_damage(editor, editor->layout.footer);
  }
  if (widget != editor->hovered) {
    editor_damage(editor, editor->hovered ? editor->hovered->box : (Box){0});
    editor_damage(editor, widget ? widget->box : (Box){0});
  }
  if (has_cursor || graph->has_cursor || handle != graph->lit_handle) {
    damage_plots(editor);
  }
  editor->hovered = widget;
  graph->lit_handle = handle;
  graph->has_cursor = has_cursor;
}

static void point_at(Editor* editor, double x, double y) {
  Graph* graph = &editor->graph;
  const bool in_upper = box_contains(graph->axes.box, x, y);
  const bool in_plot = in_upper || (graph->spectrogram && box_contains(graph->lower, x, y));
  const size_t handle = in_upper ? graph_handle_at(graph, x, y) : NO_HANDLE;
  graph->cursor_x = x;
  graph->cursor_y = y;
  Widget* widget = layout_widget_at(&editor->layout, x, y);
  const bool is_hidden = widget && widget->kind == WIDGET_OFFER && !bands_are_cut_short(&graph->bands);
  hover(editor, is_hidden ? NULL : widget, handle, in_plot && handle == NO_HANDLE);
}

static void begin_drag(Editor* editor, const Event* event, Drag drag) {
  drag.is_active = true;
  drag.pointer_x = event->x;
  drag.pointer_y = event->y;
  editor->drag = drag;
  for (size_t i = 0; i < DRAG_AXES; ++i) {
    if (drag.touched[i] != NO_CONTROL) {
      link_touch(&editor->link, drag.touched[i], true);
    }
  }
}

static void end_drag(Editor* editor) {
  for (size_t i = 0; editor->drag.is_active && i < DRAG_AXES; ++i) {
    if (editor->drag.touched[i] != NO_CONTROL) {
      link_touch(&editor->link, editor->drag.touched[i], false);
    }
  }
  editor->drag.is_active = false;
}

static void write_rounded(Editor* editor, size_t control, double value, bool fine) {
  editor_write(editor, control, travel_round(editor_control(editor, control), value, fine));
}

static void drag_handle(Editor* editor, double right, double down, bool fine) {
  Drag* drag = &editor->drag;
  const Axes* axes = &editor->graph.axes;
  const ControlInfo* across = editor_control(editor, drag->touched[0]);
  const double lowest = fmax(across->minimum, LEAST_HZ);
  drag->x = clamp(drag->x + right, axes_x(axes, lowest), axes_x(axes, across->maximum));
  write_rounded(editor, drag->touched[0], axes_hertz(axes, drag->x), fine);
  if (drag->touched[1] != NO_CONTROL) {
    const ControlInfo* up = editor_control(editor, drag->touched[1]);
    const Span gains = axes_gains(axes);
    drag->y = clamp(drag->y + down, axes_y(axes, gains, up->maximum), axes_y(axes, gains, up->minimum));
    write_rounded(editor, drag->touched[1], axes_decibels(axes, gains, drag->y), fine);
  }
}

static void continue_drag(Editor* editor, const Event* event) {
  Drag* drag = &editor->drag;
  const double right = event->x - drag->pointer_x;
  const double down = event->y - drag->pointer_y;
  if (!drag->has_moved && hypot(right, down) < CLICK_RADIUS) {
    return;
  }
  drag->has_moved = true;
  drag->pointer_x = event->x;
  drag->pointer_y = event->y;
  editor->last_click = (Event){.kind = EVENT_RELEASE};
  const double share = event->is_fine ? FINE_SHARE : 1.0;
  if (drag->widget) {
    const size_t control = drag->touched[0];
    drag->y = clamp(drag->y + share * (right - down) / KNOB_TRAVEL, 0.0, 1.0);
    write_rounded(editor, control, travel_value(editor_control(editor, control), drag->y), event->is_fine);
  } else {
    drag_handle(editor, share * right, share * down, event->is_fine);
  }
}

static void reset(Editor* editor, size_t control) {
  if (control != NO_CONTROL) {
    editor_tap(editor, control, editor_control(editor, control)->initial);
  }
}

static void reset_band(Editor* editor, size_t band) {
  for (size_t field = 0; field < BAND_FIELDS; ++field) {
    reset(editor, editor->graph.bands.controls[band][field]);
  }
}

static void press_handle(Editor* editor, const Event* event, size_t index, bool is_double) {
  const Bands* bands = &editor->graph.bands;
  const Handle handle = graph_handle(&editor->graph, index);
  const bool is_band = index < bands->count;
  if (is_band) {
    editor_select_band(editor, index);
  }
  if (is_double && is_band) {
    reset_band(editor, index);
  } else if (is_double) {
    reset(editor, handle.across);
  } else if (!event->is_secondary) {
    // A handle stays inside the picture, so the drag starts from where its values really lie.
    const Axes* axes = &editor->graph.axes;
    const double x = axes_x(axes, fmax(editor->model.values[handle.across], LEAST_HZ));
    const double y = axes_y(axes, axes_gains(axes), model_value(&editor->model, handle.up));
    begin_drag(editor, event, (Drag){.touched = {handle.across, handle.up}, .x = x, .y = y});
  } else if (is_band) {
    const Box anchor = {handle.x, handle.y - HANDLE_SIZE / 2, 0.0, HANDLE_SIZE};
    menu_open(editor, bands->controls[index][BAND_TYPE], anchor);
  }
}

static void press_knob(Editor* editor, const Event* event, Widget* knob, bool is_double) {
  if (event->is_secondary) {
    entry_open(editor, knob);
  } else if (is_double) {
    reset(editor, knob->control);
  } else {
    const ControlInfo* control = editor_control(editor, knob->control);
    const double position = travel_position(control, editor->model.values[knob->control]);
    begin_drag(editor, event, (Drag){.widget = knob, .touched = {knob->control, NO_CONTROL}, .y = position});
  }
}

static void cycle_zoom(Editor* editor) {
  Axes* axes = &editor->graph.axes;
  if (!axes_zoom_gains(axes, 1)) {
    axes->gain_step = axes->look->gain_step;
  }
  editor->needs_everything = true;
}

static void press_button(Editor* editor, Widget* widget, bool is_double) {
  const Bands* bands = &editor->graph.bands;
  switch (widget->kind) {
  case WIDGET_CHOICE:
    if (is_double) {
      reset(editor, widget->control);
    } else {
      menu_open(editor, widget->control, widget->box);
    }
    break;
  case WIDGET_TOGGLE:
  case WIDGET_MUTE:
  case WIDGET_POWER:
    editor_tap(editor, widget->control, editor->model.values[widget->control] > 0.0f ? 0.0f : 1.0f);
    break;
  case WIDGET_TRIGGER:
    editor_fire_trigger(editor, widget->control);
    break;
  case WIDGET_BAND:
    editor_select_band(editor, widget->band);
    break;
  case WIDGET_SOLO:
    editor_tap(editor, widget->control,
               bands_soloed(bands) == bands->selected + 1 ? 0.0f : (float)(bands->selected + 1));
    break;
  case WIDGET_OFFER:
    editor_tap(editor, bands->length, bands_best_length(bands));
    break;
  case WIDGET_ZOOM:
    cycle_zoom(editor);
    break;
  case WIDGET_PREVIOUS:
  case WIDGET_NEXT:
    files_step(editor, widget->kind == WIDGET_NEXT ? 1 : -1);
    break;
  case WIDGET_UNLOAD:
    files_unload(editor);
    break;
  case WIDGET_METERS:
    editor_clear_peaks(editor);
    break;
  default:
    break;
  }
}

static bool is_double_click(Editor* editor, const Event* event) {
  const Event* last = &editor->last_click;
  const bool is_double = !event->is_secondary && !last->is_secondary && last->kind == EVENT_PRESS &&
                         event->milliseconds - last->milliseconds < DOUBLE_CLICK_MS &&
                         hypot(event->x - last->x, event->y - last->y) <= CLICK_RADIUS;
  editor->last_click = is_double ? (Event){.kind = EVENT_RELEASE} : *event;
  return is_double;
}

static void press(Editor* editor, const Event* event) {
  const bool is_double = is_double_click(editor, event);
  if (editor->entry.knob && box_contains(layout_value_box(editor->entry.knob), event->x, event->y)) {
    pane_want_keys(editor->pane, true);
    return;
  }
  entry_type(editor, KEY_ENTER);
  entry_close(editor);
  if (editor->menu.control != NO_CONTROL) {
    menu_point(editor, event->x, event->y);
    const bool is_on_item = editor->menu.lit != SIZE_MAX;
    menu_choose(editor);
    if (is_on_item || !is_double) {
      editor->last_click.kind = EVENT_RELEASE;
      return;
    }
  }
  point_at(editor, event->x, event->y);
  Widget* widget = editor->hovered;
  if (editor->graph.lit_handle != NO_HANDLE) {
    press_handle(editor, event, editor->graph.lit_handle, is_double);
  } else if (widget && widget->kind == WIDGET_KNOB) {
    press_knob(editor, event, widget, is_double);
  } else if (widget && !event->is_secondary) {
    editor->pressed = widget;
    press_button(editor, widget, is_double);
  }
}

static void release(Editor* editor, const Event* event) {
  const Drag drag = editor->drag;
  const Widget* pressed = editor->pressed;
  end_drag(editor);
  editor->pressed = NULL;
  if (editor->menu.control != NO_CONTROL) {
    if (editor->menu.lit != SIZE_MAX) { // Pressed on the choice, and released on an item
      menu_choose(editor);
    }
    return;
  }
  point_at(editor, event->x, event->y);
  if (drag.is_active && drag.widget && !drag.has_moved &&
      box_contains(layout_value_box(drag.widget), event->x, event->y)) {
    entry_open(editor, drag.widget);
  }

  // Not before the release, as a dialog cannot take the pointer while we hold it.
  if (pressed && pressed == editor->hovered && pressed->kind == WIDGET_LOAD) {
    files_ask_host(editor);
  }
}

/// Its labels, or its button.
static bool is_on_gain_axis(const Editor* editor, const Event* event) {
  const Box plot = editor->graph.axes.box;
  return (editor->hovered && editor->hovered->kind == WIDGET_ZOOM) ||
         box_contains((Box){plot.x + plot.width, plot.y, AXIS_WIDTH, plot.height}, event->x, event->y);
}

static void turn_wheel(Editor* editor, const Event* event) {
  Graph* graph = &editor->graph;
  point_at(editor, event->x, event->y);
  const Widget* widget = editor->hovered;
  size_t control = NO_CONTROL;
  if (graph->lit_handle < graph->bands.count) {
    editor_select_band(editor, graph->lit_handle);
    control = graph->bands.controls[graph->lit_handle][BAND_Q];
  } else if (graph->lit_handle != NO_HANDLE) {
    control = graph_handle(graph, graph->lit_handle).across;
  } else if (widget && (widget->kind == WIDGET_KNOB || widget->kind == WIDGET_CHOICE)) {
    control = widget->control;
  } else if (is_on_gain_axis(editor, event)) {
    editor->needs_everything |= axes_zoom_gains(&graph->axes, event->direction);
  } else if (graph->has_cursor) {
    axes_zoom_levels(&graph->axes, event->direction);
    editor->needs_everything = true;
  }
  if (control != NO_CONTROL) {
    const float value = editor->model.values[control];
    editor_tap(editor, control,
               travel_step(editor_control(editor, control), value, event->direction, event->is_fine));
  }
}

/// A window manager takes the focus before it passes on a click, so that alone does not mean the user left.
static bool is_dismissal(const Editor* editor, const Event* event) {
  return (event->kind == EVENT_KEY && event->key == KEY_ESCAPE) ||
         (event->kind == EVENT_FOCUS_LOST && !editor->has_pointer);
}

void gestures_handle(Editor* editor, const Event* event) {
  if (event->kind != EVENT_KEY && event->kind != EVENT_FOCUS_LOST) {
    editor->has_pointer = event->kind != EVENT_LEAVE;
  }
  const bool has_menu = editor->menu.control != NO_CONTROL;
  const bool is_dragging = editor->drag.is_active;
  if (event->kind == EVENT_PRESS && !is_dragging) {
    press(editor, event);
  } else if (event->kind == EVENT_RELEASE && !event->is_secondary) {
    release(editor, event);
  } else if (event->kind == EVENT_MOVE && is_dragging) {
    continue_drag(editor, event);
  } else if (event->kind == EVENT_MOVE && has_menu) {
    menu_point(editor, event->x, event->y);
  } else if (event->kind == EVENT_MOVE) {
    point_at(editor, event->x, event->y);
  } else if (event->kind == EVENT_LEAVE && !is_dragging) {
    hover(editor, NULL, NO_HANDLE, false);
  } else if (event->kind == EVENT_WHEEL && !is_dragging && !has_menu) {
    entry_close(editor);
    turn_wheel(editor, event);
  } else if (is_dismissal(editor, event)) {
    entry_close(editor);
    menu_close(editor);
  } else if (event->kind == EVENT_KEY) {
    entry_type(editor, event->key);
  }
}

void gestures_cancel(Editor* editor) {
  end_drag(editor);
  entry_close(editor);
  menu_close(editor);
}
