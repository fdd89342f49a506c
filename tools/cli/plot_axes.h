// Text and labelled axes for pictures.

#ifndef TWIDDLE_CLI_PLOT_AXES_H
#define TWIDDLE_CLI_PLOT_AXES_H

#include "tools/cli/plot_cairo.h"

#include <stdbool.h>

typedef struct {
  double red;
  double green;
  double blue;
} Ink;

#define INK_TEXT ((Ink){0.89, 0.91, 0.93})
#define INK_LABEL ((Ink){0.62, 0.66, 0.71})

typedef struct {
  double x;
  double y;
  double width;
  double height;
} Box;

typedef enum { TEXT_LEFT, TEXT_CENTRE, TEXT_RIGHT } TextAlign;
typedef enum { AXIS_SECONDS, AXIS_HERTZ, AXIS_DECIBELS } AxisKind;
typedef enum { AXIS_BELOW, AXIS_LEFT, AXIS_RIGHT } AxisSide;

typedef struct {
  AxisKind kind;
  AxisSide side;
  double low;
  double high;
  bool has_grid;
  const char* title; ///< NULL for none. The axis of time adds its unit.
} Axis;

void ink_use(cairo_t* cairo, Ink ink, double opacity);

/// Draws one line, centred on `y`, and returns its width.
double text_draw(cairo_t* cairo, const char* text, double x, double y, TextAlign align);

/// Draws a file's name, whatever its bytes, with its start left out if it is too wide. Returns the width.
double text_draw_name(cairo_t* cairo, const char* name, double x, double y, double room);

void axis_draw(cairo_t* cairo, const Axis* axis, Box box);

#endif
