#include "tests/host/support/filter_file.h"

#include <string.h>

Text write_in(const char* folder, const char* name, const char* text) {
  const Text path = text_format("%s/%s", folder, name);
  file_write(path.text, text, strlen(text));
  return path;
}

bool takes_filter_file(const HostPlugin* plugin) {
  return plugin->path_parameter && !strcmp(plugin->path_parameter, FILTERS_KEY);
}

Text write_filter_file(const char* folder, int seed) {
  const Text text = text_format("Filter: ON PK Fc 300 Hz Gain 6 dB Q 2\n"
                                "Channel: L R\n"
                                "Filter: ON PK Fc 300 Hz Gain %d dB Q 2\n%s",
                                seed - 6, seed ? "GraphicEQ: 200 0; 2000 -3\n" : "");
  return write_in(folder, text_format("filters %d.txt", seed).text, text.text);
}
