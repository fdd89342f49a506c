#include "plugin/ui/graph/graph.h"

#include "plugin/ui/words.h"

#include <math.h>

#define BAND_RADIUS 9.0
#define GRAB_RADIUS 13.0
#define TAB_HALF_WIDTH 5.0
#define TAB_HALF_HEIGHT 14.0
#define LIMIT_GRAB_WIDTH 7.0
#define SHADE_OPACITY 0.55

_Static_assert(sizeof(band_colours) == TWIDDLE_EQ_BANDS * sizeof(Colour), "Each band has a colour");

Colour graph_band_colour(const Graph* graph, size_t band) {
  return bands_is_heard(&graph->bands, band) ? band_colours[band] : COLOUR_FAINT;
}

Handle graph_handle(const Graph* graph, size_t index) {
  const Bands* bands = &graph->bands;
  const Box box = graph->axes.box;
  const bool is_band = index < bands->count;
  Handle handle = {.y = box.y + box.height / 2, .up = NO_CONTROL};
  handle.across = is_band ? bands->controls[index][BAND_FREQ] : graph->limits[index - bands->count];
  if (is_band) {
    handle.up = bands_use(bands, index, BAND_GAIN) ? bands->controls[index][BAND_GAIN] : NO_CONTROL;
    const double y = axes_y(&graph->axes, axes_gains(&graph->axes), model_value(graph->model, handle.up));
    handle.y = clamp(y, box.y + BAND_RADIUS, box.y + box.height - BAND_RADIUS);
  }
  const double hertz = fmax(model_value(graph->model, handle.across), TWIDDLE_CURVE_LOW_HZ);
  const double margin = is_band ? BAND_RADIUS : TAB_HALF_WIDTH;
  handle.x = clamp(axes_x(&graph->axes, hertz), box.x + margin, box.x + box.width - margin);
  return handle;
}

size_t graph_handle_at(const Graph* graph, double x, double y) {
  size_t nearest = NO_HANDLE;
  double least = INFINITY;
  for (size_t i = 0; i < graph->bands.count + LIMITS; ++i) {
    const Handle handle = graph_handle(graph, i);
    const bool is_band = i < graph->bands.count;
    const double distance = hypot(x - handle.x, is_band ? y - handle.y : 0.0);
    const bool is_near = distance < (is_band ? GRAB_RADIUS : LIMIT_GRAB_WIDTH);

    // Of bands that lie on each other, the selected one is on top.
    if (handle.across != NO_CONTROL && is_near &&
        (distance < least || (distance == least && i == graph->bands.selected))) {
      nearest = i;
      least = distance;
    }
  }
  return nearest;
}

static void draw_band(const Graph* graph, cairo_t* cr, size_t band) {
  const Handle handle = graph_handle(graph, band);
  const bool is_selected = band == graph->bands.selected;
  const Colour own = graph_band_colour(graph, band);
  const Colour resting =
      bands_is_neutral(&graph->bands, band) && !is_selected ? colour_mix(COLOUR_GROUND, own, 150) : own;
  const Colour ring = band == graph->lit_handle ? COLOUR_BRIGHT : resting;
  paint_disc(cr, handle.x, handle.y, BAND_RADIUS, ring);
  paint_disc(cr, handle.x, handle.y, BAND_RADIUS - 1.5, is_selected ? own : COLOUR_GROUND);
  const Box box = {handle.x - BAND_RADIUS, handle.y - BAND_RADIUS, 2 * BAND_RADIUS, 2 * BAND_RADIUS};
  text_draw(cr, box, (TextStyle){TYPE_SMALL, is_selected ? COLOUR_PLOT : ring, ALIGN_CENTRE, true},
            words_format("%zu", band + 1).text);
}

static void draw_limit(const Graph* graph, cairo_t* cr, size_t limit) {
  const size_t index = graph->bands.count + limit;
  const Handle handle = graph_handle(graph, index);
  if (handle.across == NO_CONTROL) {
    return;
  }
  const bool is_lit = index == graph->lit_handle;
  Box box = graph->axes.box;
  const Box outside =
      limit ? box_take_right(&box, box.x + box.width - handle.x) : box_take_left(&box, handle.x - box.x);
  paint_box(cr, outside, COLOUR_PLOT, SHADE_OPACITY);
  const Colour colour = is_lit ? COLOUR_BRIGHT : COLOUR_FAINT;
  paint_box(cr, (Box){handle.x - 0.5, box.y, 1.0, box.height}, colour, 1.0);
  const Box tab = box_inset((Box){handle.x, handle.y, 0.0, 0.0}, -TAB_HALF_WIDTH + 0.5, -TAB_HALF_HEIGHT);
  paint_rounded(cr, tab, COLOUR_HOVER, is_lit ? COLOUR_BRIGHT : COLOUR_MUTED);
}

void graph_draw_handles(const Graph* graph, cairo_t* cr) {
  for (size_t limit = 0; limit < LIMITS; ++limit) {
    draw_limit(graph, cr, limit);
  }
  const Bands* bands = &graph->bands;
  for (size_t i = 1; i <= bands->count; ++i) {
    draw_band(graph, cr, (bands->selected + i) % bands->count);
  }
}
