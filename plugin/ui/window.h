// The life of a window: opening, scale and size, the round of events and drawing, and closing.

#ifndef TWIDDLE_UI_WINDOW_H
#define TWIDDLE_UI_WINDOW_H

#include "plugin/ui/editor.h"

#include <lv2/options/options.h>

/// Returns NULL if there is no display, no memory or no urid:map.
Editor* window_new(const PluginInfo* plugin, LV2UI_Write_Function write, LV2UI_Controller controller,
                   const LV2_Feature* const* features, uintptr_t* window);
void window_free(Editor* editor);

/// Takes the scale factor from a list of LV2 options, and resizes the window to suit.
void window_set_options(Editor* editor, const LV2_Options_Option* options);

/// Handles what has happened, and draws what is out of date.
void window_idle(Editor* editor);

#endif
