// Draws a grid and curves straight into pixels. cairo's general stroking would take most of a frame's time
// for curves this jagged; these have one height for each column, which makes them cheap.

#ifndef TWIDDLE_UI_RASTER_H
#define TWIDDLE_UI_RASTER_H

#include "plugin/ui/paint.h"

enum { MAX_TRACES = 10, MAX_GRID_LINES = 40 };

/// A rectangle of an RGB24 image.
typedef struct {
  Colour* first;
  size_t stride; ///< In pixels
  int width;
  int height;
  double scale;
} Pixels;

typedef struct {
  size_t count;
  struct {
    double share; ///< Of the way across or down
    Colour colour;
  } lines[MAX_GRID_LINES];
} GridLines;

/// The values at the top and bottom edges.
typedef struct {
  double top;
  double bottom;
} Span;

typedef struct {
  const float* points; ///< Evenly spaced from the left edge to the right
  size_t count;
  Span span;
  Colour colour;
  double line_width;   ///< 0 for no line
  double line_opacity; ///< 0 to 1
  double base;         ///< The area between the curve and this value glows,
  double glow_top;     ///< with this share of the colour at the top edge
  double glow_bottom;  ///< and this at the bottom. Glows add up, and must leave room for each other.
} Trace;

/// Room to work in. Zero it before the first use.
typedef struct {
  void* memory;
  int width;
} Raster;

void raster_destroy(Raster* raster);

/// Returns false if `box` is empty or not wholly inside the image. Call pixels_close() after writing.
bool pixels_open(Pixels* pixels, cairo_t* cr, Box box);
void pixels_close(cairo_t* cr);

void grid_add(GridLines* grid, double share, Colour colour);

/// Paints every pixel. Later traces lie over earlier ones.
void raster_draw(Raster* raster, const Pixels* pixels, const GridLines* columns, const GridLines* rows,
                 const Trace* traces, size_t count);

#endif
