#include "plugin/ui/graph/spectrogram.h"

#include "dsp/stream/sizes.h"
#include "plugin/protocol.h"
#include "plugin/ui/graph/axes.h"
#include "plugin/ui/words.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PIVOT_HZ 1000.0
#define ROW_SECONDS (1.0 / CURVES_PER_SECOND)
#define JITTER_SECONDS 0.1
#define PAUSE_SECONDS 0.5 ///< A longer gap between curves is the host standing still, and is left out

enum { KEY_WIDTH = 5, LABEL_MARGIN = 6 };

Spectrogram* spectrogram_new(void) {
  static const Colour stops[] = {COLOUR_PLOT, 0x131826,      0x1F2547, 0x42316B, 0x84406B,
                                 0xCE6247,    COLOUR_ACCENT, 0xFFE2A0, 0xFFFFFF};
  const size_t spans = sizeof(stops) / sizeof(*stops) - 1;
  Spectrogram* spectrogram = calloc(1, sizeof(Spectrogram));
  for (size_t i = 0; spectrogram && i < PALETTE_SIZE; ++i) {
    const size_t stop = i * spans / PALETTE_SIZE;
    spectrogram->palette[i] = colour_mix(stops[stop], stops[stop + 1], (uint32_t)(i * spans % PALETTE_SIZE));
  }
  return spectrogram;
}

void spectrogram_free(Spectrogram* spectrogram) {
  if (spectrogram) {
    free(spectrogram->coloured);
    free(spectrogram);
  }
}

void tilt_curve(const float* points, float slope, float* tilted) {
  const float pivot = (float)twiddle_curve_point(PIVOT_HZ);
  const float step = slope / ((float)twiddle_curve_point(2 * PIVOT_HZ) - pivot);
  for (int i = 0; i < TWIDDLE_CURVE_POINTS; ++i) {
    tilted[i] = points[i] + (points[i] > TWIDDLE_CURVE_FLOOR_DB ? step * ((float)i - pivot) : 0.0f);
  }
}

bool spectrogram_add(Spectrogram* spectrogram, const float* points, bool differs, double now) {
  if (fabs(now - spectrogram->clock) > PAUSE_SECONDS) {
    spectrogram->clock = now;
  }
  spectrogram->repeats = differs ? 0 : spectrogram->repeats + 1;

  // A host with long blocks sends fewer curves; repeating them keeps the time axis true.
  do {
    memcpy(spectrogram->rows[spectrogram->added++ % SPECTROGRAM_ROWS], points, sizeof(*spectrogram->rows));
    spectrogram->clock += ROW_SECONDS;
  } while (spectrogram->clock < now - JITTER_SECONDS);
  return spectrogram->repeats <= spectrogram->height;
}

static size_t row_height(double scale) {
  return scale < 1.0 ? 1 : (size_t)lround(scale);
}

static const float* row_of_age(const Spectrogram* spectrogram, size_t age) {
  const bool is_kept = age < spectrogram->added && age < SPECTROGRAM_ROWS;
  return is_kept ? spectrogram->rows[(spectrogram->added - 1 - age) % SPECTROGRAM_ROWS] : NULL;
}

const float* spectrogram_row_at(const Spectrogram* spectrogram, double depth, double scale) {
  return row_of_age(spectrogram, (size_t)(fmax(depth, 0.0) * scale) / row_height(scale));
}

static void colour_row(const Spectrogram* spectrogram, const float* points, Colour* row) {
  float levels[TWIDDLE_CURVE_POINTS];
  tilt_curve(points, spectrogram->slope, levels);
  const double step = (TWIDDLE_CURVE_POINTS - 1.0) / spectrogram->width;
  const double shades_per_db = -PALETTE_SIZE / spectrogram->floor;
  for (int x = 0; x < spectrogram->width; ++x) {
    const double place = (x + 0.5) * step;
    const int point = (int)place;
    const double level = levels[point] + (place - point) * (levels[point + 1] - levels[point]);
    row[x] = spectrogram->palette[(int)clamp(PALETTE_SIZE + level * shades_per_db, 0.0, PALETTE_SIZE - 1.0)];
  }
}

static Colour* coloured_row(const Spectrogram* spectrogram, size_t age) {
  const size_t place = (spectrogram->added + spectrogram->height - 1 - age) % spectrogram->height;
  return spectrogram->coloured + place * (size_t)spectrogram->width;
}

static bool colour_new_rows(Spectrogram* spectrogram, const Pixels* pixels, double floor, float slope) {
  const size_t height = (size_t)(pixels->height - 1) / row_height(pixels->scale) + 1;
  size_t due = twiddle_min_size(spectrogram->added - spectrogram->coloured_until, height);
  if (!spectrogram->coloured || pixels->width != spectrogram->width || height != spectrogram->height ||
      floor != spectrogram->floor || slope != spectrogram->slope) {
    free(spectrogram->coloured);
    spectrogram->coloured = malloc(height * (size_t)pixels->width * sizeof(Colour));
    spectrogram->width = pixels->width;
    spectrogram->height = due = height;
    spectrogram->floor = floor;
    spectrogram->slope = slope;
  }
  for (size_t age = 0; spectrogram->coloured && age < due; ++age) {
    const float* points = row_of_age(spectrogram, age);
    Colour* row = coloured_row(spectrogram, age);
    for (int x = 0; !points && x < pixels->width; ++x) {
      row[x] = COLOUR_PLOT;
    }
    if (points) {
      colour_row(spectrogram, points, row);
    }
  }
  spectrogram->coloured_until = spectrogram->added;
  return spectrogram->coloured != NULL;
}

void spectrogram_draw(Spectrogram* spectrogram, cairo_t* cr, Box box, double floor, float slope) {
  Pixels pixels;
  if (pixels_open(&pixels, cr, box) && colour_new_rows(spectrogram, &pixels, floor, slope)) {
    const size_t repeat = row_height(pixels.scale);
    for (size_t y = 0; y < (size_t)pixels.height; ++y) {
      memcpy(pixels.first + y * pixels.stride, coloured_row(spectrogram, y / repeat),
             (size_t)pixels.width * sizeof(Colour));
    }
    pixels_close(cr);
  }
}

void spectrogram_draw_labels(cairo_t* cr, Box box) {
  const double second = CURVES_PER_SECOND * (double)row_height(paint_scale(cr)) / paint_scale(cr);
  for (int age = 1; age * second < box.height - LABEL_MARGIN; ++age) {
    axes_label_left(cr, box, box.y + age * second, words_format("%d s", age).text);
  }
}

void spectrogram_draw_key(const Spectrogram* spectrogram, cairo_t* cr, double x, double top, double bottom) {
  const double step = (bottom - top) / PALETTE_SIZE;
  for (int i = 0; i < PALETTE_SIZE; ++i) {
    paint_box(cr, (Box){x, bottom - (i + 1) * step, KEY_WIDTH, step}, spectrogram->palette[i], 1.0);
  }
}
