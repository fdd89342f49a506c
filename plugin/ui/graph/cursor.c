#include "plugin/ui/graph/graph.h"

#include "plugin/ui/words.h"

#include <math.h>

#define REACH 2.0 ///< Peaks this near the pointer count as under it
#define DOT_RADIUS 3.0

enum { CARD_WIDTH = 172, CARD_GAP = 12, CARD_MARGIN = 6, PADDING = 8, LINE_HEIGHT = 16 };

/// The point at the cursor or, for a level, the highest one near it.
static size_t point_under(const Graph* graph, const Layer* layer) {
  const Box box = graph->axes.box;
  const double last = (double)layer->trace.count - 1.0;
  const double reach = layer->is_gain ? 0.0 : REACH;
  const size_t first = (size_t)lround(clamp((graph->cursor_x - reach - box.x) / box.width, 0.0, 1.0) * last);
  const size_t end = (size_t)lround(clamp((graph->cursor_x + reach - box.x) / box.width, 0.0, 1.0) * last);
  size_t best = first;
  for (size_t point = first; point <= end; ++point) {
    best = layer->trace.points[point] > layer->trace.points[best] ? point : best;
  }
  return best;
}

static void draw_dot(const Graph* graph, cairo_t* cr, const Layer* layer, size_t point) {
  float shown = layer->trace.points[point];
  if (!layer->is_gain) {
    float tilted[TWIDDLE_CURVE_POINTS];
    tilt_curve(layer->trace.points, model_value(graph->model, graph->slope), tilted);
    shown = tilted[point];
  }
  const double y = axes_y(&graph->axes, layer->trace.span, shown);
  paint_disc(cr, graph->cursor_x + 0.5, y, DOT_RADIUS, layer->trace.colour);
}

static void draw_line(cairo_t* cr, Box* card, Colour colour, const char* left, const char* right) {
  const Box line = box_take_top(card, LINE_HEIGHT);
  text_draw(cr, line, (TextStyle){TYPE_NORMAL, colour, ALIGN_LEFT, false}, left);
  text_draw(cr, line, (TextStyle){TYPE_NORMAL, COLOUR_BRIGHT, ALIGN_RIGHT, false}, right);
}

static Words reading(const Layer* layer, size_t point) {
  const float decibels = layer->trace.points[point];
  return words_format("%s dB",
                      decibels > TWIDDLE_CURVE_FLOOR_DB ? words_number(decibels, 1, true).text : "−∞");
}

void graph_draw_cursor(const Graph* graph, cairo_t* cr, const Layer* layers, size_t count) {
  if (!graph->has_cursor) {
    return;
  }
  const Box box = graph->axes.box;
  const double x = graph->cursor_x;
  paint_box(cr, (Box){x, box.y, 1.0, box.height}, COLOUR_BRIGHT, 0.3);

  Layer named[MAX_TRACES];
  size_t lines = 0;
  if (box_contains(graph->lower, x, graph->cursor_y)) { // It reads the past.
    const float* row =
        spectrogram_row_at(graph->spectrogram, graph->cursor_y - graph->lower.y, paint_scale(cr));
    named[0] = (Layer){"Spectrogram", false, {row, TWIDDLE_CURVE_POINTS, .colour = COLOUR_ACCENT}};
    lines = row != NULL;
  } else {
    for (size_t i = 0; i < count; ++i) {
      if (layers[i].name) {
        named[lines++] = layers[i];
        draw_dot(graph, cr, &layers[i], point_under(graph, &layers[i]));
      }
    }
  }

  const bool fits_right = x + CARD_GAP + CARD_WIDTH < box.x + box.width;
  Box card = {fits_right ? x + CARD_GAP : x - CARD_GAP - CARD_WIDTH, box.y + CARD_MARGIN, CARD_WIDTH,
              (double)(lines + 1) * LINE_HEIGHT + PADDING};
  paint_rounded(cr, card, COLOUR_PANEL, COLOUR_HOVER);
  card = box_inset(card, PADDING, PADDING / 2.0);
  const double hertz = axes_hertz(&graph->axes, x);
  draw_line(cr, &card, COLOUR_BRIGHT, words_frequency(hertz).text, words_note(hertz).text);
  for (size_t i = 0; i < lines; ++i) {
    const Colour colour = colour_mix(named[i].trace.colour, COLOUR_TEXT, 64);
    draw_line(cr, &card, colour, named[i].name, reading(&named[i], point_under(graph, &named[i])).text);
  }
}
