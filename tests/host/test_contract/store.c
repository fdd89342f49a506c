#include "tests/host/test_contract/store.h"

#include "tests/host/test_contract/contract.h"

#include <check.h>
#include <lv2/atom/atom.h>
#include <lv2/state/state.h>

#include <stdlib.h>
#include <string.h>

enum { PLAIN_DATA = LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE };

static const LV2_Feature* const no_features[] = {NULL};

static const LV2_State_Interface* interface_of(HostInstance* instance) {
  return lilv_instance_get_extension_data(host_lilv_instance(instance), LV2_STATE__interface);
}

/// LV2 allows no file's name in portable data, and hosts need not store what else is not portable.
static uint32_t flags_for(LV2_URID type) {
  return type == host_map(contract_world(), LV2_ATOM__Path) ? LV2_STATE_IS_POD : PLAIN_DATA;
}

static LV2_State_Status keep(LV2_State_Handle handle, uint32_t key, const void* value, size_t size,
                             uint32_t type, uint32_t flags) {
  Store* store = handle;
  unsigned char* bytes =
      size && flags == flags_for(type) && store->count < STORE_MAX_ENTRIES ? malloc(size) : NULL;
  if (!bytes) {
    return LV2_STATE_ERR_UNKNOWN;
  }
  store->entries[store->count++] = (StoreEntry){key, type, memcpy(bytes, value, size), size};
  return LV2_STATE_SUCCESS;
}

/// Like Carla, it lends a value only until the next one is asked for.
typedef struct {
  const Store* store;
  void* lent;
} Lender;

static const void* retrieve(LV2_State_Handle handle, uint32_t key, size_t* size, uint32_t* type,
                            uint32_t* flags) {
  Lender* lender = handle;
  const Store* store = lender->store;
  for (const StoreEntry* entry = store->entries; entry < store->entries + store->count; ++entry) {
    if (entry->key == key) {
      *size = entry->size;
      *type = entry->type;
      *flags = flags_for(entry->type);
      free(lender->lent);
      lender->lent = malloc(entry->size);
      return lender->lent ? memcpy(lender->lent, entry->bytes, entry->size) : NULL;
    }
  }
  return NULL;
}

Store store_save(HostInstance* instance) {
  Store store = {0};
  const LV2_State_Interface* interface = interface_of(instance);
  LV2_Handle plugin = lilv_instance_get_handle(host_lilv_instance(instance));
  if (interface && interface->save(plugin, keep, &store, PLAIN_DATA, no_features) != LV2_STATE_SUCCESS) {
    ck_abort_msg("%s cannot save its state, or gives a value the wrong flags",
                 host_instance_plugin(instance)->uri);
  }
  return store;
}

void store_free(Store* store) {
  for (size_t i = 0; i < store->count; ++i) {
    free(store->entries[i].bytes);
  }
}

bool store_restore(HostInstance* instance, const Store* store) {
  Lender lender = {store, NULL};
  const LV2_State_Interface* interface = interface_of(instance);
  LV2_Handle plugin = lilv_instance_get_handle(host_lilv_instance(instance));
  const bool accepted =
      !interface || interface->restore(plugin, retrieve, &lender, 0, no_features) == LV2_STATE_SUCCESS;
  free(lender.lent);
  return accepted;
}

bool stores_are_equal(const Store* a, const Store* b) {
  bool equal = a->count == b->count;
  for (size_t i = 0; equal && i < a->count; ++i) {
    const StoreEntry* x = &a->entries[i];
    const StoreEntry* y = &b->entries[i];
    equal =
        x->key == y->key && x->type == y->type && x->size == y->size && !memcmp(x->bytes, y->bytes, x->size);
  }
  return equal;
}
