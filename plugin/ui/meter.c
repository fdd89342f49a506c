#include "plugin/ui/meter.h"

#include "plugin/ui/words.h"

#include <math.h>

#define TOP_DB 6.0
#define BOTTOM_DB (-60.0)
#define HOT_DB (-6.0)
#define TICK_DB 12.0
#define FAINTEST 1e-5f // Amplitudes below count as silence,
#define LOUDEST 1e4f   // and those above would not fit the readout
#define FALL_DB_PER_SECOND 20.0
#define FULL_SCALE 1.0f

enum {
  MARK_ROUNDS = CURVES_PER_SECOND,
  LIGHT_HEIGHT = 18,
  LIGHT_GAP = 5,
  LABEL_HEIGHT = 22,
  BARS_WIDTH = 18,
  BARS_MARGIN = 6
};

static float sane(float amplitude) {
  return amplitude >= FAINTEST ? fminf(amplitude, LOUDEST) : 0.0f; // NaN too
}

bool meter_feed(Meter* meter, const float peaks[MAX_CHANNELS], float highest) {
  const float fall = (float)pow(10.0, -FALL_DB_PER_SECOND / CURVES_PER_SECOND / 20.0);
  bool has_changed = sane(highest) != meter->highest;
  meter->highest = sane(highest);
  for (size_t c = 0; c < MAX_CHANNELS; ++c) {
    const float bar = fmaxf(sane(peaks[c]), sane(fall * meter->bars[c]));
    const bool moves_mark = bar >= meter->marks[c] || ++meter->mark_ages[c] > MARK_ROUNDS;
    has_changed |= bar != meter->bars[c] || (moves_mark && bar != meter->marks[c]);
    meter->bars[c] = bar;
    if (moves_mark) {
      meter->marks[c] = bar;
      meter->mark_ages[c] = 0;
    }
  }
  return has_changed;
}

void meter_clear_highest(Meter* meter) {
  meter->highest = 0.0f;
}

static double decibels_of(float amplitude) {
  return 20.0 * log10f(fmaxf(amplitude, FAINTEST));
}

static double y_of(Box box, double decibels) {
  return box.y + box.height * (TOP_DB - clamp(decibels, BOTTOM_DB, TOP_DB)) / (TOP_DB - BOTTOM_DB);
}

static void draw_bar(cairo_t* cr, Box box, float bar, float mark) {
  static const struct {
    double from;
    Colour colour;
  } zones[] = {{BOTTOM_DB, COLOUR_OUTPUT}, {HOT_DB, COLOUR_ACCENT}, {0.0, COLOUR_CLIP}};
  paint_box(cr, box, COLOUR_PLOT, 1.0);
  const double top = y_of(box, decibels_of(bar));
  for (size_t i = 0; i < sizeof(zones) / sizeof(*zones) && decibels_of(bar) > zones[i].from; ++i) {
    paint_box(cr, (Box){box.x, top, box.width, y_of(box, zones[i].from) - top}, zones[i].colour, 1.0);
  }
  for (int tick = 0; - tick * TICK_DB > BOTTOM_DB; ++tick) {
    const Box line = {box.x, y_of(box, -tick * TICK_DB), box.width, 1.0};
    paint_box(cr, line, tick ? COLOUR_GRID_STRONG : COLOUR_MUTED, 1.0);
  }
  if (decibels_of(mark) > BOTTOM_DB) {
    paint_box(cr, (Box){box.x, y_of(box, decibels_of(mark)), box.width, 1.0}, COLOUR_BRIGHT, 1.0);
  }
}

static void draw_light(const Meter* meter, cairo_t* cr, Box box) {
  const bool has_clipped = meter->highest >= FULL_SCALE;
  const double decibels = decibels_of(meter->highest);
  const Colour fill = has_clipped ? COLOUR_CLIP : COLOUR_PLOT;
  paint_rounded(cr, box, fill, fill);
  text_draw(cr, box, (TextStyle){TYPE_SMALL, has_clipped ? COLOUR_BRIGHT : COLOUR_TEXT, ALIGN_CENTRE, false},
            meter->highest > 0.0f ? words_number(decibels, fabs(decibels) < 9.95, true).text : "−∞");
}

void meters_draw(const Meter meters[METER_SIDES], cairo_t* cr, Box box, size_t channels) {
  const TextStyle style = {TYPE_SMALL, COLOUR_MUTED, ALIGN_CENTRE, false};
  Box lights = box_inset(box_take_top(&box, LIGHT_HEIGHT + 2 * LIGHT_GAP), 0.0, LIGHT_GAP);
  const Box labels = box_take_bottom(&box, LABEL_HEIGHT);
  box = box_inset(box, BARS_MARGIN, 0.0);
  for (MeterSide side = 0; side < METER_SIDES; ++side) {
    const Meter* meter = &meters[side];
    draw_light(meter, cr, box_inset(box_take_left(&lights, labels.width / METER_SIDES), 1.0, 0.0));
    Box bars = side == METER_INPUT ? box_take_left(&box, BARS_WIDTH) : box_take_right(&box, BARS_WIDTH);
    text_draw(cr, (Box){bars.x - BARS_MARGIN, labels.y, BARS_WIDTH + 2 * BARS_MARGIN, labels.height}, style,
              side == METER_INPUT ? "In" : "Out");
    for (size_t c = 0; c < channels; ++c) {
      const Box bar = box_take_left(&bars, BARS_WIDTH / (double)channels);
      draw_bar(cr, box_inset(bar, 1.0, 0.0), meter->bars[c], meter->marks[c]);
    }
  }
  for (int tick = 0; - tick * TICK_DB > BOTTOM_DB; ++tick) {
    const Box mark = {box.x, y_of(box, -tick * TICK_DB) - LABEL_HEIGHT / 2.0, box.width, LABEL_HEIGHT};
    text_draw(cr, mark, style, words_number(-tick * TICK_DB, 0, true).text);
  }
}
