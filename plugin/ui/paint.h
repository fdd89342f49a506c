// Shapes and text. Coordinates are pixels at scale 1; straight edges are moved onto the screen's own pixels.

#ifndef TWIDDLE_UI_PAINT_H
#define TWIDDLE_UI_PAINT_H

#include "plugin/ui/theme.h"

#include <cairo.h>

#include <stdbool.h>
#include <stddef.h>

#define PI 3.14159265358979323846
#define CORNER_RADIUS 4.0

typedef struct {
  double x;
  double y;
  double width;
  double height;
} Box;

typedef enum { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT } Align;

typedef struct {
  double size;
  Colour colour;
  Align align;
  bool bold;
} TextStyle;

static inline double clamp(double value, double low, double high) {
  return value > high ? high : value > low ? value : low;
}

bool box_contains(Box box, double x, double y);
Box box_inset(Box box, double x, double y);

/// Each cuts a piece off one side of `box`, and returns it.
Box box_take_top(Box* box, double height);
Box box_take_bottom(Box* box, double height);
Box box_take_left(Box* box, double width);
Box box_take_right(Box* box, double width);

cairo_rectangle_int_t box_pixels(Box box, double scale);

/// A context for the functions below. `surface` may be NULL, to measure text only.
cairo_t* paint_begin(cairo_surface_t* surface, double scale);
double paint_scale(cairo_t* cr);

void paint_clip(cairo_t* cr, Box box);
void paint_colour(cairo_t* cr, Colour colour, double opacity);
void paint_box(cairo_t* cr, Box box, Colour colour, double opacity);
void paint_rounded(cairo_t* cr, Box box, Colour fill, Colour border);
void paint_disc(cairo_t* cr, double x, double y, double radius, Colour colour);
void paint_line(cairo_t* cr, double x0, double y0, double x1, double y1);

/// Strokes the path so far, with round ends.
void paint_stroke(cairo_t* cr, double width, Colour colour);

/// Text must be valid UTF-8.
double text_width(cairo_t* cr, TextStyle style, const char* text);

/// Draws one line at mid height, with an ellipsis for its middle if it is too long. Returns its width.
double text_draw(cairo_t* cr, Box box, TextStyle style, const char* text);

/// Draws one line, or two if one is too short.
void text_draw_wrapped(cairo_t* cr, Box box, TextStyle style, const char* text);

#endif
