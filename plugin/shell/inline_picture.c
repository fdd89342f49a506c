#include "plugin/shell/inline_picture.h"

#include "dsp/stream/sizes.h"

#include <math.h>
#include <stdlib.h>

#define OPAQUE 0xFF000000U
#define GROUND 0x14171CU
#define GRID 0x2A2F38U
#define NEUTRAL 0x8A93A3U
#define BRIGHT 0xE8ECF2U
#define ACCENT 0xFFB040U

#define LINE_WIDTH 1.3f

enum { MAX_WIDTH = 4096 };

typedef struct {
  CurveKind kind;
  float top_db;
  float bottom_db;
  uint32_t colour;
  float fill_opacity; ///< Of the area between the curve and `base_db`
  float base_db;
  float line_opacity;
} Layer;

static const Layer layers[] = {
    {CURVE_INPUT, 0.0f, -100.0f, NEUTRAL, 0.30f, -100.0f, 0.0f},
    {CURVE_OUTPUT, 0.0f, -100.0f, NEUTRAL, 0.45f, -100.0f, 0.0f},
    {CURVE_LEVEL, 0.0f, -100.0f, BRIGHT, 0.0f, -100.0f, 0.7f},
    {CURVE_GAIN, 18.0f, -30.0f, ACCENT, 0.15f, 0.0f, 1.0f},
};

/// An effect that shows its input alone shows it in the accent colour.
static const Layer lone_input = {CURVE_INPUT, 0.0f, -100.0f, ACCENT, 0.35f, -100.0f, 1.0f};

void inline_picture_destroy(InlinePicture* picture) {
  free(picture->image.data);
}

static uint32_t blend(uint32_t under, uint32_t over, float opacity) {
  uint32_t pixel = OPAQUE;
  for (unsigned shift = 0; shift < 24; shift += 8) {
    const float from = (float)(under >> shift & 0xFFU);
    const float to = (float)(over >> shift & 0xFFU);
    pixel |= (uint32_t)lrintf(from + opacity * (to - from)) << shift;
  }
  return pixel;
}

/// Paints column `x` between two heights; a pixel that is partly covered gets that part of the colour.
static void paint_span(InlineImage* image, int x, float y0, float y1, uint32_t colour, float opacity) {
  const float top = fmaxf(fminf(y0, y1), 0.0f);
  const float bottom = fminf(fmaxf(y0, y1), (float)image->height);
  uint32_t* column = (uint32_t*)(void*)image->data + x;
  for (int y = (int)fminf(top, (float)image->height); opacity > 0.0f && (float)y < bottom; ++y) {
    const float cover = fminf(bottom, (float)y + 1.0f) - fmaxf(top, (float)y);
    uint32_t* pixel = column + (size_t)y * (size_t)image->width;
    *pixel = blend(*pixel, colour, opacity * cover);
  }
}

static float height_of(const InlineImage* image, const Layer* layer, float decibels) {
  return (float)image->height * (layer->top_db - decibels) / (layer->top_db - layer->bottom_db);
}

/// The point in a column that lies farthest from the base, so that narrow peaks and cuts stay visible.
static float column_value(const float* points, const Layer* layer, int x, int width) {
  const size_t first = (size_t)x * TWIDDLE_CURVE_POINTS / (size_t)width;
  const size_t end = (size_t)(x + 1) * TWIDDLE_CURVE_POINTS / (size_t)width;
  const float base = layer->kind == CURVE_GAIN ? layer->base_db : TWIDDLE_CURVE_FLOOR_DB;
  float value = points[first];
  for (size_t point = first + 1; point < end; ++point) {
    value = fabsf(points[point] - base) > fabsf(value - base) ? points[point] : value;
  }
  return value;
}

static void draw_layer(InlineImage* image, const Layer* layer, const float* points) {
  const float base = height_of(image, layer, layer->base_db);
  float previous = height_of(image, layer, points[0]);
  for (int x = 0; x < image->width; ++x) {
    const float y = height_of(image, layer, column_value(points, layer, x, image->width));
    paint_span(image, x, y, base, layer->colour, layer->fill_opacity);
    paint_span(image, x, fminf(y, previous) - LINE_WIDTH / 2, fmaxf(y, previous) + LINE_WIDTH / 2,
               layer->colour, layer->line_opacity);
    previous = y;
  }
}

static void draw_ground(InlineImage* image) {
  uint32_t* pixels = (uint32_t*)(void*)image->data;
  for (size_t i = 0; i < (size_t)image->width * (size_t)image->height; ++i) {
    pixels[i] = OPAQUE | GROUND;
  }
  for (int hertz = 100; hertz < TWIDDLE_CURVE_HIGH_HZ; hertz *= 10) {
    const int x = (int)(twiddle_curve_point(hertz) * image->width / TWIDDLE_CURVE_POINTS);
    paint_span(image, x, 0.0f, (float)image->height, GRID, 1.0f);
  }
}

InlineImage* inline_picture_draw(InlinePicture* picture, const Curves* curves, uint32_t width,
                                 uint32_t max_height) {
  InlineImage* image = &picture->image;
  const size_t columns = twiddle_min_size(width, MAX_WIDTH);
  const size_t rows = twiddle_min_size(max_height, (columns * 9 + 15) / 16);
  if (!rows) {
    return NULL;
  }
  if ((size_t)image->width != columns || (size_t)image->height != rows) {
    uint32_t* pixels = realloc(image->data, columns * rows * sizeof(uint32_t));
    if (!pixels) {
      return NULL;
    }
    *image =
        (InlineImage){(unsigned char*)pixels, (int)columns, (int)rows, (int)(columns * sizeof(uint32_t))};
  }
  draw_ground(image);
  for (size_t i = 0; i < sizeof(layers) / sizeof(*layers); ++i) {
    const CurveKind kind = layers[i].kind;
    if (curves_have(curves, kind)) {
      const bool is_alone = kind == CURVE_INPUT && !curves_have(curves, CURVE_OUTPUT);
      draw_layer(image, is_alone ? &lone_input : &layers[i], curves->points[kind]);
    }
  }
  return image;
}
