#include "plugin/ui/graph/look.h"

#include <string.h>

static const Look general = {"", "Input", "Level", "Gain", 10, 24.0, 6.0, false};

static const Look looks[] = {
    {"analyser", "Spectrum", "Peaks", "Gain", 11, 0.0, 0.0, true},
    {"convolve", "Input", "Level", "Response", 10, 36.0, 12.0, false},
    {"denoise", "Input", "Noise floor", "Reduction", 11, 6.0, 6.0, false},
    {"eq", "Input", "Level", "Curve", 10, 30.0, 6.0, false},
    {"freeze", "Input", "Held sound", "Gain", 10, 0.0, 0.0, false},
    {"tame", "Input", "Level", "Cut", 10, 3.0, 3.0, false},
    {"unmask", "Input", "Sidechain", "Cut", 10, 3.0, 3.0, false},
};

const Look* look_find(const PluginInfo* plugin) {
  for (size_t i = 0; i < sizeof(looks) / sizeof(*looks); ++i) {
    if (!strcmp(looks[i].effect, plugin->effect)) {
      return &looks[i];
    }
  }
  return &general;
}
