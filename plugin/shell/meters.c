#include "plugin/shell/meters.h"

#include <string.h>

/// Magnitudes sort as their bits do, and the compiler will vectorise a maximum only of integers.
static float peak_of(const float* samples, size_t frames) {
  int32_t highest = 0;
  for (size_t i = 0; i < frames; ++i) {
    int32_t bits = 0;
    memcpy(&bits, &samples[i], sizeof(bits));
    bits &= INT32_MAX;
    highest = bits > highest ? bits : highest;
  }
  float peak = 0.0f;
  memcpy(&peak, &highest, sizeof(peak));
  return peak;
}

void meters_listen(Meters* meters, const AudioPath* path, size_t frames) {
  for (MeterSide side = 0; side < METER_SIDES; ++side) {
    for (size_t c = 0; c < path->channels; ++c) {
      const float peak = peak_of(side == METER_INPUT ? path->clean[c] : path->wet[c], frames);
      meters->recent[side][c] = peak > meters->recent[side][c] ? peak : meters->recent[side][c];
      meters->highest[side] = peak > meters->highest[side] ? peak : meters->highest[side];
    }
  }
}
