// A plugin's state as bare keys and values, which a test can look into and damage.

#ifndef TWIDDLE_TESTS_STORE_H
#define TWIDDLE_TESTS_STORE_H

#include "tools/host/instance.h"

enum { STORE_MAX_ENTRIES = 8 };

typedef struct {
  LV2_URID key;
  LV2_URID type;
  unsigned char* bytes;
  size_t size;
} StoreEntry;

typedef struct {
  StoreEntry entries[STORE_MAX_ENTRIES];
  size_t count;
} Store;

/// Empty for a plugin without state. Free it with store_free().
Store store_save(HostInstance* instance);
void store_free(Store* store);

/// Calls restore() with no features. Returns false if the plugin refuses.
bool store_restore(HostInstance* instance, const Store* store);

bool stores_are_equal(const Store* a, const Store* b);

#endif
