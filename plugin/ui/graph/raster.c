#include "plugin/ui/graph/raster.h"

#include "dsp/stream/extremes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  SLICES = 4,     ///< A column is sampled at this many places, which smooths steep lines
  MAX_REACH = 32, ///< Half the widest line, in slices
  OPAQUE = 256,
  BANDS = 64, ///< Glows fade in at most this many steps, so that most rows are copies of the one above
};

/// The rows that glow in each column.
typedef struct {
  int32_t* top;
  int32_t* bottom;
  int32_t first_row;
  int32_t end_row;
  Colour glows[BANDS];
} Area;

typedef struct {
  float* heights; ///< By slice, with MAX_REACH more on either side
  float* upper;
  float* lower;
  Colour* ground;
  Area areas[MAX_TRACES];
} Work;

void raster_destroy(Raster* raster) {
  free(raster->memory);
}

bool pixels_open(Pixels* pixels, cairo_t* cr, Box box) {
  cairo_surface_t* image = cairo_get_target(cr);
  const double scale = paint_scale(cr);
  const cairo_rectangle_int_t area = box_pixels(box, scale);
  if (area.x < 0 || area.y < 0 || area.width < 1 || area.height < 1 ||
      area.x + area.width > cairo_image_surface_get_width(image) ||
      area.y + area.height > cairo_image_surface_get_height(image)) {
    return false;
  }
  cairo_surface_flush(image);
  const size_t stride = (size_t)cairo_image_surface_get_stride(image) / sizeof(Colour);
  Colour* data = (void*)cairo_image_surface_get_data(image);
  *pixels = (Pixels){data + (size_t)area.y * stride + area.x, stride, area.width, area.height, scale};
  return true;
}

void pixels_close(cairo_t* cr) {
  cairo_surface_mark_dirty(cairo_get_target(cr));
}

void grid_add(GridLines* grid, double share, Colour colour) {
  if (grid->count < MAX_GRID_LINES) {
    grid->lines[grid->count].share = share;
    grid->lines[grid->count++].colour = colour;
  }
}

static bool prepare(Raster* raster, int width, Work* work) {
  const size_t columns = (size_t)width;
  const size_t slices = columns * SLICES;
  if (raster->width < width) {
    free(raster->memory);
    raster->memory = calloc(3 * slices + 2 * MAX_REACH + (1 + 2 * MAX_TRACES) * columns, sizeof(float));
    raster->width = raster->memory ? width : 0;
  }
  if (!raster->memory) {
    return false;
  }
  work->heights = (float*)raster->memory + MAX_REACH;
  work->upper = work->heights + slices + MAX_REACH;
  work->lower = work->upper + slices;
  work->ground = (void*)(work->lower + slices);
  for (size_t i = 0; i < MAX_TRACES; ++i) {
    work->areas[i].top = (int32_t*)work->ground + (1 + 2 * i) * columns;
    work->areas[i].bottom = work->areas[i].top + columns;
  }
  return true;
}

static int lesser(int a, int b) {
  return a < b ? a : b;
}

static float row_of(const Trace* trace, const Pixels* pixels, double value) {
  return (float)(pixels->height * (trace->span.top - value) / (trace->span.top - trace->span.bottom));
}

/// The curve's height at the middle of `count` equal parts of the width.
static void sample(const Trace* trace, const Pixels* pixels, int count, float* heights) {
  const float offset = row_of(trace, pixels, 0.0);
  const float factor = row_of(trace, pixels, 1.0) - offset;
  const float step = (float)(trace->count - 1) / (float)count;
  for (int i = 0; i < count; ++i) {
    const float place = ((float)i + 0.5f) * step;
    const int point = (int)place;
    const float from = trace->points[point];
    heights[i] = offset + factor * (from + (place - (float)point) * (trace->points[point + 1] - from));
  }
}

static int band_height(const Pixels* pixels) {
  return pixels->height / BANDS + 1;
}

static void find_area(const Trace* trace, const Pixels* pixels, float* heights, Area* area) {
  const float base = row_of(trace, pixels, trace->base);
  const float height = (float)pixels->height;
  area->first_row = pixels->height;
  area->end_row = 0;
  if (trace->glow_top <= 0.0 && trace->glow_bottom <= 0.0) {
    return;
  }
  sample(trace, pixels, pixels->width, heights);
  for (int x = 0; x < pixels->width; ++x) {
    area->top[x] = (int32_t)twiddle_greater(twiddle_lesser(heights[x], base) + 0.5f, 0.0f);
    area->bottom[x] = (int32_t)twiddle_lesser(twiddle_greater(heights[x], base) + 0.5f, height);
    area->first_row = area->top[x] < area->first_row ? area->top[x] : area->first_row;
    area->end_row = area->bottom[x] > area->end_row ? area->bottom[x] : area->end_row;
  }
  for (int band = 0; band < BANDS; ++band) {
    const double depth = twiddle_lesser(((float)band + 0.5f) * (float)band_height(pixels) / height, 1.0f);
    const double share = trace->glow_top + depth * (trace->glow_bottom - trace->glow_top);
    area->glows[band] = colour_mix(0, trace->colour, (uint32_t)(share * OPAQUE));
  }
}

/// Neighbouring rows or columns.
typedef struct {
  int first;
  int end;
} Run;

static Run grid_run(double share, int length, double scale) {
  const int thickness = scale < 2.0 ? 1 : (int)scale;
  const int first = (int)(share * length + 0.5) - (thickness + 1) / 2;
  return (Run){first > 0 ? first : 0, lesser(first + thickness, length)};
}

static Colour* row_at(const Pixels* pixels, int y) {
  return pixels->first + (size_t)y * pixels->stride;
}

static void make_ground(Colour* ground, const Pixels* pixels, const GridLines* columns) {
  for (int x = 0; x < pixels->width; ++x) {
    ground[x] = COLOUR_PLOT;
  }
  for (size_t i = 0; i < columns->count; ++i) {
    const Run run = grid_run(columns->lines[i].share, pixels->width, pixels->scale);
    for (int x = run.first; x < run.end; ++x) {
      ground[x] = columns->lines[i].colour;
    }
  }
}

/// Lights the columns in which the area covers all of the band.
static void add_glow(Colour* restrict row, const int32_t* restrict top, const int32_t* restrict bottom,
                     Run band, Colour glow, int width) {
  for (int x = 0; x < width; ++x) {
    row[x] += glow & -(Colour)((top[x] <= band.first) & (bottom[x] >= band.end));
  }
}

static void draw_band(const Work* work, const Pixels* pixels, int index, size_t count) {
  const int first = index * band_height(pixels);
  const Run band = {first, lesser(first + band_height(pixels), pixels->height)};
  const size_t row_bytes = (size_t)pixels->width * sizeof(Colour);
  Colour* row = row_at(pixels, first);
  memcpy(row, work->ground, row_bytes);
  for (const Area* area = work->areas; area < work->areas + count; ++area) {
    if (band.first >= area->first_row && band.end <= area->end_row) {
      add_glow(row, area->top, area->bottom, band, area->glows[index], pixels->width);
    }
  }
  for (int y = first + 1; y < band.end; ++y) {
    memcpy(row_at(pixels, y), row, row_bytes);
  }
}

static void light_column(const Pixels* pixels, int x, Run rows, Colour glow) {
  for (int y = rows.first; y < rows.end; ++y) {
    row_at(pixels, y)[x] += glow;
  }
}

/// Lights what the bands have left: the rows of an area above its first whole band and below its last.
static void add_fringes(const Pixels* pixels, const Area* area) {
  const int step = band_height(pixels);
  for (int x = 0; area->first_row < area->end_row && x < pixels->width; ++x) {
    const int top = area->top[x];
    const int bottom = area->bottom[x];
    const int first_whole = (top + step - 1) / step * step;
    if (top < bottom) {
      light_column(pixels, x, (Run){top, lesser(first_whole, bottom)}, area->glows[top / step]);
    }
    if (first_whole < bottom && bottom < pixels->height) {
      light_column(pixels, x, (Run){bottom / step * step, bottom}, area->glows[bottom / step]);
    }
  }
}

/// Raises the ground under the glows to the colour of each line.
static void add_rules(const Colour* ground, const Pixels* pixels, const GridLines* rows) {
  for (size_t i = 0; i < rows->count; ++i) {
    const Colour rule = rows->lines[i].colour;
    const Run run = grid_run(rows->lines[i].share, pixels->height, pixels->scale);
    for (int y = run.first; y < run.end; ++y) {
      Colour* row = row_at(pixels, y);
      for (int x = 0, width = pixels->width; x < width; ++x) {
        row[x] += ground[x] < rule ? rule - ground[x] : 0;
      }
    }
  }
}

static void draw_areas(Work* work, const Pixels* pixels, const GridLines* columns, const GridLines* rows,
                       const Trace* traces, size_t count) {
  make_ground(work->ground, pixels, columns);
  for (size_t i = 0; i < count; ++i) {
    find_area(&traces[i], pixels, work->heights, &work->areas[i]);
  }
  for (int band = 0; band * band_height(pixels) < pixels->height; ++band) {
    draw_band(work, pixels, band, count);
  }
  for (size_t i = 0; i < count; ++i) {
    add_fringes(pixels, &work->areas[i]);
  }
  add_rules(work->ground, pixels, rows);
}

static void widen(float* restrict upper, float* restrict lower, const float* restrict before,
                  const float* restrict after, float half_chord, int slices) {
  for (int i = 0; i < slices; ++i) {
    upper[i] = twiddle_lesser(upper[i], twiddle_lesser(before[i], after[i]) - half_chord);
    lower[i] = twiddle_greater(lower[i], twiddle_greater(before[i], after[i]) + half_chord);
  }
}

/// The edges of what a round pen covers on its way along the curve.
static void find_edges(Work* work, const Trace* trace, const Pixels* pixels) {
  const int slices = pixels->width * SLICES;
  const float radius =
      twiddle_lesser((float)(trace->line_width * pixels->scale / 2), (float)MAX_REACH / SLICES);
  float* heights = work->heights;
  sample(trace, pixels, slices, heights);
  for (int i = 1; i <= MAX_REACH; ++i) {
    heights[-i] = heights[0];
    heights[slices - 1 + i] = heights[slices - 1];
  }
  memcpy(work->upper, heights, (size_t)slices * sizeof(float));
  memcpy(work->lower, heights, (size_t)slices * sizeof(float));
  for (int reach = 0; (float)reach <= radius * SLICES; ++reach) {
    const float distance = (float)reach / SLICES;
    const float half_chord = sqrtf(twiddle_greater(radius * radius - distance * distance, 0.0f));
    widen(work->upper, work->lower, heights - reach, heights + reach, half_chord, slices);
  }
}

static void draw_line(Work* work, const Trace* trace, const Pixels* pixels) {
  find_edges(work, trace, pixels);
  const float weight = (float)trace->line_opacity * OPAQUE / SLICES;
  for (int x = 0; x < pixels->width; ++x) {
    const float* upper = work->upper + x * SLICES;
    const float* lower = work->lower + x * SLICES;
    float top = upper[0];
    float bottom = lower[0];
    for (int s = 1; s < SLICES; ++s) {
      top = twiddle_lesser(top, upper[s]);
      bottom = twiddle_greater(bottom, lower[s]);
    }
    bottom = twiddle_lesser(bottom, (float)pixels->height);
    for (int y = (int)twiddle_greater(top, 0.0f); (float)y < bottom; ++y) {
      float cover = 0.0f;
      for (int s = 0; s < SLICES; ++s) {
        cover += twiddle_greater(
            twiddle_lesser(lower[s], (float)y + 1.0f) - twiddle_greater(upper[s], (float)y), 0.0f);
      }
      Colour* pixel = row_at(pixels, y) + x;
      *pixel = colour_mix(*pixel, trace->colour, (uint32_t)(cover * weight));
    }
  }
}

void raster_draw(Raster* raster, const Pixels* pixels, const GridLines* columns, const GridLines* rows,
                 const Trace* traces, size_t count) {
  Work work;
  if (!prepare(raster, pixels->width, &work)) {
    return;
  }
  draw_areas(&work, pixels, columns, rows, traces, count);
  for (size_t i = 0; i < count; ++i) {
    if (traces[i].line_width > 0.0) {
      draw_line(&work, &traces[i], pixels);
    }
  }
}
