#include "tools/cli/plot_cairo.h"

#include "tools/cli/symbols.h"

CairoLibrary libcairo;

bool libcairo_load(HostError* error) {
  void* library = dlopen("libcairo.so.2", RTLD_LAZY);
  bool is_whole = library != NULL;
#define CAIRO_FIND(name) is_whole = is_whole && symbol_find(library, "cairo_" #name, &libcairo.name);
  CAIRO_FUNCTIONS(CAIRO_FIND)
  return is_whole || HOST_FAIL(error, "plot needs cairo, and it cannot be loaded (%s)", dlerror());
}
