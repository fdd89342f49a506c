// The picture: spectra, what the effect does to them, handles to drag, and a second plot where one is due.

#ifndef TWIDDLE_UI_GRAPH_H
#define TWIDDLE_UI_GRAPH_H

#include "plugin/ui/graph/axes.h"
#include "plugin/ui/graph/bands.h"
#include "plugin/ui/graph/spectrogram.h"

#define NO_HANDLE SIZE_MAX

enum { LIMITS = 2 };

typedef struct {
  const Model* model;
  Axes axes;
  Box legend;
  Box lower; ///< The spectrogram or the response over time; empty if there is neither
  Bands bands;
  Spectrogram* spectrogram; ///< May be NULL
  Raster raster;

  // Controls that the picture follows, each of which may be NO_CONTROL
  size_t limits[LIMITS]; ///< The lowest and highest frequency that the effect treats
  size_t slope;
  size_t tail;
  size_t predelay;

  size_t lit_handle; ///< Under the pointer, or NO_HANDLE
  bool has_cursor;
  double cursor_x;
  double cursor_y;
} Graph;

/// A point of the picture that moves controls: a band, or a limit.
typedef struct {
  double x;
  double y;
  size_t across; ///< The control for its frequency
  size_t up;     ///< For its gain, or NO_CONTROL
} Handle;

/// One curve, as the legend and the cursor know it.
typedef struct {
  const char* name; ///< NULL for a mere aid to another curve
  bool is_gain;
  Trace trace;
} Layer;

bool graph_init(Graph* graph, const Model* model);
void graph_destroy(Graph* graph);

/// Shares out `box` among the plots, their labels and the legend.
void graph_place(Graph* graph, Box box);

/// The curves to be drawn, the hindmost first, with true levels.
size_t graph_layers(Graph* graph, Layer layers[MAX_TRACES]);

/// All that lies outside the plots.
void graph_draw_frame(Graph* graph, cairo_t* cr);

/// Each paints all of its plot, whatever the clip.
void graph_draw_upper(Graph* graph, cairo_t* cr);
void graph_draw_lower(Graph* graph, cairo_t* cr);

/// Grey while the band is not heard.
Colour graph_band_colour(const Graph* graph, size_t band);

// handles.c. The bands' handles have their numbers; those of the limits follow.
Handle graph_handle(const Graph* graph, size_t index);
size_t graph_handle_at(const Graph* graph, double x, double y);
void graph_draw_handles(const Graph* graph, cairo_t* cr);

// cursor.c
void graph_draw_cursor(const Graph* graph, cairo_t* cr, const Layer* layers, size_t count);

// envelope.c
void graph_draw_envelope(Graph* graph, cairo_t* cr);
void graph_draw_envelope_labels(const Graph* graph, cairo_t* cr);

#endif
