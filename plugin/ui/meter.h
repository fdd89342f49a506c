// A peak meter: a bar for each channel that rises at once and falls slowly, under the highest peak so far,
// which is also the clip light.

#ifndef TWIDDLE_UI_METER_H
#define TWIDDLE_UI_METER_H

#include "plugin/protocol.h"
#include "plugin/ui/paint.h"

/// All zeros is silence. Levels are amplitudes.
typedef struct {
  float bars[MAX_CHANNELS];
  float marks[MAX_CHANNELS]; ///< Recent peaks, which stand still for a moment
  unsigned mark_ages[MAX_CHANNELS];
  float highest;
} Meter;

/// Takes one round of readings, whatever their values. Returns whether the picture has changed.
bool meter_feed(Meter* meter, const float peaks[MAX_CHANNELS], float highest);

void meter_clear_highest(Meter* meter);

/// The input's and the output's, with a scale between them.
void meters_draw(const Meter meters[METER_SIDES], cairo_t* cr, Box box, size_t channels);

#endif
