// The graph's scales: frequency across, level on the left and gain on the right, on one grid.

#ifndef TWIDDLE_UI_AXES_H
#define TWIDDLE_UI_AXES_H

#include "plugin/catalog.h"
#include "plugin/ui/graph/raster.h"
#include "plugin/ui/words.h"

enum { AXIS_WIDTH = 40, AXIS_HEIGHT = 20 }; ///< The room that labels take beside and below a plot

typedef struct {
  const Look* look;
  Box box;
  double level_step; ///< dB in a division. Full scale lies one division below the top.
  double gain_step;  ///< Likewise, for gains. The look has the widest.
} Axes;

Span axes_levels(const Axes* axes);
Span axes_gains(const Axes* axes);

double axes_x(const Axes* axes, double hertz);
double axes_hertz(const Axes* axes, double x);
double axes_y(const Axes* axes, Span span, double decibels);
double axes_decibels(const Axes* axes, Span span, double y);

/// Shows fewer decibels of level if `direction` is 1, and more if it is -1.
void axes_zoom_levels(Axes* axes, int direction);

/// The same for gains, by a factor of two. Returns false if it can go no further.
bool axes_zoom_gains(Axes* axes, int direction);

/// How far the gains' labels reach, such as "Range ±24 dB".
Words axes_gain_range(const Axes* axes);

void axes_grid(const Axes* axes, GridLines* columns, GridLines* rows);
void axes_draw_labels(const Axes* axes, cairo_t* cr);

/// One label outside a plot: left of it, or below it.
void axes_label_left(cairo_t* cr, Box plot, double y, const char* text);
void axes_label_below(cairo_t* cr, Box plot, double x, const char* text);

#endif
