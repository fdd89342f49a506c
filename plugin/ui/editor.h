// One open window. Everything here, and in the rest of plugin/ui/, runs on the host's thread for its GUI.
// editor.c keeps the state and knows what is out of date, gestures.c reads the user, and view.c draws.

#ifndef TWIDDLE_UI_EDITOR_H
#define TWIDDLE_UI_EDITOR_H

#include "plugin/ui/graph/graph.h"
#include "plugin/ui/layout.h"
#include "plugin/ui/link.h"
#include "plugin/ui/pane.h"

#include <lv2/options/options.h>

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
  double host_scale;
  double scale; ///< Less than the host's while the window is too small for that
  cairo_region_t* damage;
  bool is_placed;
  bool needs_everything;
  bool readouts_are_stale;
  double next_readouts;
  double next_visibility_check;

  bool has_pointer;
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

/// Returns NULL if there is no display, no memory or no urid:map.
Editor* editor_new(const PluginInfo* plugin, LV2UI_Write_Function write, LV2UI_Controller controller,
                   const LV2_Feature* const* features, uintptr_t* window);
void editor_free(Editor* editor);

/// Takes the scale factor from a list of LV2 options, and resizes the window to suit.
void editor_set_options(Editor* editor, const LV2_Options_Option* options);

void editor_hear(Editor* editor, const News* news);

/// Handles what has happened, and draws what is out of date.
void editor_idle(Editor* editor);

/// Changes a control for the user, who must be touching it.
void editor_write(Editor* editor, size_t control, float value);

/// The same, as a whole gesture.
void editor_tap(Editor* editor, size_t control, float value);

void editor_fire_trigger(Editor* editor, size_t control);
void editor_select_band(Editor* editor, size_t band);
void editor_damage(Editor* editor, Box box);

static inline const ControlInfo* editor_control(const Editor* editor, size_t control) {
  return &editor->model.plugin->controls[control];
}

// gestures.c. Coordinates are pixels at scale 1.
void gestures_handle(Editor* editor, const Event* event);

/// Ends whatever the user is in the middle of.
void gestures_cancel(Editor* editor);

// popups.c
void entry_open(Editor* editor, Widget* knob);
void entry_close(Editor* editor);
void entry_type(Editor* editor, char key);
void entry_draw(const Editor* editor, cairo_t* cr);

/// Opens above `anchor`, or below it if there is no room.
void menu_open(Editor* editor, size_t control, Box anchor);
void menu_close(Editor* editor);
void menu_point(Editor* editor, double x, double y);

/// Takes the item under the pointer, if any, and closes.
void menu_choose(Editor* editor);
void menu_draw(const Editor* editor, cairo_t* cr);

// widgets.c and view.c
void widget_draw(const Editor* editor, cairo_t* cr, const Widget* widget);
void view_draw(Editor* editor, cairo_surface_t* image);

#endif
