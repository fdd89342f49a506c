// The window's colours, as 0xRRGGBB, and its sizes of type, in pixels at scale 1.

#ifndef TWIDDLE_UI_THEME_H
#define TWIDDLE_UI_THEME_H

#include <stdint.h>

typedef uint32_t Colour;

enum {
  COLOUR_PLOT = 0x0F1216,
  COLOUR_GRID = 0x191D23,
  COLOUR_GRID_STRONG = 0x282D36,
  COLOUR_GROUND = 0x181B21,
  COLOUR_PANEL = 0x20242C,
  COLOUR_RAISED = 0x2E343E,
  COLOUR_HOVER = 0x3B424F,
  COLOUR_FAINT = 0x5C6472,
  COLOUR_MUTED = 0x929BAB,
  COLOUR_TEXT = 0xC3CAD5,
  COLOUR_BRIGHT = 0xEEF1F6,
  COLOUR_INPUT = 0x66707F,
  COLOUR_OUTPUT = 0x7FA3CF,
  COLOUR_ACCENT = 0xFFB040,
  COLOUR_FAULT = 0xFF7A6B,
  COLOUR_CLIP = 0xE5352B,
};

/// One for each band of the EQ, from low to high. All are light enough for dark type.
static const Colour band_colours[] = {0xFF8A80, 0xFFB061, 0xE8D766, 0x97DB7A,
                                      0x5FD9C0, 0x6CC4FF, 0xA9A4FF, 0xEE93E0};

enum { TYPE_SMALL = 10, TYPE_NORMAL = 11, TYPE_VALUE = 12, TYPE_TITLE = 16 };

/// `share` of the way from one colour to another, in 256ths.
static inline Colour colour_mix(Colour from, Colour to, uint32_t share) {
  const uint32_t red_blue = ((from & 0xFF00FFU) * (256 - share) + (to & 0xFF00FFU) * share) >> 8;
  const uint32_t green = ((from & 0x00FF00U) * (256 - share) + (to & 0x00FF00U) * share) >> 8;
  return (red_blue & 0xFF00FFU) | (green & 0x00FF00U);
}

#endif
