// Lays out and paints the picture of one file, or of two as before and after.

#ifndef TWIDDLE_CLI_PLOT_PICTURE_H
#define TWIDDLE_CLI_PLOT_PICTURE_H

#include "tools/cli/plot_cairo.h"
#include "tools/cli/plot_survey.h"

/// Returns an image for libcairo.surface_destroy(), or NULL if cairo fails.
cairo_surface_t* picture_draw(Survey* const* surveys, size_t count, HostError* error);

#endif
