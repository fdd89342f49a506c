// For libraries that are loaded only when they are needed.

#ifndef TWIDDLE_CLI_SYMBOLS_H
#define TWIDDLE_CLI_SYMBOLS_H

#include <dlfcn.h>
#include <stdbool.h>
#include <string.h>

/// Sets the function pointer at `slot`. Returns false if the library has no such function.
static inline bool symbol_find(void* library, const char* name, void* slot) {
  void* function = dlsym(library, name);
  memcpy(slot, &function, sizeof function);
  return function != NULL;
}

#endif
