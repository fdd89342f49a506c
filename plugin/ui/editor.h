// The state of one open window, and what of it is out of date. Above it, each using only those before, are
// popups, files, widgets, view, gestures and window. All of plugin/ui/ runs on the host's thread for its GUI.

#ifndef TWIDDLE_UI_EDITOR_H
#define TWIDDLE_UI_EDITOR_H

#include "plugin/ui/graph/graph.h"
#include "plugin/ui/layout.h"
#include "plugin/ui/link.h"
#include "plugin/ui/meter.h"
#include "plugin/ui/pane.h"

enum { ENTRY_BYTES = 16, MENU_ITEM_HEIGHT = 22, MENU_PADDING = 4, DRAG_AXES = 2 };

/// From a press to its release.
typedef struct {
  bool is_active;
  bool has_moved;
  Widget* widget; ///< A knob, or NULL for a handle
  size_t touched[DRAG_AXES];
  double pointer_x;
  double pointer_y;
  double x; ///< Where the handle would be, were values not rounded
  double y; ///< Likewise, or the knob's position
} Drag;

/// A value being typed.
typedef struct {
  Widget* knob; ///< NULL when closed
  char text[ENTRY_BYTES];
  bool is_untouched; ///< It shows the old value, which the first key replaces
  bool is_refused;
} Entry;

/// The list of a control's scale points.
typedef struct {
  size_t control; ///< NO_CONTROL when closed
  Box box;
  size_t lit; ///< The item under the pointer, or SIZE_MAX
} Menu;

typedef struct {
  Model model;
  Link link;
  Pane* pane;
  Graph graph;
  Layout layout;
  Meter meters[METER_SIDES];
  double host_scale;
  double scale; ///< Less than the host's while the window is too small for that
  cairo_region_t* damage;
  bool is_placed;
  bool needs_everything;
  bool readouts_are_stale;
  double next_readouts;
  double next_visibility_check;

  bool has_pointer;
  bool has_dragged_file;
  Widget* hovered; ///< May be NULL
  Widget* pressed; ///< A button that is down, or NULL
  Drag drag;
  Entry entry;
  Menu menu;
  Event last_click;
  size_t trigger; ///< Held until `trigger_end`, or NO_CONTROL
  double trigger_end;
  const char* notice; ///< Shown in place of the hint until the pointer moves on, or NULL
} Editor;

void editor_hear(Editor* editor, const News* news);

/// Changes a control for the user, who must be touching it.
void editor_write(Editor* editor, size_t control, float value);

/// The same, as a whole gesture.
void editor_tap(Editor* editor, size_t control, float value);

void editor_fire_trigger(Editor* editor, size_t control);
void editor_end_trigger(Editor* editor);
void editor_refresh_readouts(Editor* editor);
void editor_clear_peaks(Editor* editor);
void editor_select_band(Editor* editor, size_t band);
void editor_damage(Editor* editor, Box box);

/// Those of a control or, for NO_CONTROL, those of a kind.
void editor_damage_widgets(Editor* editor, WidgetKind kind, size_t control);

/// On a clock that never jumps.
double seconds_now(void);

static inline const ControlInfo* editor_control(const Editor* editor, size_t control) {
  return &editor->model.plugin->controls[control];
}

#endif
