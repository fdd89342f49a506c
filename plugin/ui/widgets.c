#include "plugin/ui/widgets.h"

#include "plugin/ui/popups.h"
#include "plugin/ui/readout.h"
#include "plugin/ui/travel.h"

#include <math.h>

#define ARC_RADIUS 22.0
#define ARC_WIDTH 3.5
#define ARC_START (0.75 * PI)
#define ARC_SWEEP (1.5 * PI)
#define CAP_RADIUS 15.5
#define LAMP_RADIUS 3.5
#define ICON_RADIUS 5.5

/// What one widget's picture depends on.
typedef struct {
  const Widget* widget;
  const ControlInfo* control; ///< May be NULL
  float value;
  bool is_hovered;
  bool is_idle;  ///< It has no effect at present
  Colour accent; ///< Its band's colour, if it has one
  double x;      ///< The centre
  double y;
} Face;

static TextStyle normal(Colour colour, Align align) {
  return (TextStyle){TYPE_NORMAL, colour, align, false};
}

static void draw_knob(const Editor* editor, cairo_t* cr, const Face* face) {
  Box box = face->widget->box;
  const Box label = box_take_top(&box, KNOB_LABEL_HEIGHT);
  const Box value = box_take_bottom(&box, KNOB_VALUE_HEIGHT);
  const double y = box.y + box.height / 2 + 2;
  text_draw(cr, label, normal(face->is_idle ? COLOUR_FAINT : COLOUR_MUTED, ALIGN_CENTRE),
            face->widget->label.text);

  // The arc grows from 0 if that lies within the range.
  const double origin =
      ARC_START + ARC_SWEEP * travel_position(face->control, control_clamp(face->control, 0.0f));
  const double angle = ARC_START + ARC_SWEEP * travel_position(face->control, face->value);
  cairo_arc(cr, face->x, y, ARC_RADIUS, ARC_START, ARC_START + ARC_SWEEP);
  paint_stroke(cr, ARC_WIDTH, COLOUR_PLOT);
  cairo_arc(cr, face->x, y, ARC_RADIUS, fmin(origin, angle), fmax(origin, angle) + 1e-3);
  paint_stroke(cr, ARC_WIDTH, face->is_idle ? COLOUR_FAINT : face->accent);
  paint_disc(cr, face->x, y, CAP_RADIUS, face->is_hovered ? COLOUR_FAINT : COLOUR_HOVER);
  paint_disc(cr, face->x, y + 0.4, CAP_RADIUS - 0.9, face->is_hovered ? COLOUR_HOVER : COLOUR_RAISED);
  paint_line(cr, face->x + 0.4 * CAP_RADIUS * cos(angle), y + 0.4 * CAP_RADIUS * sin(angle),
             face->x + 0.82 * CAP_RADIUS * cos(angle), y + 0.82 * CAP_RADIUS * sin(angle));
  paint_stroke(cr, 2.2, face->is_idle ? COLOUR_FAINT : COLOUR_BRIGHT);

  if (editor->entry.knob == face->widget) {
    entry_draw(editor, cr);
  } else {
    if (face->is_hovered) {
      paint_rounded(cr, value, COLOUR_GROUND, COLOUR_GROUND);
    }
    text_draw(cr, value,
              (TextStyle){TYPE_VALUE, face->is_idle ? COLOUR_FAINT : COLOUR_BRIGHT, ALIGN_CENTRE, false},
              words_value(face->control, face->value).text);
  }
}

/// Returns the room inside.
static Box draw_button(cairo_t* cr, const Face* face, bool is_on) {
  const Colour plain = face->is_hovered ? COLOUR_HOVER : COLOUR_RAISED;
  const Colour fill = is_on ? colour_mix(plain, COLOUR_ACCENT, 30) : plain;
  paint_rounded(cr, face->widget->box, fill, is_on ? colour_mix(plain, COLOUR_ACCENT, 130) : fill);
  return box_inset(face->widget->box, BUTTON_PADDING, 0.0);
}

static void draw_choice(cairo_t* cr, const Face* face) {
  Box box = draw_button(cr, face, false);
  const Box arrow = box_take_right(&box, ARROW_ROOM);
  const double x = arrow.x + arrow.width - 4;
  paint_line(cr, x - 3.5, face->y - 1.5, x, face->y + 2);
  cairo_line_to(cr, x + 3.5, face->y - 1.5);
  paint_stroke(cr, 1.3, face->is_idle ? COLOUR_FAINT : COLOUR_MUTED);
  text_draw(cr, box, normal(face->is_idle ? COLOUR_FAINT : COLOUR_MUTED, ALIGN_LEFT),
            face->widget->label.text);
  text_draw(cr, box, normal(face->is_idle ? COLOUR_FAINT : COLOUR_BRIGHT, ALIGN_RIGHT),
            words_value(face->control, face->value).text);
}

static void draw_toggle(cairo_t* cr, const Face* face) {
  const bool is_on = face->value > 0.0f;
  Box box = draw_button(cr, face, is_on);
  paint_disc(cr, box.x + LAMP_RADIUS, face->y, LAMP_RADIUS, is_on ? COLOUR_ACCENT : COLOUR_PLOT);
  box_take_left(&box, LAMP_ROOM);
  text_draw(cr, box, normal(is_on ? COLOUR_BRIGHT : COLOUR_TEXT, ALIGN_LEFT), face->widget->label.text);
}

static void draw_band(const Graph* graph, cairo_t* cr, const Face* face) {
  const size_t band = face->widget->band;
  const Box box = face->widget->box;
  const bool is_selected = band == graph->bands.selected;
  const Colour own = graph_band_colour(graph, band);
  if (is_selected) {
    paint_rounded(cr, box, own, own);
  } else {
    draw_button(cr, face, false);
  }
  const Colour colour = is_selected ? COLOUR_PLOT : own;
  if (!bands_is_neutral(&graph->bands, band)) {
    paint_box(cr, (Box){face->x - ICON_RADIUS, box.y + box.height - 5, 2 * ICON_RADIUS, 2.0}, colour, 1.0);
  }
  text_draw(cr, box, (TextStyle){TYPE_NORMAL, colour, ALIGN_CENTRE, true}, face->widget->label.text);
}

static void draw_text_button(cairo_t* cr, const Face* face, bool is_on, const char* text) {
  draw_button(cr, face, is_on);
  text_draw(cr, face->widget->box, normal(is_on ? COLOUR_ACCENT : COLOUR_TEXT, ALIGN_CENTRE), text);
}

static void draw_offer(const Bands* bands, cairo_t* cr, const Face* face) {
  if (!bands_are_cut_short(bands)) {
    return;
  }
  const float best = bands_best_length(bands);
  const Words offer = best == model_value(bands->model, bands->length)
                          ? words_format("No length holds these bands")
                          : words_format("Too short for these bands: %s length %.0f",
                                         best < face->value ? "try" : "use", (double)best);
  draw_text_button(cr, face, true, offer.text);
}

static void draw_step(const Model* model, cairo_t* cr, const Face* face) {
  const double arm = face->widget->kind == WIDGET_NEXT ? 2.5 : -2.5;
  draw_button(cr, face, false);
  paint_line(cr, face->x - arm, face->y - 2 * arm, face->x + arm, face->y);
  cairo_line_to(cr, face->x - arm, face->y + 2 * arm);
  paint_stroke(cr, 1.4, model_place_in_folder(model) ? COLOUR_TEXT : COLOUR_FAINT);
}

static void draw_power(cairo_t* cr, const Face* face) {
  const bool is_on = face->value > 0.0f;
  draw_button(cr, face, is_on);
  cairo_arc(cr, face->x, face->y + 0.5, ICON_RADIUS, -0.28 * PI, 1.28 * PI);
  paint_line(cr, face->x, face->y - ICON_RADIUS - 1, face->x, face->y);
  paint_stroke(cr, 1.6, is_on ? COLOUR_ACCENT : COLOUR_MUTED);
}

static void draw_unload(cairo_t* cr, const Face* face) {
  const double arm = 4.0;
  draw_button(cr, face, false);
  paint_line(cr, face->x - arm, face->y - arm, face->x + arm, face->y + arm);
  paint_line(cr, face->x - arm, face->y + arm, face->x + arm, face->y - arm);
  paint_stroke(cr, 1.4, COLOUR_TEXT);
}

/// A status below 0 is the reason why the last file was refused. The name is that of the file in use.
static void draw_file(const Editor* editor, cairo_t* cr, const Face* face) {
  const bool is_refused = face->control && face->value < 0.0f;
  paint_rounded(cr, face->widget->box, COLOUR_PLOT,
                editor->has_dragged_file ? COLOUR_ACCENT
                : is_refused             ? COLOUR_FAULT
                                         : COLOUR_RAISED);
  Box box = box_inset(face->widget->box, BUTTON_PADDING, 0.0);
  if (is_refused) {
    const Words reason = words_format("Last file refused: %s", words_value(face->control, face->value).text);
    box_take_right(&box,
                   text_draw(cr, box, normal(COLOUR_FAULT, ALIGN_RIGHT), reason.text) + 2 * BUTTON_PADDING);
  }
  const char* name = editor->model.file_name;
  const bool has_name = name && *name;
  text_draw(cr, box, (TextStyle){TYPE_VALUE, has_name ? COLOUR_BRIGHT : COLOUR_MUTED, ALIGN_LEFT, false},
            has_name ? name : "No file. Drop one on this window.");
}

void widget_draw(const Editor* editor, cairo_t* cr, const Widget* widget) {
  const Bands* bands = &editor->graph.bands;
  size_t band = 0;
  BandField field = 0;
  const bool is_in_band = bands_locate(bands, widget->control, &band, &field);
  const Face face = {
      .widget = widget,
      .control = widget->control == NO_CONTROL ? NULL : editor_control(editor, widget->control),
      .value = model_value(&editor->model, widget->control),
      .is_hovered = widget == editor->hovered,
      .is_idle = is_in_band && !bands_use(bands, band, field),
      .accent = is_in_band ? graph_band_colour(&editor->graph, band) : COLOUR_ACCENT,
      .x = widget->box.x + widget->box.width / 2,
      .y = widget->box.y + widget->box.height / 2,
  };
  switch (widget->kind) {
  case WIDGET_KNOB:
    draw_knob(editor, cr, &face);
    break;
  case WIDGET_CHOICE:
    draw_choice(cr, &face);
    break;
  case WIDGET_TOGGLE:
    draw_toggle(cr, &face);
    break;
  case WIDGET_TRIGGER:
  case WIDGET_LOAD:
  case WIDGET_MUTE:
    draw_text_button(cr, &face, face.value > 0.0f, widget->label.text);
    break;
  case WIDGET_SOLO:
    draw_text_button(cr, &face, bands_soloed(bands) == bands->selected + 1, widget->label.text);
    break;
  case WIDGET_ZOOM:
    draw_text_button(cr, &face, editor->graph.axes.gain_step != editor->graph.axes.look->gain_step,
                     axes_gain_range(&editor->graph.axes).text);
    break;
  case WIDGET_OFFER:
    draw_offer(bands, cr, &face);
    break;
  case WIDGET_PREVIOUS:
  case WIDGET_NEXT:
    draw_step(&editor->model, cr, &face);
    break;
  case WIDGET_BAND:
    draw_band(&editor->graph, cr, &face);
    break;
  case WIDGET_POWER:
    draw_power(cr, &face);
    break;
  case WIDGET_READOUT:
    readout_draw(&editor->model, cr, widget);
    break;
  case WIDGET_METERS:
    meters_draw(editor->meters, cr, widget->box, editor->model.plugin->channels);
    break;
  case WIDGET_FILE:
    draw_file(editor, cr, &face);
    break;
  case WIDGET_UNLOAD:
    draw_unload(cr, &face);
    break;
  case WIDGET_KINDS:
    break;
  }
}
