#include "plugin/ui/readout.h"

#include "plugin/ui/travel.h"

#include <string.h>

#define MS_PER_SECOND 1000.0

enum { BAR_HEIGHT = 8 };

static Words reading(const Model* model, size_t index, float value) {
  const ControlInfo* control = &model->plugin->controls[index];
  if (index == CONTROL_LATENCY && model->rate > 0.0f) {
    return words_format("%s ms", words_number(value * MS_PER_SECOND / model->rate, 1, false).text);
  }
  if (control->flags & CONTROL_IS_TOGGLE && !control->point_count) {
    return words_format("%s", value > 0.0f ? "Yes" : "No");
  }
  if (!strcmp(control->unit, "Hz")) {
    return value > 0.0f ? words_format("%s   %s", words_frequency(value).text, words_note(value).text)
                        : words_format("None");
  }
  if (!strcmp(control->unit, "s")) {
    return value < 1.0f ? words_format("%s ms", words_number(value * MS_PER_SECOND, 0, false).text)
                        : words_format("%s s", words_number(value, 2, false).text);
  }
  if (readout_has_bar(control)) {
    return words_format("%s %%", words_number(value, 0, false).text);
  }
  const bool is_silent = !strcmp(control->unit, "dB") && value <= TWIDDLE_CURVE_FLOOR_DB;
  return is_silent ? words_format("−∞ dB") : words_value(control, value);
}

void readout_draw(const Model* model, cairo_t* cr, const Widget* widget) {
  const ControlInfo* control = &model->plugin->controls[widget->control];
  const float value = model->values[widget->control];
  const Words words = reading(model, widget->control, readout_is_slowed(control) ? widget->reading : value);
  const TextStyle name_style = {TYPE_SMALL, COLOUR_MUTED, ALIGN_RIGHT, false};
  Box lower = box_inset(widget->box, 0.0, 2.0);
  Box upper = box_take_top(&lower, lower.height / 2);
  if (readout_has_bar(control)) {
    upper = box_inset(upper, (upper.width - READOUT_BAR_WIDTH) / 2, 0.0);
    text_draw(cr, upper, (TextStyle){TYPE_SMALL, COLOUR_MUTED, ALIGN_LEFT, false}, widget->label.text);
    text_draw(cr, upper, (TextStyle){TYPE_SMALL, COLOUR_BRIGHT, ALIGN_RIGHT, false}, words.text);
    Box bar = {upper.x, lower.y + (lower.height - BAR_HEIGHT) / 2, upper.width, BAR_HEIGHT};
    paint_box(cr, bar, COLOUR_PLOT, 1.0);
    paint_box(cr, box_take_left(&bar, bar.width * travel_position(control, value)), COLOUR_ACCENT, 1.0);
  } else {
    const bool is_lit = control->flags & CONTROL_IS_TOGGLE && value > 0.0f;
    text_draw(cr, upper, name_style, widget->label.text);
    text_draw(cr, lower, (TextStyle){TYPE_VALUE, is_lit ? COLOUR_ACCENT : COLOUR_BRIGHT, ALIGN_RIGHT, false},
              words.text);
  }
}
