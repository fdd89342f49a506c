#include "plugin/shell/display.h"

#include "dsp/analyser/analyser.h"
#include "dsp/stream/sizes.h"
#include "plugin/shell/exchange.h"
#include "plugin/shell/inline_picture.h"
#include "plugin/shell/meters.h"

#include <stdlib.h>
#include <string.h>

#define SPECTRUM_AVERAGING_SECONDS 0.1f
#define INLINE_SECONDS 2.0 // For which curves are made after the inline display was drawn

enum {
  SPECTRUM_SIZE = 4096, ///< With the Hann window, this has the bandwidth that curve.h names
  SPECTRA = 2,          ///< CURVE_INPUT and CURVE_OUTPUT
};

struct Display {
  const AudioPath* path;
  TwiddleAnalyser* spectra[SPECTRA];
  bool is_analysing; ///< False if the effect draws its input itself
  size_t period;
  size_t until_next;
  size_t watch_length;
  size_t inline_length;
  size_t window_time; ///< Samples for which a window is still taken to be open
  size_t inline_time; ///< Likewise, since the host last drew the inline display
  Curves curves;
  unsigned unsent; ///< A bit for each kind
  Meters meters;
  bool readings_are_unsent;

  const InlineDisplayHost* inline_host;
  size_t until_invitation;
  Curves last_published;
  Exchange published;
  atomic_bool was_drawn;
  InlinePicture picture;
};

Display* display_new(const AudioPath* path, double rate, const InlineDisplayHost* inline_host) {
  Display* display = twiddle_alloc(1, sizeof(Display));
  if (!display) {
    return NULL;
  }
  display->path = path;
  display->inline_host = inline_host;
  display->period = (size_t)(rate / CURVES_PER_SECOND);
  display->watch_length = (size_t)(rate * WATCH_SECONDS);
  display->inline_length = (size_t)(rate * INLINE_SECONDS);
  bool whole = exchange_init(&display->published, sizeof(Curves));
  const TwiddleAnalyserSettings settings = {.size = SPECTRUM_SIZE, .averaging = SPECTRUM_AVERAGING_SECONDS};
  for (size_t i = 0; whole && i < SPECTRA; ++i) {
    display->spectra[i] = twiddle_analyser_new(rate, path->channels, SPECTRUM_SIZE, SPECTRUM_SIZE);
    whole = display->spectra[i] != NULL;
    if (whole) {
      twiddle_analyser_configure(display->spectra[i], &settings);
    }
  }
  if (!whole) {
    display_free(display);
    return NULL;
  }
  return display;
}

void display_free(Display* display) {
  if (display) {
    twiddle_analyser_free(display->spectra[CURVE_INPUT]);
    twiddle_analyser_free(display->spectra[CURVE_OUTPUT]);
    exchange_destroy(&display->published);
    inline_picture_destroy(&display->picture);
    free(display);
  }
}

static void clear_spectra(Display* display) {
  twiddle_analyser_reset(display->spectra[CURVE_INPUT]);
  twiddle_analyser_reset(display->spectra[CURVE_OUTPUT]);
  display->until_next = 0;
}

void display_reset(Display* display) {
  clear_spectra(display);
  display->meters = (Meters){0};
}

static bool is_seen(const Display* display) {
  return display->window_time || display->inline_time;
}

static void start_looking(Display* display, size_t* time, size_t length) {
  if (!is_seen(display)) {
    clear_spectra(display);
  }
  *time = length;
}

static void clear_recent_peaks(Display* display) {
  memset(display->meters.recent, 0, sizeof(display->meters.recent));
}

void display_watch(Display* display, bool watching) {
  if (!display->window_time) {
    clear_recent_peaks(display);
  }
  if (watching) {
    start_looking(display, &display->window_time, display->watch_length);
  } else {
    display->window_time = display->unsent = 0;
    display->readings_are_unsent = false;
  }
}

void display_clear_peaks(Display* display) {
  memset(display->meters.highest, 0, sizeof(display->meters.highest));
}

void display_listen(Display* display, size_t frames) {
  meters_listen(&display->meters, display->path, frames);
  if (is_seen(display) && display->is_analysing) {
    const AudioPath* path = display->path;
    twiddle_analyser_feed(display->spectra[CURVE_INPUT], (const float*[]){path->dry[0], path->dry[1]},
                          frames);
    twiddle_analyser_feed(display->spectra[CURVE_OUTPUT], (const float*[]){path->wet[0], path->wet[1]},
                          frames);
  }
}

static void make_curves(Display* display) {
  const AudioPath* path = display->path;
  Curves* curves = &display->curves;
  curves->present = 0;
  for (CurveKind kind = 0; path->adapter->curve && kind < CURVE_KINDS; ++kind) {
    curves->present |= (unsigned)path->adapter->curve(path->effect, kind, curves->points[kind]) << kind;
  }
  display->is_analysing = !curves_have(curves, CURVE_INPUT);
  for (size_t i = 0; display->is_analysing && i < SPECTRA; ++i) {
    twiddle_analyser_levels(display->spectra[i], curves->points[i]);
    curves->present |= 1U << i;
  }
  display->unsent = display->window_time ? curves->present : 0;
  display->readings_are_unsent = display->window_time > 0;
}

static bool curves_differ(const Curves* a, const Curves* b) {
  bool differ = a->present != b->present;
  for (size_t kind = 0; kind < CURVE_KINDS; ++kind) {
    for (size_t point = 0; point < TWIDDLE_CURVE_POINTS; ++point) {
      differ |= a->points[kind][point] != b->points[kind][point];
    }
  }
  return differ;
}

/// The host never says whether the inline display is visible, but draws it only if so. It is therefore
/// invited to draw now and then, and curves are made for as long as it does.
static void serve_inline_display(Display* display, bool has_new_curves) {
  if (display->was_drawn && atomic_exchange(&display->was_drawn, false)) {
    start_looking(display, &display->inline_time, display->inline_length);
  }
  const bool changed =
      has_new_curves && display->inline_time && curves_differ(&display->curves, &display->last_published);
  if (changed) {
    display->last_published = display->curves;
    *(Curves*)exchange_draft(&display->published) = display->curves;
    exchange_publish(&display->published);
  }
  if (changed || !display->until_invitation) {
    display->until_invitation = display->inline_length / 2;
    if (display->inline_host) {
      display->inline_host->queue_draw(display->inline_host->handle);
    }
  }
}

static void count_down(size_t* time, size_t frames) {
  *time -= twiddle_min_size(*time, frames);
}

void display_advance(Display* display, size_t frames) {
  const bool is_due = is_seen(display) && frames >= display->until_next;
  if (is_due) {
    make_curves(display);
    display->until_next += display->period;
  }
  serve_inline_display(display, is_due);
  count_down(&display->until_next, frames);
  count_down(&display->until_invitation, frames);
  count_down(&display->window_time, frames);
  count_down(&display->inline_time, frames);
}

bool display_take_readings(Display* display, ReadingsMessage* readings) {
  if (!display->readings_are_unsent) {
    return false;
  }
  display->readings_are_unsent = false;
  readings->kinds = display->curves.present;
  memcpy(readings->peaks, display->meters.recent, sizeof(readings->peaks));
  memcpy(readings->highest, display->meters.highest, sizeof(readings->highest));
  clear_recent_peaks(display);
  return true;
}

const float* display_take_curve(Display* display, CurveKind kind) {
  const bool is_unsent = display->unsent & 1U << kind;
  display->unsent &= ~(1U << kind);
  return is_unsent ? display->curves.points[kind] : NULL;
}

InlineImage* display_render(Display* display, uint32_t width, uint32_t max_height) {
  display->was_drawn = true;
  exchange_update(&display->published);
  return inline_picture_draw(&display->picture, exchange_value(&display->published), width, max_height);
}
