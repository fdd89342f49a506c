#include "tools/cli/plot_axes.h"

#include <limits.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <wchar.h>

enum { LABEL_SIZE = 64, TICK_LENGTH = 5, LABEL_GAP = 9, LINE_HEIGHT = 20, SIDE_TITLE_GAP = 58 };

#define PIXELS_PER_TIME_LABEL 90.0
#define PIXELS_PER_LEVEL_LABEL 32.0
#define GRID_OPACITY 0.13
#define MINUTE 60.0
#define HOUR 3600.0

void ink_use(cairo_t* cairo, Ink ink, double opacity) {
  libcairo.set_source_rgba(cairo, ink.red, ink.green, ink.blue, opacity);
}

static double text_width(cairo_t* cairo, const char* text) {
  cairo_text_extents_t extents;
  libcairo.text_extents(cairo, text, &extents);
  return extents.x_advance;
}

double text_draw(cairo_t* cairo, const char* text, double x, double y, TextAlign align) {
  cairo_text_extents_t digit;
  libcairo.text_extents(cairo, "0", &digit);
  const double width = text_width(cairo, text);
  libcairo.move_to(cairo, round(x - width * align / TEXT_RIGHT), round(y + digit.height / 2));
  libcairo.show_text(cairo, text);
  libcairo.new_path(cairo);
  return width;
}

/// Cairo stops drawing for good at the first byte that is not UTF-8.
static void make_printable(const char* name, char text[PATH_MAX]) {
  const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
  const locale_t before = uselocale(utf8);
  snprintf(text, PATH_MAX, "%s", name);
  for (char* at = text; *at;) {
    wchar_t letter = 0;
    const size_t size = mbrtowc(&letter, at, strlen(at), &(mbstate_t){0});
    const bool is_good = size <= strlen(at) && wcwidth(letter) >= 0;
    if (!is_good) {
      *at = '?';
    }
    at += is_good ? size : 1;
  }
  uselocale(before);
  if (utf8) {
    freelocale(utf8);
  }
}

double text_draw_name(cairo_t* cairo, const char* name, double x, double y, double room) {
  char text[PATH_MAX];
  make_printable(name, text);
  const double mark = text_width(cairo, text) > room ? text_draw(cairo, "\u2026", x, y, TEXT_LEFT) : 0;
  const char* rest = text;
  while (*rest && ((*rest & 0xC0) == 0x80 || text_width(cairo, rest) > room - mark)) {
    ++rest;
  }
  return mark + text_draw(cairo, rest, x + mark, y, TEXT_LEFT);
}

/// A tick with no label gets a fainter line.
static void draw_tick(cairo_t* cairo, const Axis* axis, Box box, double value, const char* label) {
  const double part = axis->kind == AXIS_HERTZ ? log(value / axis->low) / log(axis->high / axis->low)
                                               : (value - axis->low) / (axis->high - axis->low);
  const double x = box.x + round(part * (box.width - 1));
  const double y = box.y + round((1 - part) * (box.height - 1));
  const double length = label ? TICK_LENGTH : TICK_LENGTH - 2;
  const bool is_below = axis->side == AXIS_BELOW;
  if (axis->has_grid) {
    ink_use(cairo, INK_TEXT, label ? GRID_OPACITY : GRID_OPACITY / 3);
    libcairo.rectangle(cairo, is_below ? x : box.x, is_below ? box.y : y, is_below ? 1 : box.width,
                       is_below ? box.height : 1);
    libcairo.fill(cairo);
  }
  ink_use(cairo, INK_LABEL, 1);
  if (is_below) {
    libcairo.rectangle(cairo, x, box.y + box.height, 1, length);
  } else {
    libcairo.rectangle(cairo, axis->side == AXIS_LEFT ? box.x - length : box.x + box.width, y, length, 1);
  }
  libcairo.fill(cairo);
  if (label && is_below) {
    text_draw(cairo, label, x, box.y + box.height + 2 * LABEL_GAP, TEXT_CENTRE);
  } else if (label && axis->side == AXIS_LEFT) {
    text_draw(cairo, label, box.x - LABEL_GAP, y, TEXT_RIGHT);
  } else if (label) {
    text_draw(cairo, label, box.x + box.width + LABEL_GAP, y, TEXT_LEFT);
  }
}

static void draw_hertz(cairo_t* cairo, const Axis* axis, Box box) {
  for (long decade = 10; (double)decade <= axis->high; decade *= 10) {
    for (long digit = 1; digit < 10; ++digit) {
      const double hertz = (double)(digit * decade);
      char label[LABEL_SIZE];
      snprintf(label, sizeof label, "%g%s", hertz < 1000 ? hertz : hertz / 1000, hertz < 1000 ? "" : "k");
      if (hertz >= axis->low && hertz <= axis->high) {
        draw_tick(cairo, axis, box, hertz, digit == 1 || digit == 2 || digit == 5 ? label : NULL);
      }
    }
  }
}

static void draw_decibels(cairo_t* cairo, const Axis* axis, Box box) {
  const double least = (axis->high - axis->low) * PIXELS_PER_LEVEL_LABEL / box.height;
  const int step = 10 * (int)ceil(least / 10);
  for (int level = step * (int)ceil(axis->low / step); level <= axis->high; level += step) {
    char label[LABEL_SIZE];
    snprintf(label, sizeof label, "%s%g", level < 0 ? "\u2212" : "", fabs((double)level));
    draw_tick(cairo, axis, box, level, label);
  }
}

/// The least round step, of the clock or of tens, that is at least `least` seconds.
static double time_step(double least) {
  static const double steps[] = {1, 2, 5, 10, 15, 30, 60};
  double unit = least > MINUTE ? MINUTE : 1;
  if (least < 1 || least > HOUR) {
    const double base = least < 1 ? 1 : HOUR;
    unit = base * pow(10, floor(log10(least / base)));
  }
  size_t i = 0;
  while (i + 1 < sizeof steps / sizeof *steps && steps[i] * unit < least) {
    ++i;
  }
  return steps[i] * unit;
}

/// Returns the unit of the labels.
static const char* draw_seconds(cairo_t* cairo, const Axis* axis, Box box) {
  const double step = time_step(axis->high * PIXELS_PER_TIME_LABEL / box.width);
  const bool has_hours = axis->high > HOUR;
  const bool has_minutes = axis->high > MINUTE;
  for (int i = 0; i * step <= axis->high + step * 1e-6; ++i) {
    const long count = lround(i * step / (has_hours ? MINUTE : 1));
    char label[LABEL_SIZE];
    if (has_minutes) {
      snprintf(label, sizeof label, "%ld:%02ld", count / 60, count % 60);
    } else {
      snprintf(label, sizeof label, "%g", i * step);
    }
    draw_tick(cairo, axis, box, i * step, label);
  }
  if (has_hours) {
    return " (h:min)";
  }
  return has_minutes ? " (min:s)" : " (s)";
}

void axis_draw(cairo_t* cairo, const Axis* axis, Box box) {
  const char* unit = "";
  if (axis->kind == AXIS_SECONDS) {
    unit = draw_seconds(cairo, axis, box);
  } else {
    (axis->kind == AXIS_HERTZ ? draw_hertz : draw_decibels)(cairo, axis, box);
  }
  if (!axis->title) {
    return;
  }
  char title[LABEL_SIZE];
  snprintf(title, sizeof title, "%s%s", axis->title, unit);
  libcairo.save(cairo);
  if (axis->side == AXIS_BELOW) {
    libcairo.translate(cairo, box.x + box.width / 2, box.y + box.height + 2 * LABEL_GAP + LINE_HEIGHT);
  } else {
    libcairo.translate(cairo,
                       axis->side == AXIS_LEFT ? box.x - SIDE_TITLE_GAP : box.x + box.width + SIDE_TITLE_GAP,
                       box.y + box.height / 2);
    libcairo.rotate(cairo, -M_PI_2);
  }
  ink_use(cairo, INK_LABEL, 1);
  text_draw(cairo, title, 0, 0, TEXT_CENTRE);
  libcairo.restore(cairo);
}
