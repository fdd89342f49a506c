#include "plugin/ui/layout.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  HEADER_HEIGHT = 44,
  FILE_BAR_HEIGHT = 38,
  FOOTER_HEIGHT = 36,
  MARGIN = 12,
  GAP = 5,
  ROW_HEIGHT = 106,
  CELL_HEIGHT = 88,
  KNOB_WIDTH = 72,
  BUTTON_HEIGHT = 26,
  BUTTONS_IN_COLUMN = 3,
  MOST_IN_GROUP = 9,
  BAND_COLUMNS = 4,
  READOUT_WIDTH = 88,
  NOTE_READOUT_WIDTH = 170,
  METERS_WIDTH = 74,
  OFFER_WIDTH = 290,
  ZOOM_WIDTH = 100,
  ZOOM_HEIGHT = 18,
  ENVELOPE_HEIGHT = 38,
  METERS_MARGIN = 6,
  LOAD_WIDTH = 104,
  SLACK = 4, ///< Hinting makes text a little wider at some scales
  LEAST_WIDTH = 640,
  USUAL_WIDTH = 920,
  WIDEST_ROW = 960,
  LEAST_GRAPH_HEIGHT = 220,
  USUAL_GRAPH_HEIGHT = 344,
  SPECTROGRAM_HEIGHT = 110,
  OTHER_WIDGETS = TWIDDLE_EQ_BANDS + WIDGET_KINDS,
};

typedef struct {
  Layout* layout;
  const Model* model;
  const Bands* bands;
  cairo_t* cr;
} Builder;

static WidgetKind kind_of(const ControlInfo* control) {
  return control->flags & CONTROL_IS_OUTPUT        ? WIDGET_READOUT
         : control->flags & CONTROL_IS_TRIGGER     ? WIDGET_TRIGGER
         : control->flags & CONTROL_IS_TOGGLE      ? WIDGET_TOGGLE
         : control->flags & CONTROL_IS_ENUMERATION ? WIDGET_CHOICE
                                                   : WIDGET_KNOB;
}

bool readout_is_slowed(const ControlInfo* control) {
  return control->flags & CONTROL_IS_OUTPUT && !(control->flags & (CONTROL_IS_TOGGLE | CONTROL_IS_INTEGER));
}

bool readout_has_bar(const ControlInfo* control) {
  return control->flags & CONTROL_IS_OUTPUT && !strcmp(control->unit, "%");
}

static bool has_widget(const Layout* layout, size_t control) {
  for (size_t i = 0; i < layout->widget_count; ++i) {
    if (layout->widgets[i].control == control) {
      return true;
    }
  }
  return false;
}

static Widget* add(Builder* builder, WidgetKind kind, size_t control) {
  static const char* const band_labels[BAND_FIELDS] = {"Type",  "Frequency", "Gain", "Q",
                                                       "Slope", "Channel",   "Mute"};
  Widget* widget = &builder->layout->widgets[builder->layout->widget_count++];
  *widget = (Widget){.kind = kind, .control = control};
  size_t band = 0;
  BandField field = 0;
  if (bands_locate(builder->bands, control, &band, &field)) {
    widget->label = words_format("%s", band_labels[field]);
  } else if (control != NO_CONTROL) {
    widget->label = words_format("%s", builder->model->plugin->controls[control].name);
  }
  return widget;
}

static double width_needed(const Builder* builder, const Widget* widget) {
  const TextStyle style = {.size = TYPE_NORMAL};
  const ControlInfo* control = &builder->model->plugin->controls[widget->control];
  const double label = ceil(text_width(builder->cr, style, widget->label.text)) + SLACK;
  double longest = 0.0;
  for (size_t i = 0; i < control->point_count; ++i) {
    longest = fmax(longest, ceil(text_width(builder->cr, style, control->points[i].label)) + SLACK);
  }
  switch (widget->kind) {
  case WIDGET_KNOB:
    return fmax(fmax(label, longest), KNOB_WIDTH);
  case WIDGET_READOUT:
    if (readout_has_bar(control)) {
      return fmax(label, READOUT_BAR_WIDTH) + 2 * MARGIN;
    }
    return fmax(fmax(label, longest) + MARGIN,
                strcmp(control->unit, "Hz") ? READOUT_WIDTH : NOTE_READOUT_WIDTH);
  case WIDGET_CHOICE:
    return label + GAP + longest + ARROW_ROOM + 2 * BUTTON_PADDING;
  default:
    return label + LAMP_ROOM + 2 * BUTTON_PADDING;
  }
}

static Group* add_group(Layout* layout, size_t first, size_t end) {
  for (size_t i = first; i < end; ++i) {
    layout->widgets[i].group = layout->group_count + 1;
  }
  return &layout->groups[layout->group_count++];
}

/// Knobs stand side by side. Buttons are stacked, in columns that are about equally full.
static void group_widgets(Builder* builder, size_t first, size_t end) {
  Widget* widgets = builder->layout->widgets;
  Group* group = add_group(builder->layout, first, end);
  const bool are_knobs = widgets[first].kind == WIDGET_KNOB;
  size_t columns = are_knobs ? end - first : (end - first + BUTTONS_IN_COLUMN - 1) / BUTTONS_IN_COLUMN;
  const double height = are_knobs ? CELL_HEIGHT : BUTTON_HEIGHT;
  for (; columns; --columns) {
    const size_t count = (end - first + columns - 1) / columns;
    double width = 0.0;
    for (size_t i = 0; i < count; ++i) {
      width = fmax(width, width_needed(builder, &widgets[first + i]));
    }
    const double top = floor((CELL_HEIGHT + GAP - (double)count * (height + GAP)) / 2);
    for (size_t i = 0; i < count; ++i) {
      widgets[first++].place = (Box){group->width, top + (double)i * (height + GAP), width, height};
    }
    group->width += width + (columns > 1 && !are_knobs ? GAP : 0);
  }
}

/// Adds the controls of these kinds that have no widget yet: those of the first band, or those of no band.
static void add_controls(Builder* builder, WidgetKind first_kind, WidgetKind last_kind, bool of_band) {
  Layout* layout = builder->layout;
  const PluginInfo* plugin = builder->model->plugin;
  const size_t output_gain = model_find(builder->model, "output_gain");
  size_t first = layout->widget_count;
  for (WidgetKind kind = first_kind; kind <= last_kind; ++kind) {
    for (size_t control = FIRST_OWN_CONTROL; control < plugin->control_count; ++control) {
      size_t band = 0;
      BandField field = 0;
      const bool has_band = bands_locate(builder->bands, control, &band, &field);
      if ((of_band ? has_band && !band : !has_band) && kind_of(&plugin->controls[control]) == kind &&
          control != output_gain && !has_widget(layout, control) &&
          model_port(builder->model, PORT_CONTROL, control) != NO_PORT) {
        add(builder, kind, control);
      }
    }
  }
  while (first < layout->widget_count) {
    const size_t end =
        first + MOST_IN_GROUP < layout->widget_count ? first + MOST_IN_GROUP : layout->widget_count;
    group_widgets(builder, first, end);
    first = end;
  }
}

static void add_band_buttons(Builder* builder) {
  const size_t first = builder->layout->widget_count;
  const double pitch = BUTTON_HEIGHT + GAP;
  for (size_t band = 0; band < builder->bands->count; ++band) {
    Widget* widget = add(builder, WIDGET_BAND, NO_CONTROL);
    const size_t row = band / BAND_COLUMNS;
    widget->band = band;
    widget->label = words_format("%zu", band + 1);
    widget->place =
        (Box){(double)(band % BAND_COLUMNS) * pitch, (double)row * pitch, BUTTON_HEIGHT, BUTTON_HEIGHT};
  }
  const double width = BAND_COLUMNS * pitch - GAP;
  Box row = {0.0, CELL_HEIGHT - BUTTON_HEIGHT, width, BUTTON_HEIGHT};
  add(builder, WIDGET_MUTE, builder->bands->controls[0][BAND_MUTE])->place =
      box_take_left(&row, (width - GAP) / 2);
  add(builder, WIDGET_SOLO, builder->bands->solo)->place = box_take_right(&row, (width - GAP) / 2);
  add_group(builder->layout, first, builder->layout->widget_count)->width = width;
}

/// These come last in the sound's path, and so in the strip.
static void add_final_knobs(Builder* builder) {
  const size_t first = builder->layout->widget_count;
  const size_t controls[] = {model_find(builder->model, "mix"), model_find(builder->model, "output_gain")};
  for (size_t i = 0; i < sizeof(controls) / sizeof(*controls); ++i) {
    if (controls[i] != NO_CONTROL) {
      add(builder, WIDGET_KNOB, controls[i]);
    }
  }
  if (builder->layout->widget_count > first) {
    group_widgets(builder, first, builder->layout->widget_count);
  }
}

static void build_strip(Builder* builder) {
  Layout* layout = builder->layout;
  if (builder->bands->count) {
    add_band_buttons(builder);
    add_controls(builder, WIDGET_CHOICE, WIDGET_TRIGGER, true);
    add_controls(builder, WIDGET_KNOB, WIDGET_KNOB, true);
  }
  add_controls(builder, WIDGET_KNOB, WIDGET_KNOB, false);
  add_controls(builder, WIDGET_CHOICE, WIDGET_TRIGGER, false);
  add_final_knobs(builder);

  double used = WIDEST_ROW;
  layout->least_width = LEAST_WIDTH;
  for (Group* group = layout->groups; group < layout->groups + layout->group_count; ++group) {
    const double width = group->width + 2 * MARGIN;
    if (used + width > WIDEST_ROW) {
      ++layout->rows;
      used = 0.0;
    }
    group->row = layout->rows - 1;
    used += width;
    layout->least_width = fmax(layout->least_width, used);
  }
}

static void build_file_bar(Builder* builder) {
  add(builder, WIDGET_LOAD, NO_CONTROL)->label = words_format("Load a file…");
  add(builder, WIDGET_UNLOAD, NO_CONTROL);
  add(builder, WIDGET_PREVIOUS, NO_CONTROL);
  add(builder, WIDGET_NEXT, NO_CONTROL);
  add(builder, WIDGET_FILE, model_find(builder->model, "status"));
}

/// From right to left.
static void build_header(Builder* builder) {
  const PluginInfo* plugin = builder->model->plugin;
  add(builder, WIDGET_POWER, CONTROL_ENABLED);
  for (size_t i = 0; i < plugin->control_count; ++i) {
    const size_t control = i ? plugin->control_count - i : CONTROL_LATENCY;
    const bool is_shown = i ? control >= FIRST_OWN_CONTROL : plugin->controls[control].maximum > 1.0f;
    if (is_shown && kind_of(&plugin->controls[control]) == WIDGET_READOUT &&
        !has_widget(builder->layout, control) &&
        model_port(builder->model, PORT_CONTROL, control) != NO_PORT) {
      const bool is_offer = control == builder->bands->needed_length;
      Widget* widget = add(builder, is_offer ? WIDGET_OFFER : WIDGET_READOUT, control);
      widget->place.width = is_offer ? OFFER_WIDTH : width_needed(builder, widget);
    }
  }
}

bool layout_init(Layout* layout, const Model* model, const Bands* bands) {
  const size_t most = model->plugin->control_count + OTHER_WIDGETS;
  layout->widgets = calloc(most, sizeof(Widget));
  layout->groups = calloc(most, sizeof(Group));
  if (!layout->widgets || !layout->groups) {
    return false;
  }
  Builder builder = {layout, model, bands, paint_begin(NULL, 1.0)};
  layout->has_file = model->plugin->file_key != NULL;
  if (layout->has_file) {
    build_file_bar(&builder);
  }
  build_header(&builder);
  add(&builder, WIDGET_METERS, NO_CONTROL);
  if (model->plugin->look.gain_step > 0.0) {
    add(&builder, WIDGET_ZOOM, NO_CONTROL);
  }
  build_strip(&builder);
  cairo_destroy(builder.cr);

  const double fixed = HEADER_HEIGHT + (double)layout->rows * ROW_HEIGHT + FOOTER_HEIGHT +
                       (layout->has_file ? FILE_BAR_HEIGHT : 0) +
                       (model_find(model, "tail") != NO_CONTROL ? ENVELOPE_HEIGHT : 0) +
                       (model->plugin->look.has_spectrogram ? SPECTROGRAM_HEIGHT : 0);
  layout->least_height = fixed + LEAST_GRAPH_HEIGHT;
  layout->usual_height = fixed + USUAL_GRAPH_HEIGHT;
  layout->usual_width = fmax(layout->least_width, USUAL_WIDTH);
  return true;
}

void layout_destroy(Layout* layout) {
  free(layout->widgets);
  free(layout->groups);
}

/// The groups of a row share its spare width.
static void place_row(Layout* layout, size_t row, Box box) {
  double spare = box.width;
  double members = 0.0;
  for (size_t i = 0; i < layout->group_count; ++i) {
    spare -= layout->groups[i].row == row ? layout->groups[i].width : 0.0;
    members += layout->groups[i].row == row;
  }
  for (size_t i = 0; i < layout->group_count; ++i) {
    if (layout->groups[i].row == row) {
      layout->groups[i].box = box_take_left(&box, layout->groups[i].width + spare / members);
    }
  }
}

void layout_place(Layout* layout, double width, double height) {
  Box rest = {0.0, 0.0, width, height};
  layout->header = box_take_top(&rest, HEADER_HEIGHT);
  Box file_bar = box_inset(box_take_top(&rest, layout->has_file ? FILE_BAR_HEIGHT : 0), MARGIN, 0.0);
  file_bar = box_take_bottom(&file_bar, BUTTON_HEIGHT + 2);
  layout->footer = box_take_bottom(&rest, FOOTER_HEIGHT);
  layout->strip = box_take_bottom(&rest, (double)layout->rows * ROW_HEIGHT);
  box_take_right(&rest, METERS_MARGIN);
  const Box meters = box_take_right(&rest, METERS_WIDTH);
  layout->graph = rest;
  rest = layout->strip;
  for (size_t row = 0; row < layout->rows; ++row) {
    place_row(layout, row, box_take_top(&rest, ROW_HEIGHT));
  }

  layout->title = box_inset(layout->header, MARGIN, (HEADER_HEIGHT - BUTTON_HEIGHT) / 2.0);
  for (Widget* widget = layout->widgets; widget < layout->widgets + layout->widget_count; ++widget) {
    if (widget->group) {
      const Group* group = &layout->groups[widget->group - 1];
      widget->box = widget->place;
      widget->box.x += round(group->box.x + (group->box.width - group->width) / 2);
      widget->box.y += group->box.y + (ROW_HEIGHT - CELL_HEIGHT) / 2.0;
    } else if (widget->kind == WIDGET_POWER) {
      widget->box = box_take_left(&layout->title, BUTTON_HEIGHT);
      box_take_left(&layout->title, MARGIN);
    } else if (widget->kind == WIDGET_READOUT) {
      widget->box = box_inset(box_take_right(&layout->title, widget->place.width), 0.0, -GAP);
    } else if (widget->kind == WIDGET_OFFER) {
      widget->box = box_take_right(&layout->title, widget->place.width);
    } else if (widget->kind == WIDGET_METERS) {
      widget->box = meters;
    } else if (widget->kind == WIDGET_ZOOM) {
      widget->box = (Box){meters.x - MARGIN - ZOOM_WIDTH, meters.y + GAP, ZOOM_WIDTH, ZOOM_HEIGHT};
    } else if (widget->kind == WIDGET_LOAD) {
      widget->box = box_take_left(&file_bar, LOAD_WIDTH);
    } else if (widget->kind == WIDGET_PREVIOUS || widget->kind == WIDGET_NEXT) {
      box_take_left(&file_bar, GAP);
      widget->box = box_take_left(&file_bar, file_bar.height);
    } else if (widget->kind == WIDGET_UNLOAD) {
      widget->box = box_take_right(&file_bar, file_bar.height);
    } else {
      widget->box = box_inset(file_bar, GAP, 0.0);
    }
  }
}

Widget* layout_widget_at(const Layout* layout, double x, double y) {
  for (size_t i = 0; i < layout->widget_count; ++i) {
    if (box_contains(layout->widgets[i].box, x, y)) {
      return &layout->widgets[i];
    }
  }
  return NULL;
}

Box layout_value_box(const Widget* knob) {
  Box box = knob->box;
  return box_take_bottom(&box, KNOB_VALUE_HEIGHT);
}
