#include "plugin/ui/graph/graph.h"

#include "plugin/ui/travel.h"
#include "plugin/ui/words.h"

#include <math.h>

#define TOP_DB 10.0
#define STEP_DB 30.0
#define MARK_SPACING 90.0
#define MS_PER_SECOND 1000.0
#define LEAST_SECONDS 1e-4

enum { DIVISIONS = 3 };

static const Span span = {TOP_DB, -STEP_DB* DIVISIONS};

static double share_down(int line) {
  return (span.top + line * STEP_DB) / (span.top - span.bottom);
}

/// The curve begins after the pre-delay, which the tail includes, and before the latency, which it does not.
static double length_in_seconds(const Graph* graph) {
  const double delay = model_value(graph->model, graph->predelay) / MS_PER_SECOND;
  const double latency =
      graph->model->rate > 0.0f ? graph->model->values[CONTROL_LATENCY] / graph->model->rate : 0.0;
  return model_curve(graph->model, CURVE_ENVELOPE) ? model_value(graph->model, graph->tail) - delay + latency
                                                   : 0.0;
}

static double seconds_between_marks(const Graph* graph) {
  return neat_step(fmax(length_in_seconds(graph), LEAST_SECONDS) * MARK_SPACING / graph->lower.width);
}

void graph_draw_envelope(Graph* graph, cairo_t* cr) {
  GridLines columns = {0};
  GridLines rows = {0};
  const double length = length_in_seconds(graph);
  const double step = seconds_between_marks(graph);
  for (int mark = 1; mark * step < length; ++mark) {
    grid_add(&columns, mark * step / length, COLOUR_GRID);
  }
  for (int line = 0; line < DIVISIONS; ++line) {
    grid_add(&rows, share_down(line), COLOUR_GRID);
  }
  const Trace trace = {.points = model_curve(graph->model, CURVE_ENVELOPE),
                       .count = TWIDDLE_CURVE_POINTS,
                       .span = span,
                       .colour = COLOUR_ACCENT,
                       .line_width = 1.2,
                       .line_opacity = 1.0,
                       .base = span.bottom,
                       .glow_top = 0.45,
                       .glow_bottom = 0.08};
  Pixels pixels;
  if (pixels_open(&pixels, cr, graph->lower)) {
    raster_draw(&graph->raster, &pixels, &columns, &rows, &trace, trace.points != NULL);
    pixels_close(cr);
  }
  if (!trace.points) {
    text_draw(cr, graph->lower, (TextStyle){TYPE_NORMAL, COLOUR_MUTED, ALIGN_CENTRE, false},
              "With no impulse response, the sound passes unchanged.");
  }
}

void graph_draw_envelope_labels(const Graph* graph, cairo_t* cr) {
  const Box box = graph->lower;
  for (int line = 0; line < DIVISIONS; ++line) {
    axes_label_left(cr, box, box.y + box.height * share_down(line),
                    line ? words_number(-line * STEP_DB, 0, true).text : "0 dB");
  }
  const double length = length_in_seconds(graph);
  const bool in_seconds = length >= 1.0;
  const double step = seconds_between_marks(graph);
  const double shown_step = in_seconds ? step : step * MS_PER_SECOND;
  const int decimals = (int)fmax(ceil(-log10(shown_step) - 0.01), 0.0);
  for (int mark = 0; mark * step < length; ++mark) {
    const Words number = words_number(mark * shown_step, mark ? decimals : 0, false);
    axes_label_below(cr, box, box.x + box.width * mark * step / length,
                     words_format("%s %s", number.text, in_seconds ? "s" : "ms").text);
  }
}
