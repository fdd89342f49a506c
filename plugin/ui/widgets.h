// The look of each kind of widget.

#ifndef TWIDDLE_UI_WIDGETS_H
#define TWIDDLE_UI_WIDGETS_H

#include "plugin/ui/editor.h"

void widget_draw(const Editor* editor, cairo_t* cr, const Widget* widget);

#endif
