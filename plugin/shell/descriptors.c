// The binary's entry point: one descriptor for each plugin in the catalog.

#include "generated/plugins.h"
#include "plugin/shell/instance.h"
#include "plugin/shell/state.h"

#include <string.h>

#define DECLARE_ADAPTER(effect) extern const Adapter effect##_adapter;
FOR_EACH_EFFECT(DECLARE_ADAPTER)

#define LIST_ADAPTER(uri, effect) &effect##_adapter,
static const Adapter* const adapters[] = {FOR_EACH_PLUGIN(LIST_ADAPTER)};

static LV2_Handle instantiate(const LV2_Descriptor* descriptor, double rate, const char* bundle,
                              const LV2_Feature* const* features) {
  (void)bundle;
  const PluginInfo* info = catalog_find(descriptor->URI);
  return info ? instance_new(info, adapters[info - catalog], rate, features) : NULL;
}

/// LV2 allows NULL here, but not every host checks for it.
static void deactivate(LV2_Handle handle) {
  (void)handle;
}

static LV2_Worker_Status work(LV2_Handle handle, LV2_Worker_Respond_Function respond,
                              LV2_Worker_Respond_Handle respond_handle, uint32_t size, const void* job) {
  (void)respond;
  (void)respond_handle;
  Instance* self = handle;
  if (self->file) {
    file_slot_work(self->file, job, size);
  }
  return LV2_WORKER_SUCCESS;
}

/// Never called: see file_slot.h.
static LV2_Worker_Status work_response(LV2_Handle handle, uint32_t size, const void* body) {
  (void)handle;
  (void)size;
  (void)body;
  return LV2_WORKER_SUCCESS;
}

static InlineImage* render(LV2_Handle handle, uint32_t width, uint32_t max_height) {
  Instance* self = handle;
  return self->display ? display_render(self->display, width, max_height) : NULL;
}

static const void* extension_data(const char* uri) {
  static const LV2_Worker_Interface worker = {work, work_response, NULL};
  static const InlineDisplayInterface inline_display = {render};
  if (!strcmp(uri, LV2_STATE__interface)) {
    return &state_interface;
  }
  if (!strcmp(uri, LV2_WORKER__interface)) {
    return &worker;
  }
  return strcmp(uri, INLINE_DISPLAY_INTERFACE) ? NULL : &inline_display;
}

#define LIST_DESCRIPTOR(uri, effect)                                                                         \
  {uri,          instantiate, instance_connect_port, instance_activate,                                      \
   instance_run, deactivate,  instance_cleanup,      extension_data},

LV2_SYMBOL_EXPORT const LV2_Descriptor* lv2_descriptor(uint32_t index) {
  static const LV2_Descriptor descriptors[] = {FOR_EACH_PLUGIN(LIST_DESCRIPTOR)};
  return index < sizeof(descriptors) / sizeof(*descriptors) ? &descriptors[index] : NULL;
}
