// The spectra of the last seconds, as rows of colour that move down.

#ifndef TWIDDLE_UI_SPECTROGRAM_H
#define TWIDDLE_UI_SPECTROGRAM_H

#include "dsp/stream/curve.h"
#include "plugin/ui/graph/raster.h"

enum { SPECTROGRAM_ROWS = 1024, PALETTE_SIZE = 256 };

typedef struct {
  float rows[SPECTROGRAM_ROWS][TWIDDLE_CURVE_POINTS]; ///< Row n is at n % SPECTROGRAM_ROWS
  size_t added;
  size_t repeats; ///< Of the newest row
  double clock;   ///< When the newest row was due
  Colour palette[PALETTE_SIZE];

  // Each row is coloured once, and again only if what it was coloured for changes.
  Colour* coloured;
  size_t coloured_until;
  int width;
  size_t height;
  double floor;
  float slope;
} Spectrogram;

/// For spectrogram_free(). NULL if out of memory.
Spectrogram* spectrogram_new(void);
void spectrogram_free(Spectrogram* spectrogram);

/// Returns whether the picture has changed.
bool spectrogram_add(Spectrogram* spectrogram, const float* points, bool differs, double now);

/// The spectrum that is drawn `depth` below the top edge, or NULL.
const float* spectrogram_row_at(const Spectrogram* spectrogram, double depth, double scale);

/// Levels from `floor` to 0 dB get a colour, after tilting.
void spectrogram_draw(Spectrogram* spectrogram, cairo_t* cr, Box box, double floor, float slope);
void spectrogram_draw_labels(cairo_t* cr, Box box);

/// The colours, as a bar beside the plot from `top` down to `bottom`.
void spectrogram_draw_key(const Spectrogram* spectrogram, cairo_t* cr, double x, double top, double bottom);

/// Adds `slope` dB an octave about 1 kHz. Silence stays silent.
void tilt_curve(const float* points, float slope, float* tilted);

#endif
