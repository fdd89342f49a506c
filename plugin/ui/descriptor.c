// The window as LV2 sees it.

#include "plugin/ui/gestures.h"
#include "plugin/ui/window.h"

#include <string.h>

static LV2UI_Handle instantiate(const LV2UI_Descriptor* descriptor, const char* plugin_uri,
                                const char* bundle_path, LV2UI_Write_Function write,
                                LV2UI_Controller controller, LV2UI_Widget* widget,
                                const LV2_Feature* const* features) {
  (void)descriptor;
  (void)bundle_path;
  const PluginInfo* plugin = catalog_find(plugin_uri);
  uintptr_t window = 0;
  Editor* editor = plugin ? window_new(plugin, write, controller, features, &window) : NULL;
  if (widget) {
    *widget = (LV2UI_Widget)window; // NOLINT(performance-no-int-to-ptr): LV2 passes an X11 id this way.
  }
  return editor;
}

static void cleanup(LV2UI_Handle handle) {
  window_free(handle);
}

static void port_event(LV2UI_Handle handle, uint32_t port, uint32_t size, uint32_t format,
                       const void* buffer) {
  Editor* editor = handle;
  const News news = link_read(&editor->link, port, size, format, buffer);
  editor_hear(editor, &news);
}

static int idle(LV2UI_Handle handle) {
  Editor* editor = handle;
  window_idle(editor);
  return pane_is_closed(editor->pane);
}

static int show(LV2UI_Handle handle) {
  pane_show(((Editor*)handle)->pane, true);
  return 0;
}

static int hide(LV2UI_Handle handle) {
  Editor* editor = handle;
  gestures_cancel(editor);
  link_watch(&editor->link, false, 0.0);
  pane_show(editor->pane, false);
  return 0;
}

static int resize(LV2UI_Feature_Handle handle, int width, int height) {
  if (!handle || width < 1 || height < 1) {
    return 1;
  }
  pane_resize(((Editor*)handle)->pane, width, height);
  return 0;
}

static uint32_t get_options(LV2_Handle handle, LV2_Options_Option* options) {
  (void)handle;
  (void)options;
  return LV2_OPTIONS_ERR_BAD_KEY;
}

static uint32_t set_options(LV2_Handle handle, const LV2_Options_Option* options) {
  window_set_options(handle, options);
  return LV2_OPTIONS_SUCCESS;
}

static const void* extension_data(const char* uri) {
  static const LV2UI_Idle_Interface idle_interface = {idle};
  static const LV2UI_Show_Interface show_interface = {show, hide};
  static const LV2UI_Resize resize_interface = {NULL, resize};
  static const LV2_Options_Interface options_interface = {get_options, set_options};
  return !strcmp(uri, LV2_UI__idleInterface)    ? (const void*)&idle_interface
         : !strcmp(uri, LV2_UI__showInterface)  ? (const void*)&show_interface
         : !strcmp(uri, LV2_UI__resize)         ? (const void*)&resize_interface
         : !strcmp(uri, LV2_OPTIONS__interface) ? (const void*)&options_interface
                                                : NULL;
}

LV2_SYMBOL_EXPORT const LV2UI_Descriptor* lv2ui_descriptor(uint32_t index) {
  static const LV2UI_Descriptor descriptor = {WINDOW_URI, instantiate, cleanup, port_event, extension_data};
  return index ? NULL : &descriptor;
}
