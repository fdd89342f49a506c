#include "tests/host/support/filter_file.h"

#include <string.h>

bool takes_filter_file(const HostPlugin* plugin) {
  return plugin->path_parameter && !strcmp(plugin->path_parameter, FILTERS_KEY);
}

Text write_filter_file(const char* folder, int seed) {
  const Text path = text_format("%s/filters %d.txt", folder, seed);
  const Text text = text_format("Filter: ON PK Fc 300 Hz Gain 6 dB Q 2\n"
                                "Channel: L R\n"
                                "Filter: ON PK Fc 300 Hz Gain %d dB Q 2\n%s",
                                seed - 6, seed ? "GraphicEQ: 200 0; 2000 -3\n" : "");
  file_write(path.text, text.text, strlen(text.text));
  return path;
}
