#include "tools/cli/plot_picture.h"

#include "tools/cli/plot_axes.h"

#include <math.h>
#include <stdio.h>

enum {
  LEFT = 84,
  RIGHT = 116,
  GRAPH_WIDTH = 1200,
  HEADING_HEIGHT = 44,
  LONE_HEIGHT = 440,
  PAIRED_HEIGHT = 300,
  AVERAGE_HEIGHT = 280,
  LABELS_HEIGHT = 22,
  TITLE_HEIGHT = 22,
  BOTTOM = 14,
  KEY_GAP = 20,
  KEY_WIDTH = 16,
  SWATCH_WIDTH = 22,
  LABEL_FONT = 13,
  HEADING_FONT = 15,
  TEXT_SIZE = 160,
};

#define SHOWN_DB 90.0
#define WIDEST_AVERAGE_DB 110.0
#define SILENCE_DB (-200.0)
#define LOWEST_TOP_DB (-90.0)
#define INK_PAGE ((Ink){0.086, 0.094, 0.114})
#define INK_GRAPH ((Ink){0.043, 0.047, 0.063})
#define INK_BEFORE ((Ink){0.62, 0.66, 0.71})
#define INK_ACCENT ((Ink){1.0, 0.66, 0.24})

static const char* role(size_t index) {
  return index == 0 ? "Before" : "After";
}

/// What the graphs share, so that two files can be compared by eye.
typedef struct {
  cairo_t* cairo;
  Survey* const* surveys;
  size_t count;
  double seconds;
  double top_db;
} Picture;

static double decibels(double power) {
  return power > 0 ? fmax(SILENCE_DB, 10 * log10(power)) : SILENCE_DB;
}

/// Grows steadily lighter from 0 to 1, so it reads in grey too.
static Ink heat(double part) {
  static const Ink stops[] = {{0.02, 0.02, 0.05}, {0.10, 0.08, 0.27}, {0.30, 0.11, 0.47}, {0.55, 0.16, 0.50},
                              {0.80, 0.26, 0.40}, {0.96, 0.47, 0.24}, {1.00, 0.74, 0.32}, {1.00, 0.98, 0.80}};
  const size_t last = sizeof stops / sizeof *stops - 1;
  const double position = fmin(fmax(part, 0), 1) * (double)last;
  const size_t i = position < (double)last ? (size_t)position : last - 1;
  const double upper = position - (double)i;
  const Ink a = stops[i];
  const Ink b = stops[i + 1];
  return (Ink){a.red + upper * (b.red - a.red), a.green + upper * (b.green - a.green),
               a.blue + upper * (b.blue - a.blue)};
}

static void fill_box(cairo_t* cairo, Box box, Ink ink) {
  ink_use(cairo, ink, 1);
  libcairo.rectangle(cairo, box.x, box.y, box.width, box.height);
  libcairo.fill(cairo);
}

static void use_font(cairo_t* cairo, double size, cairo_font_weight_t weight) {
  libcairo.select_font_face(cairo, "sans-serif", CAIRO_FONT_SLANT_NORMAL, weight);
  libcairo.set_font_size(cairo, size);
}

/// The cells that pixel `index` covers, at least one.
static void cover(double cells_per_pixel, int index, size_t count, size_t* first, size_t* end) {
  *first = (size_t)fmin(index * cells_per_pixel, (double)count - 1);
  *end = (size_t)fmin(fmax((index + 1) * cells_per_pixel, (double)*first + 1), (double)count);
}

static double pixel_power(const Survey* survey, size_t column, size_t end_column, size_t row,
                          size_t end_row) {
  double strongest = 0;
  for (; row < end_row; ++row) {
    double sum = 0;
    for (size_t i = column; i < end_column; ++i) {
      sum += survey->columns[i][row];
    }
    strongest = fmax(strongest, sum);
  }
  return strongest / (double)(end_column - column);
}

static void paint_spectrogram(const Picture* picture, const Survey* survey, Box box) {
  fill_box(picture->cairo, box, INK_GRAPH);
  cairo_surface_t* surface = libcairo.get_target(picture->cairo);
  libcairo.surface_flush(surface);
  uint32_t* pixels = (void*)libcairo.image_surface_get_data(surface);
  const ptrdiff_t stride = libcairo.image_surface_get_stride(surface) / (int)sizeof *pixels;
  const int width = (int)lround(box.width * survey->seconds / picture->seconds);
  for (int x = 0; pixels && x < width; ++x) {
    size_t column = 0;
    size_t end_column = 0;
    cover(picture->seconds / box.width / survey->column_seconds, x, survey->column_count, &column,
          &end_column);
    for (int y = 0; y < (int)box.height; ++y) {
      size_t row = 0;
      size_t end_row = 0;
      cover(SURVEY_ROWS / box.height, y, SURVEY_ROWS, &row, &end_row);
      const double level = decibels(pixel_power(survey, column, end_column, row, end_row));
      const Ink ink = heat(1 + (level - picture->top_db) / SHOWN_DB);
      pixels[((int)(box.y + box.height) - 1 - y) * stride + (int)box.x + x] =
          (uint32_t)(ink.red * UINT8_MAX) << 16 | (uint32_t)(ink.green * UINT8_MAX) << 8 |
          (uint32_t)(ink.blue * UINT8_MAX);
    }
  }
  libcairo.surface_mark_dirty(surface);
}

static void describe(const Survey* survey, char text[TEXT_SIZE]) {
  char channels[TEXT_SIZE / 4];
  snprintf(channels, sizeof channels, "%d channels", survey->channels);
  if (survey->channels <= 2) {
    snprintf(channels, sizeof channels, "%s", survey->channels == 1 ? "mono" : "stereo");
  }
  const int length = snprintf(text, TEXT_SIZE, "%g kHz, %s,  ", survey->rate / 1000.0, channels);
  const double peak = decibels(survey->peak * survey->peak);
  const double rms = decibels(survey->rms * survey->rms);
  if (survey->peak > 0) {
    snprintf(text + length, TEXT_SIZE - (size_t)length, "peak %s%.1f dB,  RMS %s%.1f dB",
             peak < 0 ? "\u2212" : "", fabs(peak), rms < 0 ? "\u2212" : "", fabs(rms));
  } else {
    snprintf(text + length, TEXT_SIZE - (size_t)length, "silent");
  }
}

/// Returns where the heading ends, and leaves the font of labels in use.
static double draw_heading(cairo_t* cairo, const char* text, double y) {
  use_font(cairo, HEADING_FONT, CAIRO_FONT_WEIGHT_BOLD);
  ink_use(cairo, INK_TEXT, 1);
  const double width = text_draw(cairo, text, LEFT, y, TEXT_LEFT);
  use_font(cairo, LABEL_FONT, CAIRO_FONT_WEIGHT_NORMAL);
  return LEFT + width + KEY_WIDTH;
}

static void draw_spectrogram(const Picture* picture, size_t index, Box box) {
  cairo_t* cairo = picture->cairo;
  const Survey* survey = picture->surveys[index];
  const double y = box.y - KEY_WIDTH;
  const double x = draw_heading(cairo, picture->count == 1 ? "Spectrogram" : role(index), y);
  char facts[TEXT_SIZE];
  describe(survey, facts);
  ink_use(cairo, INK_LABEL, 1);
  const double facts_width = text_draw(cairo, facts, box.x + box.width, y, TEXT_RIGHT);
  ink_use(cairo, INK_TEXT, 1);
  text_draw_name(cairo, survey->name, x, y, box.x + box.width - facts_width - x - KEY_GAP);

  paint_spectrogram(picture, survey, box);
  const char* time_title = index + 1 == picture->count ? "Time" : NULL;
  axis_draw(cairo, &(Axis){AXIS_SECONDS, AXIS_BELOW, 0, picture->seconds, false, time_title}, box);
  axis_draw(cairo,
            &(Axis){AXIS_HERTZ, AXIS_LEFT, SURVEY_LOWEST_HZ, survey->highest_hz, false, "Frequency (Hz)"},
            box);
}

static void draw_key(const Picture* picture, Box box) {
  for (int y = 0; y < (int)box.height; ++y) {
    fill_box(picture->cairo, (Box){box.x, box.y + y, box.width, 1}, heat(1 - y / (box.height - 1)));
  }
  const Axis axis = {AXIS_DECIBELS,   AXIS_RIGHT, picture->top_db - SHOWN_DB,
                     picture->top_db, false,      "Level (dBFS)"};
  axis_draw(picture->cairo, &axis, box);
}

/// Spans the curves, but for their lowest parts, which may be the void that a codec or a filter leaves.
static Axis fit_average(const Picture* picture) {
  double high = LOWEST_TOP_DB;
  for (size_t i = 0; i < picture->count * SURVEY_POINTS; ++i) {
    high = fmax(high, decibels(picture->surveys[i / SURVEY_POINTS]->average[i % SURVEY_POINTS]));
  }
  high = 10 * ceil((high + 1) / 10);
  double low = high - 4 * 10;
  for (size_t below = SURVEY_POINTS; below > SURVEY_POINTS / 10 && high - low < WIDEST_AVERAGE_DB;
       low -= 10) {
    below = 0;
    for (size_t i = 0; i < picture->count * SURVEY_POINTS; ++i) {
      const double power = picture->surveys[i / SURVEY_POINTS]->average[i % SURVEY_POINTS];
      below += power > 0 && decibels(power) < low;
    }
  }
  return (Axis){AXIS_DECIBELS, AXIS_LEFT, low, high, true, "Level (dBFS)"};
}

static void draw_curve(cairo_t* cairo, const Survey* survey, const Axis* levels, Box box, Ink ink) {
  libcairo.save(cairo);
  libcairo.rectangle(cairo, box.x, box.y, box.width, box.height);
  libcairo.clip(cairo);
  double x = box.x;
  for (size_t i = 0; i < SURVEY_POINTS && survey->average[i] > 0; ++i) {
    x = box.x + box.width * (double)i / (SURVEY_POINTS - 1);
    const double part = (levels->high - decibels(survey->average[i])) / (levels->high - levels->low);
    libcairo.line_to(cairo, x, box.y + box.height * part);
  }
  ink_use(cairo, ink, 1);
  libcairo.set_line_width(cairo, 1.5);
  libcairo.set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
  libcairo.stroke_preserve(cairo);
  libcairo.line_to(cairo, x, box.y + box.height);
  libcairo.line_to(cairo, box.x, box.y + box.height);
  ink_use(cairo, ink, 0.12);
  libcairo.fill(cairo);
  libcairo.restore(cairo);
}

static void draw_average(const Picture* picture, Box box) {
  cairo_t* cairo = picture->cairo;
  const double y = box.y - KEY_WIDTH;
  double x = draw_heading(cairo, "Average spectrum", y) + KEY_GAP;
  const Axis levels = fit_average(picture);
  const Axis hertz = {AXIS_HERTZ, AXIS_BELOW,      SURVEY_LOWEST_HZ, picture->surveys[0]->highest_hz,
                      true,       "Frequency (Hz)"};
  fill_box(cairo, box, INK_GRAPH);
  axis_draw(cairo, &levels, box);
  axis_draw(cairo, &hertz, box);
  for (size_t i = 0; i < picture->count; ++i) {
    const Ink ink = i + 1 == picture->count ? INK_ACCENT : INK_BEFORE;
    draw_curve(cairo, picture->surveys[i], &levels, box, ink);
    if (picture->count == 2) {
      fill_box(cairo, (Box){x, y - 1, SWATCH_WIDTH, 3}, ink);
      x += SWATCH_WIDTH + KEY_WIDTH / 2.0;
      x += text_draw(cairo, role(i), x, y, TEXT_LEFT) + KEY_GAP;
    }
  }
}

static void fit_spectrograms(Picture* picture) {
  float strongest = 0;
  for (size_t i = 0; i < picture->count; ++i) {
    const Survey* survey = picture->surveys[i];
    picture->seconds = fmax(picture->seconds, survey->seconds);
    for (size_t cell = 0; cell < survey->column_count * SURVEY_ROWS; ++cell) {
      strongest = fmaxf(strongest, survey->columns[cell / SURVEY_ROWS][cell % SURVEY_ROWS]);
    }
  }
  picture->top_db = strongest > 0 ? 5 * ceil(fmax(LOWEST_TOP_DB, decibels(strongest) - 1) / 5) : 0;
}

cairo_surface_t* picture_draw(Survey* const* surveys, size_t count, HostError* error) {
  const int height = count == 1 ? LONE_HEIGHT : PAIRED_HEIGHT;
  const int pitch = HEADING_HEIGHT + height + LABELS_HEIGHT;
  const int average_top = (int)count * pitch + TITLE_HEIGHT + HEADING_HEIGHT;
  cairo_surface_t* surface =
      libcairo.image_surface_create(CAIRO_FORMAT_RGB24, LEFT + GRAPH_WIDTH + RIGHT,
                                    average_top + AVERAGE_HEIGHT + LABELS_HEIGHT + TITLE_HEIGHT + BOTTOM);
  Picture picture = {.cairo = libcairo.create(surface), .surveys = surveys, .count = count};
  cairo_font_options_t* options = libcairo.font_options_create();
  libcairo.font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  libcairo.set_font_options(picture.cairo, options);
  libcairo.font_options_destroy(options);
  ink_use(picture.cairo, INK_PAGE, 1);
  libcairo.paint(picture.cairo);

  fit_spectrograms(&picture);
  for (int i = 0; i < (int)count; ++i) {
    draw_spectrogram(&picture, (size_t)i, (Box){LEFT, i * pitch + HEADING_HEIGHT, GRAPH_WIDTH, height});
  }
  draw_key(&picture,
           (Box){LEFT + GRAPH_WIDTH + KEY_GAP, HEADING_HEIGHT, KEY_WIDTH, ((int)count - 1) * pitch + height});
  draw_average(&picture, (Box){LEFT, average_top, GRAPH_WIDTH, AVERAGE_HEIGHT});

  const cairo_status_t status = libcairo.status(picture.cairo);
  libcairo.destroy(picture.cairo);
  if (status != CAIRO_STATUS_SUCCESS) {
    host_error_set(error, "cannot draw the picture: %s", libcairo.status_to_string(status));
    libcairo.surface_destroy(surface);
    return NULL;
  }
  return surface;
}
