// Draws the parts of the window that are out of date.

#ifndef TWIDDLE_UI_VIEW_H
#define TWIDDLE_UI_VIEW_H

#include "plugin/ui/editor.h"

void view_draw(Editor* editor, cairo_surface_t* image);

#endif
