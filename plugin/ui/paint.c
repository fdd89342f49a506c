#include "plugin/ui/paint.h"

#include "dsp/stream/sizes.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define FONT_FAMILY "DejaVu Sans"
#define CAPITAL_HEIGHT 0.73 ///< As a share of the type size
#define LINE_SPACING 1.3

enum { LINE_BYTES = 1024 };

bool box_contains(Box box, double x, double y) {
  return x >= box.x && x < box.x + box.width && y >= box.y && y < box.y + box.height;
}

Box box_inset(Box box, double x, double y) {
  return (Box){box.x + x, box.y + y, box.width - 2 * x, box.height - 2 * y};
}

Box box_take_top(Box* box, double height) {
  box->y += height;
  box->height -= height;
  return (Box){box->x, box->y - height, box->width, height};
}

Box box_take_bottom(Box* box, double height) {
  box->height -= height;
  return (Box){box->x, box->y + box->height, box->width, height};
}

Box box_take_left(Box* box, double width) {
  box->x += width;
  box->width -= width;
  return (Box){box->x - width, box->y, width, box->height};
}

Box box_take_right(Box* box, double width) {
  box->width -= width;
  return (Box){box->x + box->width, box->y, width, box->height};
}

cairo_rectangle_int_t box_pixels(Box box, double scale) {
  const int x = (int)lround(box.x * scale);
  const int y = (int)lround(box.y * scale);
  return (cairo_rectangle_int_t){x, y, (int)lround((box.x + box.width) * scale) - x,
                                 (int)lround((box.y + box.height) * scale) - y};
}

double paint_scale(cairo_t* cr) {
  cairo_matrix_t matrix;
  cairo_get_matrix(cr, &matrix);
  return matrix.xx;
}

static Box snap(cairo_t* cr, Box box) {
  const double scale = paint_scale(cr);
  const cairo_rectangle_int_t pixels = box_pixels(box, scale);
  return (Box){pixels.x / scale, pixels.y / scale, pixels.width / scale, pixels.height / scale};
}

cairo_t* paint_begin(cairo_surface_t* surface, double scale) {
  cairo_surface_t* stand_in = surface ? NULL : cairo_image_surface_create(CAIRO_FORMAT_RGB24, 1, 1);
  cairo_t* cr = cairo_create(surface ? surface : stand_in);
  cairo_surface_destroy(stand_in);
  cairo_scale(cr, scale, scale);

  cairo_font_options_t* options = cairo_font_options_create();
  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_SLIGHT);
  cairo_set_font_options(cr, options);
  cairo_font_options_destroy(options);
  return cr;
}

void paint_clip(cairo_t* cr, Box box) {
  box = snap(cr, box);
  cairo_rectangle(cr, box.x, box.y, box.width, box.height);
  cairo_clip(cr);
}

void paint_colour(cairo_t* cr, Colour colour, double opacity) {
  cairo_set_source_rgba(cr, (colour >> 16 & 0xFFU) / 255.0, (colour >> 8 & 0xFFU) / 255.0,
                        (colour & 0xFFU) / 255.0, opacity);
}

void paint_box(cairo_t* cr, Box box, Colour colour, double opacity) {
  box = snap(cr, box);
  paint_colour(cr, colour, opacity);
  cairo_rectangle(cr, box.x, box.y, fmax(box.width, 0.0), fmax(box.height, 0.0));
  cairo_fill(cr);
}

static void fill_rounded(cairo_t* cr, Box box, double radius, Colour colour) {
  const Box centres = box_inset(box, radius, radius);
  cairo_new_path(cr);
  cairo_arc(cr, centres.x + centres.width, centres.y, radius, -PI / 2, 0.0);
  cairo_arc(cr, centres.x + centres.width, centres.y + centres.height, radius, 0.0, PI / 2);
  cairo_arc(cr, centres.x, centres.y + centres.height, radius, PI / 2, PI);
  cairo_arc(cr, centres.x, centres.y, radius, PI, 3 * PI / 2);
  paint_colour(cr, colour, 1.0);
  cairo_fill(cr);
}

void paint_rounded(cairo_t* cr, Box box, Colour fill, Colour border) {
  box = snap(cr, box);
  fill_rounded(cr, box, CORNER_RADIUS, border);
  if (fill != border) {
    const double edge = fmax(floor(paint_scale(cr)), 1.0) / paint_scale(cr);
    fill_rounded(cr, box_inset(box, edge, edge), CORNER_RADIUS - edge, fill);
  }
}

void paint_disc(cairo_t* cr, double x, double y, double radius, Colour colour) {
  cairo_new_path(cr);
  cairo_arc(cr, x, y, radius, 0.0, 2 * PI);
  paint_colour(cr, colour, 1.0);
  cairo_fill(cr);
}

void paint_line(cairo_t* cr, double x0, double y0, double x1, double y1) {
  cairo_move_to(cr, x0, y0);
  cairo_line_to(cr, x1, y1);
}

void paint_stroke(cairo_t* cr, double width, Colour colour) {
  cairo_set_line_width(cr, width);
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  paint_colour(cr, colour, 1.0);
  cairo_stroke(cr);
}

double text_width(cairo_t* cr, TextStyle style, const char* text) {
  cairo_select_font_face(cr, FONT_FAMILY, CAIRO_FONT_SLANT_NORMAL,
                         style.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_font_size(cr, style.size);
  cairo_text_extents_t extents;
  cairo_text_extents(cr, text, &extents);
  return extents.x_advance;
}

static size_t start_of_character(const char* text, size_t byte) {
  while (byte && ((unsigned char)text[byte] & 0xC0U) == 0x80U) {
    --byte;
  }
  return byte;
}

/// Keeps both ends, since the names of files often differ only at the last.
static double shorten(cairo_t* cr, TextStyle style, const char* text, double room, char* line) {
  const size_t length = strlen(text);
  size_t kept = twiddle_min_size(length / 2, LINE_BYTES / 4);
  for (;; kept -= 1 + kept / 32) {
    snprintf(line, LINE_BYTES, "%.*s…%s", (int)start_of_character(text, kept), text,
             text + start_of_character(text, length - kept));
    const double width = text_width(cr, style, line);
    if (width <= room || !kept) {
      return width;
    }
  }
}

double text_draw(cairo_t* cr, Box box, TextStyle style, const char* text) {
  char line[LINE_BYTES];
  double width = text_width(cr, style, text);
  if (width > box.width) {
    width = shorten(cr, style, text, box.width, line);
    text = line;
  }
  const double x = box.x + (box.width - width) * (double)style.align / ALIGN_RIGHT;
  const Box origin = snap(cr, (Box){x, box.y + (box.height + CAPITAL_HEIGHT * style.size) / 2, 0.0, 0.0});
  paint_colour(cr, style.colour, 1.0);
  cairo_move_to(cr, origin.x, origin.y);
  cairo_show_text(cr, text);
  cairo_new_path(cr);
  return width;
}

void text_draw_wrapped(cairo_t* cr, Box box, TextStyle style, const char* text) {
  const size_t length = twiddle_min_size(strlen(text), LINE_BYTES - 1);
  char first[LINE_BYTES];
  snprintf(first, sizeof(first), "%.*s", (int)start_of_character(text, length), text);
  while (strrchr(first, ' ') && text_width(cr, style, first) > box.width) {
    *strrchr(first, ' ') = '\0';
  }
  const char* rest = text + strlen(first);
  if (*rest) {
    const double spacing = LINE_SPACING * style.size;
    box.y += spacing / 2;
    text_draw(cr, box, style, rest + (*rest == ' '));
    box.y -= spacing;
  }
  text_draw(cr, box, style, first);
}
