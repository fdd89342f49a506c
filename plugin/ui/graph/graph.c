#include "plugin/ui/graph/graph.h"

#include <math.h>
#include <string.h>

#define USUAL_LEVEL_STEP_DB 12.0
#define SPECTROGRAM_SHARE 0.4
#define ENVELOPE_SHARE 0.26

enum { LEGEND_HEIGHT = 28, SWATCH_WIDTH = 14, SWATCH_GAP = 6, LEGEND_GAP = 18, BOTTOM_MARGIN = 10 };

static size_t find_with_unit(const Model* model, const char* symbol, const char* unit) {
  const size_t control = model_find(model, symbol);
  return control != NO_CONTROL && !strcmp(model->plugin->controls[control].unit, unit) ? control : NO_CONTROL;
}

bool graph_init(Graph* graph, const Model* model) {
  graph->model = model;
  const Look* look = &model->plugin->look;
  graph->axes = (Axes){.look = look, .level_step = USUAL_LEVEL_STEP_DB, .gain_step = look->gain_step};
  const bool analyses = look->has_spectrogram;
  graph->limits[0] = find_with_unit(model, "low", "Hz");
  graph->limits[1] = find_with_unit(model, "high", "Hz");
  graph->slope = analyses ? model_find(model, "slope") : NO_CONTROL;
  graph->tail = find_with_unit(model, "tail", "s");
  graph->predelay = find_with_unit(model, "predelay", "ms");
  graph->lit_handle = NO_HANDLE;
  bands_init(&graph->bands, model);
  graph->spectrogram = analyses ? spectrogram_new() : NULL;
  return graph->spectrogram || !analyses;
}

void graph_destroy(Graph* graph) {
  spectrogram_free(graph->spectrogram);
  raster_destroy(&graph->raster);
}

void graph_place(Graph* graph, Box box) {
  box = box_inset(box, AXIS_WIDTH + SWATCH_GAP, 0.0);
  graph->legend = box_take_top(&box, LEGEND_HEIGHT);
  graph->lower = (Box){0};
  if (graph->spectrogram) {
    box_take_bottom(&box, BOTTOM_MARGIN);
    graph->lower = box_take_bottom(&box, round(SPECTROGRAM_SHARE * box.height));
  } else if (graph->tail != NO_CONTROL) {
    box_take_bottom(&box, AXIS_HEIGHT);
    graph->lower = box_take_bottom(&box, round(ENVELOPE_SHARE * box.height));
  }
  box_take_bottom(&box, AXIS_HEIGHT + 2);
  graph->axes.box = box;
}

static Layer level_layer(const Graph* graph, CurveKind kind, const char* name, Trace trace) {
  trace.points = model_curve(graph->model, kind);
  trace.count = TWIDDLE_CURVE_POINTS;
  trace.span = axes_levels(&graph->axes);
  trace.base = trace.span.bottom;
  return (Layer){name, false, trace};
}

static Layer gain_layer(const Graph* graph, const float* points, size_t count, const char* name,
                        Trace trace) {
  trace.points = points;
  trace.count = count;
  trace.span = axes_gains(&graph->axes);
  return (Layer){name, true, trace};
}

static Trace pen(Colour colour, double width, double opacity, double glow_top, double glow_bottom) {
  return (Trace){.colour = colour,
                 .line_width = width,
                 .line_opacity = opacity,
                 .glow_top = glow_top,
                 .glow_bottom = glow_bottom};
}

static const char* channel_name(const Graph* graph, TwiddleEqChannel channel) {
  return graph->model->plugin->controls[graph->bands.controls[0][BAND_CHANNEL]].points[channel].label;
}

/// The plugin's own curve, if a file or a short filter makes it differ from the sum of the bands. That sum is
/// finer, and follows a drag without delay.
static const float* played_curve(const Graph* graph) {
  const bool has_file = graph->model->path && *graph->model->path;
  return has_file || bands_are_cut_short(&graph->bands) ? model_curve(graph->model, CURVE_GAIN) : NULL;
}

/// The selected band glows. The main curve is what is played, or else the sum for that band's channel.
static size_t add_band_layers(Graph* graph, Colour accent, Layer* layers) {
  Bands* bands = &graph->bands;
  bands_refresh(bands);
  bool is_used[BAND_CHANNELS] = {false};
  for (size_t band = 0; band < bands->count; ++band) {
    is_used[bands_channel(bands, band)] |= !bands_is_neutral(bands, band) && bands_is_heard(bands, band);
  }
  size_t count = 0;
  const TwiddleEqChannel chosen = bands_channel(bands, bands->selected);
  for (TwiddleEqChannel channel = TWIDDLE_EQ_LEFT; channel <= TWIDDLE_EQ_SIDE; ++channel) {
    static const Colour colours[BAND_CHANNELS] = {0, 0xEEF1F6, 0xFF7A6B, 0x8FD6A8, 0x7FB4FF};
    if (is_used[channel] && channel != chosen) {
      layers[count++] = gain_layer(graph, bands->totals[channel], BAND_POINTS, channel_name(graph, channel),
                                   pen(colours[channel], 1.2, 0.8, 0.0, 0.0));
    }
  }
  const float* played = played_curve(graph);
  const bool is_split = count || chosen;
  const char* name = is_split ? channel_name(graph, chosen) : played ? "Bands" : graph->axes.look->gain_name;
  const Trace main = pen(accent, 2.0, 1.0, 0.0, 0.0);
  layers[count++] = gain_layer(graph, bands->curves[bands->selected], BAND_POINTS, NULL,
                               pen(graph_band_colour(graph, bands->selected), 0.0, 0.0, 0.22, 0.22));
  if (!played || is_used[chosen] || is_used[TWIDDLE_EQ_BOTH]) {
    layers[count++] = gain_layer(graph, bands->totals[chosen], BAND_POINTS, name,
                                 played ? pen(COLOUR_TEXT, 1.2, 0.8, 0.0, 0.0) : main);
  }
  if (played) {
    layers[count++] =
        gain_layer(graph, played, TWIDDLE_CURVE_POINTS, is_split ? "Played, left and mid" : "Played", main);
  }
  return count;
}

size_t graph_layers(Graph* graph, Layer layers[MAX_TRACES]) {
  const Look* look = graph->axes.look;
  const Model* model = graph->model;
  const Colour accent = model->values[CONTROL_ENABLED] > 0.0f ? COLOUR_ACCENT : COLOUR_MUTED;
  const Trace main_level = pen(accent, 1.4, 1.0, 0.42, 0.04);
  const bool has_gain = look->gain_step > 0.0;

  size_t count = 0;
  layers[count++] = level_layer(graph, CURVE_INPUT, look->input_name,
                                graph->spectrogram ? main_level : pen(COLOUR_INPUT, 1.0, 0.6, 0.24, 0.12));
  layers[count++] = level_layer(graph, CURVE_OUTPUT, "Output", pen(COLOUR_OUTPUT, 1.1, 0.9, 0.30, 0.08));
  layers[count++] = level_layer(graph, CURVE_LEVEL, look->level_name,
                                has_gain || graph->spectrogram ? pen(COLOUR_BRIGHT, 1.2, 0.9, 0.0, 0.0)
                                                               : pen(accent, 1.4, 1.0, 0.22, 0.02));
  if (graph->bands.count) {
    count += add_band_layers(graph, accent, layers + count);
  } else if (has_gain) {
    layers[count++] = gain_layer(graph, model_curve(model, CURVE_GAIN), TWIDDLE_CURVE_POINTS, look->gain_name,
                                 pen(accent, 1.6, 1.0, 0.12, 0.26));
  }

  size_t present = 0;
  for (size_t i = 0; i < count; ++i) {
    if (layers[i].trace.points) {
      layers[present++] = layers[i];
    }
  }
  return present;
}

static void draw_legend(Graph* graph, cairo_t* cr) {
  Layer layers[MAX_TRACES];
  const size_t count = graph_layers(graph, layers);
  const TextStyle style = {TYPE_NORMAL, COLOUR_MUTED, ALIGN_LEFT, false};
  Box rest = graph->legend;
  for (size_t i = 0; i < count; ++i) {
    if (layers[i].name) {
      const Box swatch = box_take_left(&rest, SWATCH_WIDTH);
      paint_box(cr, box_inset(swatch, 0.0, (swatch.height - 3) / 2), layers[i].trace.colour, 1.0);
      box_take_left(&rest, SWATCH_GAP);
      box_take_left(&rest, text_draw(cr, rest, style, layers[i].name) + LEGEND_GAP);
    }
  }
}

void graph_draw_frame(Graph* graph, cairo_t* cr) {
  const Axes* axes = &graph->axes;
  draw_legend(graph, cr);
  axes_draw_labels(axes, cr);
  if (graph->spectrogram) {
    spectrogram_draw_labels(cr, graph->lower);
    spectrogram_draw_key(graph->spectrogram, cr, axes->box.x + axes->box.width + SWATCH_GAP,
                         axes_y(axes, axes_levels(axes), 0.0), axes->box.y + axes->box.height);
  } else if (graph->tail != NO_CONTROL) {
    graph_draw_envelope_labels(graph, cr);
  }
}

void graph_draw_upper(Graph* graph, cairo_t* cr) {
  Layer layers[MAX_TRACES];
  Trace traces[MAX_TRACES];
  float tilted[CURVE_KINDS][TWIDDLE_CURVE_POINTS];
  const size_t count = graph_layers(graph, layers);
  for (size_t i = 0; i < count; ++i) {
    traces[i] = layers[i].trace;
    if (!layers[i].is_gain) { // These come first.
      tilt_curve(traces[i].points, model_value(graph->model, graph->slope), tilted[i]);
      traces[i].points = tilted[i];
    }
  }

  Pixels pixels;
  if (pixels_open(&pixels, cr, graph->axes.box)) {
    GridLines columns = {0};
    GridLines rows = {0};
    axes_grid(&graph->axes, &columns, &rows);
    raster_draw(&graph->raster, &pixels, &columns, &rows, traces, count);
    pixels_close(cr);
  }
  cairo_save(cr);
  paint_clip(cr, graph->axes.box);
  graph_draw_handles(graph, cr);
  graph_draw_cursor(graph, cr, layers, count);
  cairo_restore(cr);
}

void graph_draw_lower(Graph* graph, cairo_t* cr) {
  if (graph->spectrogram) {
    spectrogram_draw(graph->spectrogram, cr, graph->lower, axes_levels(&graph->axes).bottom,
                     model_value(graph->model, graph->slope));
    if (graph->has_cursor) {
      const Box lower = graph->lower;
      paint_box(cr, (Box){graph->cursor_x, lower.y, 1.0, lower.height}, COLOUR_BRIGHT, 0.4);
      if (box_contains(lower, graph->cursor_x, graph->cursor_y)) {
        paint_box(cr, (Box){lower.x, graph->cursor_y, lower.width, 1.0}, COLOUR_BRIGHT, 0.4);
      }
    }
  } else if (graph->tail != NO_CONTROL) {
    graph_draw_envelope(graph, cr);
  }
}
