// What each effect's curves mean, and the scales that suit them. An effect with no entry gets a general look.

#ifndef TWIDDLE_UI_LOOK_H
#define TWIDDLE_UI_LOOK_H

#include "plugin/catalog.h"

typedef struct {
  const char* effect;
  const char* input_name;
  const char* level_name;
  const char* gain_name;
  int divisions;    ///< Of the graph's height
  double gain_top;  ///< dB
  double gain_step; ///< dB in a division, or 0 if the effect has no gain to show
  bool has_spectrogram;
} Look;

const Look* look_find(const PluginInfo* plugin);

#endif
