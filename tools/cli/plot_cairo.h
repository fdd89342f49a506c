// Cairo's functions, as `libcairo.move_to`. Its twenty libraries would add a quarter to the start of every
// command, so only plot loads them.

#ifndef TWIDDLE_CLI_PLOT_CAIRO_H
#define TWIDDLE_CLI_PLOT_CAIRO_H

#include "tools/host/error.h"

#include <cairo.h>

// clang-format off
#define CAIRO_FUNCTIONS(X) \
  X(clip) X(create) X(destroy) X(fill) X(font_options_create) X(font_options_destroy) \
  X(font_options_set_antialias) X(get_target) X(image_surface_create) X(image_surface_get_data) \
  X(image_surface_get_stride) X(line_to) X(move_to) X(new_path) X(paint) X(rectangle) X(restore) X(rotate) \
  X(save) X(select_font_face) X(set_font_options) X(set_font_size) X(set_line_join) X(set_line_width) \
  X(set_source_rgba) X(show_text) X(status) X(status_to_string) X(stroke_preserve) X(surface_destroy) \
  X(surface_flush) X(surface_mark_dirty) X(surface_write_to_png_stream) X(text_extents) X(translate)
// clang-format on

#define CAIRO_MEMBER(name) __typeof__(cairo_##name)*(name);

typedef struct {
  CAIRO_FUNCTIONS(CAIRO_MEMBER)
} CairoLibrary;

extern CairoLibrary libcairo;

bool libcairo_load(HostError* error);

#endif
