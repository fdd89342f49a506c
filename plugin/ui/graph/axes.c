#include "plugin/ui/graph/axes.h"

#include "dsp/stream/curve.h"

#include <math.h>

#define LAST_POINT (TWIDDLE_CURVE_POINTS - 1.0)
#define ZOOM_STEP_DB 3.0
#define LEAST_STEP_DB 6.0
#define MOST_STEP_DB 15.0
#define LEAST_GAIN_STEP_DB 0.75

enum { LABEL_GAP = 6, LABEL_HEIGHT = 14, LABEL_WIDTH = 60, KILO = 1000 };

Span axes_levels(const Axes* axes) {
  return (Span){axes->level_step, axes->level_step * (1 - axes->look->divisions)};
}

Span axes_gains(const Axes* axes) {
  const Look* look = axes->look;
  const double top = look->gain_step > 0.0 ? look->gain_top * axes->gain_step / look->gain_step : 0.0;
  return (Span){top, top - axes->gain_step * look->divisions};
}

static double share_across(double hertz) {
  return twiddle_curve_point(hertz) / LAST_POINT;
}

double axes_x(const Axes* axes, double hertz) {
  return axes->box.x + axes->box.width * share_across(hertz);
}

double axes_hertz(const Axes* axes, double x) {
  return twiddle_curve_frequency(LAST_POINT * (x - axes->box.x) / axes->box.width);
}

double axes_y(const Axes* axes, Span span, double decibels) {
  return axes->box.y + axes->box.height * (span.top - decibels) / (span.top - span.bottom);
}

double axes_decibels(const Axes* axes, Span span, double y) {
  return span.top - (span.top - span.bottom) * (y - axes->box.y) / axes->box.height;
}

void axes_zoom_levels(Axes* axes, int direction) {
  axes->level_step = clamp(axes->level_step - direction * ZOOM_STEP_DB, LEAST_STEP_DB, MOST_STEP_DB);
}

bool axes_zoom_gains(Axes* axes, int direction) {
  const double step = ldexp(axes->gain_step, -direction);
  const bool can_zoom = step >= LEAST_GAIN_STEP_DB && step <= axes->look->gain_step;
  axes->gain_step = can_zoom ? step : axes->gain_step;
  return can_zoom;
}

static Words gain_words(double decibels, bool is_signed) {
  return words_number(decibels, decibels != round(decibels), is_signed);
}

Words axes_gain_range(const Axes* axes) {
  const Span span = axes_gains(axes);
  const Words depth = gain_words(-span.bottom - axes->gain_step, false);
  return words_format("Range %s%s dB", span.top == -span.bottom ? "±" : "", depth.text);
}

/// 20, 30, ... 90, 100, 200, ...
static int next_mark(int hertz) {
  int decade = 1;
  while (10 * decade <= hertz) {
    decade *= 10;
  }
  return hertz + decade;
}

static int leading_digit(int hertz) {
  return hertz / (next_mark(hertz) - hertz);
}

void axes_grid(const Axes* axes, GridLines* columns, GridLines* rows) {
  for (int hertz = next_mark(TWIDDLE_CURVE_LOW_HZ); hertz < TWIDDLE_CURVE_HIGH_HZ; hertz = next_mark(hertz)) {
    grid_add(columns, share_across(hertz), leading_digit(hertz) == 1 ? COLOUR_GRID_STRONG : COLOUR_GRID);
  }
  const Look* look = axes->look;
  const int zero = look->gain_step > 0.0 ? (int)(look->gain_top / look->gain_step) : 1;
  for (int line = 1; line < look->divisions; ++line) {
    grid_add(rows, (double)line / look->divisions, line == zero ? COLOUR_GRID_STRONG : COLOUR_GRID);
  }
}

void axes_label_left(cairo_t* cr, Box plot, double y, const char* text) {
  const Box box = {plot.x - AXIS_WIDTH, y - LABEL_HEIGHT / 2.0, AXIS_WIDTH - LABEL_GAP, LABEL_HEIGHT};
  text_draw(cr, box, (TextStyle){TYPE_SMALL, COLOUR_MUTED, ALIGN_RIGHT, false}, text);
}

void axes_label_below(cairo_t* cr, Box plot, double x, const char* text) {
  const Box box = {x - LABEL_WIDTH / 2.0, plot.y + plot.height, LABEL_WIDTH, AXIS_HEIGHT};
  text_draw(cr, box, (TextStyle){TYPE_SMALL, COLOUR_MUTED, ALIGN_CENTRE, false}, text);
}

static void label_right(cairo_t* cr, Box plot, double y, const char* text) {
  const Box box = {plot.x + plot.width + LABEL_GAP, y - LABEL_HEIGHT / 2.0, AXIS_WIDTH - LABEL_GAP,
                   LABEL_HEIGHT};
  const Colour colour = colour_mix(COLOUR_GROUND, COLOUR_ACCENT, 200);
  text_draw(cr, box, (TextStyle){TYPE_SMALL, colour, ALIGN_LEFT, false}, text);
}

void axes_draw_labels(const Axes* axes, cairo_t* cr) {
  const Box box = axes->box;
  for (int hertz = TWIDDLE_CURVE_LOW_HZ; hertz < TWIDDLE_CURVE_HIGH_HZ; hertz = next_mark(hertz)) {
    const int digit = leading_digit(hertz);
    if (digit == 1 || digit == 2 || digit == 5) {
      const Words label = hertz >= KILO
                              ? words_format("%dk", hertz / KILO)
                              : words_format("%d%s", hertz, hertz > TWIDDLE_CURVE_LOW_HZ ? "" : " Hz");
      axes_label_below(cr, box, axes_x(axes, hertz), label.text);
    }
  }

  const Look* look = axes->look;
  const double spacing = box.height / look->divisions;
  const int stride = spacing < LABEL_HEIGHT ? 2 : 1;
  for (int line = 1; line < look->divisions; line += stride) {
    const double y = box.y + line * spacing;
    axes_label_left(cr, box, y,
                    line == 1 ? "0 dB" : words_number(axes->level_step * (1 - line), 0, true).text);
    const double gain = axes_gains(axes).top - line * axes->gain_step;
    if (look->gain_step > 0.0 && 2.0 * gain == round(2.0 * gain)) { // Quarters would not fit.
      label_right(cr, box, y, gain == 0.0 ? "0 dB" : gain_words(gain, true).text);
    }
  }
}
