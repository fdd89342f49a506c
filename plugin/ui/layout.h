// Which widgets a plugin gets, as its catalog entry implies, and where they lie.

#ifndef TWIDDLE_UI_LAYOUT_H
#define TWIDDLE_UI_LAYOUT_H

#include "plugin/ui/graph/bands.h"
#include "plugin/ui/paint.h"
#include "plugin/ui/words.h"

enum {
  KNOB_LABEL_HEIGHT = 16,
  KNOB_VALUE_HEIGHT = 20,
  BUTTON_PADDING = 9,
  LAMP_ROOM = 15,
  ARROW_ROOM = 15,
  READOUT_BAR_WIDTH = 110
};

typedef enum {
  WIDGET_KNOB,
  WIDGET_CHOICE,
  WIDGET_TOGGLE,
  WIDGET_TRIGGER,
  WIDGET_BAND, ///< Selects a band, whose controls the strip then shows
  WIDGET_MUTE, ///< These two act on the selected band
  WIDGET_SOLO,
  WIDGET_OFFER, ///< Sets the length that the bands need. It shows only while they are cut short.
  WIDGET_POWER,
  WIDGET_READOUT,
  WIDGET_METERS,
  WIDGET_ZOOM, ///< Of the gain axis
  WIDGET_LOAD,
  WIDGET_PREVIOUS,
  WIDGET_NEXT,
  WIDGET_FILE, ///< Its name, and the status if the control is not NO_CONTROL
  WIDGET_UNLOAD,
  WIDGET_KINDS
} WidgetKind;

typedef struct {
  WidgetKind kind;
  size_t control; ///< Or NO_CONTROL
  size_t band;    ///< For WIDGET_BAND
  float reading;  ///< For WIDGET_READOUT: the value as of the last refresh
  Words label;
  Box box;
  size_t group; ///< In the strip, counted from 1; 0 if it lies elsewhere
  Box place;    ///< Within its group
} Widget;

/// Widgets of the strip that belong together.
typedef struct {
  size_t row;
  double width; ///< That they need
  Box box;
} Group;

typedef struct {
  Widget* widgets;
  size_t widget_count;
  Group* groups;
  size_t group_count;
  size_t rows;
  bool has_file;
  double least_width;
  double least_height;
  double usual_width;
  double usual_height;

  Box header;
  Box title;
  Box graph;
  Box strip;
  Box footer;
} Layout;

bool layout_init(Layout* layout, const Model* model, const Bands* bands);
void layout_destroy(Layout* layout);

void layout_place(Layout* layout, double width, double height);

/// NULL if there is none.
Widget* layout_widget_at(const Layout* layout, double x, double y);

/// An output that may change all the time, so that its digits must be slowed down to be read.
bool readout_is_slowed(const ControlInfo* control);

/// An output that is a share of a whole.
bool readout_has_bar(const ControlInfo* control);

/// The part of a knob that shows its value.
Box layout_value_box(const Widget* knob);

#endif
